"""Imports files, says what was understood, and asks what cannot be told."""

import datetime as dt
import hashlib
import re
import shlex
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from bot.commands.context import Context
from bot.language.commands import ImportAgain, Merge
from bot.messages.voice import Voice
from bot.reply import Action, Reply
from storage.importing.columns import likely_table, match_columns
from storage.importing.pipeline import read_file, store_rows
from storage.importing.source import FileQuestion, Hints, Report, Upload
from storage.merging import merge_items
from storage.notes import Note, Refusal
from storage.settings import remembered_columns
from storage.tables import Item

# Files that wait for an answer. They stay in memory, as they may hold customers' names.
_waiting: dict[str, tuple[Upload, Hints]] = {}
_MOST_WAITING = 8


def import_files(uploads: Sequence[Upload], hints: Hints, context: Context) -> list[Reply]:
    """A reply for each table in each file. One bad file does not stop the others."""
    replies: list[Reply] = []
    for number, upload in enumerate(uploads):
        author = context.origin.author
        author = replace(author, request=author.request and f"{author.request}/{number}")
        one = replace(
            context, text=f"import {upload.name}", origin=replace(context.origin, author=author)
        )
        replies += [done] if (done := one.done_before()) else _import(upload, hints, one)
    return replies


def _import(upload: Upload, hints: Hints, context: Context) -> list[Reply]:
    say = context.say
    with context.business.db.read() as session:
        hints = replace(hints, remembered=remembered_columns(session))
    try:
        tables = read_file(upload, hints)
        with context.write() as session:
            for rows, report in tables:
                store_rows(session, rows, hints, report)
    except Refusal as refusal:
        reply = Reply("error", say("files.refused", file=upload.name, cause=refusal.note))
        return [
            _asked(reply, refusal, upload, hints, context)
            if isinstance(refusal, FileQuestion)
            else reply
        ]
    return [_imported(report, say) for _, report in tables]


def _asked(
    reply: Reply, question: FileQuestion, upload: Upload, hints: Hints, context: Context
) -> Reply:
    say, reply.kind = context.say, "clarify"
    if not context.origin.conversation:
        flag = question.hint if question.hint in ("dates", "decimal", "shop", "day") else "column"
        given = "".join(
            f"--column {shlex.quote('='.join(pair))} " for pair in hints.columns.items()
        )
        facts = {"values": list(question.choices), "name": question.hint, "given": given}
        reply.details.append(say(f"files.flag_{flag}", **facts))
        reply.details += [say("files.flag_one_each")] * (question.hint == "sold")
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
    return (
        {"date_order": value}
        if command.hint == "dates"
        else {"columns": {**hints.columns, command.hint: value}}
    )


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


def is_a_table(text: str) -> bool:
    """Whether a message is lines pasted from a spreadsheet, header and all."""
    header, _, body = text.strip().strip("`").strip().partition("\n")
    cells = re.split("[\t,]", header[:2000])
    table = likely_table(cells) if body and len(cells) > 1 else None
    return table is not None and (len(match_columns(table, cells)) > 1 or "\t" in header)


def merge(command: Merge, context: Context) -> Reply:
    with context.write() as session:
        gone, kept = (session.get_one(Item, item) for item in (command.gone, command.kept))
        merge_items(session, gone, kept)
    return Reply("recorded", context.say("items.merged", one=gone.name, other=kept.name))
