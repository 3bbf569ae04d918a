"""Imports files, says what was understood, and asks what cannot be told."""

import datetime as dt
import hashlib
import shlex
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from bot.commands.context import Context
from bot.language.commands import ImportAgain, Merge
from bot.messages.voice import Voice
from bot.reply import Action, Reply
from engine.services.imports import import_file, with_earlier_answers
from engine.services.items import merge_two
from engine.services.locale_guesses import needs_a_place
from engine.services.next_steps import is_unstarted, step_after_a_change
from storage.importing.source import FileQuestion, Hints, Report, Upload
from storage.notes import Note, Refusal

# Files that wait for an answer. They stay in memory, as they may hold customers' names.
_waiting: dict[str, tuple[Upload, Hints]] = {}
_MOST_WAITING = 8


def import_files(uploads: Sequence[Upload], hints: Hints, context: Context) -> list[Reply]:
    """A reply for each table in each file. One bad file does not stop the others."""
    replies: list[Reply] = []
    asks_for_place, is_first = needs_a_place(context.business), is_unstarted(context.business)
    for number, upload in enumerate(uploads):
        author = context.origin.author
        if author.request:
            author = replace(author, request=f"{author.request}/{number}")
        one = replace(
            context, text=f"import {upload.name}", origin=replace(context.origin, author=author)
        )
        if done := one.done_before():
            replies.append(done)
        else:
            replies += _import(upload, hints, one)
    imported = [reply for reply in replies if reply.kind == "imported"]
    if imported and asks_for_place:
        currency = context.business.settings.currency
        imported[-1].details.append(context.say("place.ask", currency=currency))
    if is_first and any(reply.totals["table"] == "sales" for reply in imported):
        step = step_after_a_change(context.business)
        imported[-1].details.append(context.say("start.after_import", step=step))
    return replies


def _import(upload: Upload, hints: Hints, context: Context) -> list[Reply]:
    say = context.say
    hints = with_earlier_answers(context.business, hints)
    try:
        reports = import_file(context.business, context.edit, upload, hints)
    except FileQuestion as question:
        return [_asked(question, upload, hints, context)]
    except Refusal as refusal:
        return [Reply("error", say("files.refused", file=upload.name, cause=refusal.note))]
    return [_imported(report, say) for report in reports]


def _asked(question: FileQuestion, upload: Upload, hints: Hints, context: Context) -> Reply:
    say = context.say
    reply = Reply("clarify", say("files.refused", file=upload.name, cause=question.note))
    if not context.origin.conversation:
        flag = question.hint if question.hint in ("dates", "decimal", "shop", "day") else "column"
        given = "".join(
            f"--column {shlex.quote('='.join(pair))} " for pair in hints.columns.items()
        )
        facts = {"values": list(question.choices), "name": question.hint, "given": given}
        reply.details.append(say(f"files.flag_{flag}", **facts))
        if question.hint == "sold":
            reply.details.append(say("files.flag_one_each"))
        return reply
    key = hashlib.sha256(upload.data + repr((upload.name, hints)).encode()).hexdigest()[:8]
    _waiting[key] = upload, hints
    for old in list(_waiting)[:-_MOST_WAITING]:
        _waiting.pop(old, None)
    for value, label in question.choices.items():
        message = say("files.answer", key=key, hint=question.hint, value=value)
        reply.actions.append(Action(label if isinstance(label, str) else say.note(label), message))
    return reply


def import_again(command: ImportAgain, context: Context) -> Reply:
    if command.key not in _waiting:
        raise Refusal("files.forgotten")
    upload, hints = _waiting[command.key]
    try:
        hints = replace(hints, today=context.business.today, **_hint(command, hints, context))
    except (KeyError, ValueError):
        raise Refusal("files.forgotten") from None
    reply, *others = import_files([upload], hints, context)
    reply.details += [other.headline for other in others]
    if reply.kind == "imported":
        _waiting.pop(command.key, None)  # so that a second click cannot read it another way
    return reply


def _hint(command: ImportAgain, hints: Hints, context: Context) -> dict[str, Any]:
    value = command.value
    if command.hint == "shop":
        return {"shop": {str(shop.id): shop.name for shop in context.business.shops}[value]}
    if command.hint == "decimal":
        return {"decimal": {"point": ".", "comma": ","}[value]}
    if command.hint == "day":
        return {"day": dt.date.fromisoformat(value)}
    if command.hint == "dates":
        return {"date_order": value}
    return {"columns": {**hints.columns, command.hint: value}}


def _imported(report: Report, say: Voice) -> Reply:
    counts = {name: getattr(report, name) for name in ("read", "added", "changed", "skipped")}
    table = Note(f"files.table_{report.table}")
    return Reply(
        "imported",
        say("files.imported", file=report.file, table=table, summary=report.summary),
        details=[
            say(
                "files.counts" if report.added or report.changed else "files.no_change",
                layout=report.layout,
                **counts,
            )
        ],
        notes=say.notes(report.notes),
        totals={"table": report.table, **counts},
    )


def merge(command: Merge, context: Context) -> Reply:
    merged = merge_two(context.business, context.edit, command.gone, command.kept)
    headline = context.say("items.merged", one=merged.gone.name, other=merged.kept.name)
    return Reply("recorded", headline)
