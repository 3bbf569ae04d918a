"""Imports files, says what was understood, and asks what cannot be told."""

from collections.abc import Sequence
from dataclasses import replace

from bot.commands.context import Context
from bot.commands.file_questions import (
    add_bad_lines,
    forget_waiting,
    keep_waiting,
    question_reply,
    waiting_file,
)
from bot.language.commands import ImportAgain, Merge
from bot.messages.voice import Voice, clock
from bot.reply import Action, Reply
from engine.services.imports import UnclearFile, import_file, with_what_is_known
from engine.services.items import merge_two
from engine.services.locale_guesses import needs_a_place
from engine.services.next_steps import is_unstarted, step_after_a_change
from storage.importing.source import Hints, Report, Upload
from storage.notes import Note, Refusal


def import_files(uploads: Sequence[Upload], hints: Hints, context: Context) -> list[Reply]:
    """A reply for each table in each file. One bad file does not stop the others."""
    asks_for_place, is_first = needs_a_place(context.business), is_unstarted(context.business)
    outcomes, joined = [], set[str]()
    for number, upload in enumerate(uploads):
        author = context.origin.author
        if author.request:
            author = replace(author, request=f"{author.request}/{number}")
        origin, text = replace(context.origin, author=author), f"import {upload.name}"
        one = replace(context, text=text, typed=text, origin=origin)
        others = [other for other in uploads if other is not upload] or hints.others
        done = one.done_before()
        own, looked_in = (
            ([done], []) if done else _import(upload, replace(hints, others=others), one)
        )
        outcomes.append((upload.name, own))
        joined.update(name for name in looked_in if name != upload.name)
    # A file of orders is no table by itself, but has done its job once its lines are stored.
    replies = [r for name, own in outcomes for r in own if not (r.failed and name in joined)]
    imported = [reply for reply in replies if reply.kind == "imported"]
    if imported and asks_for_place:
        currency = context.business.settings.currency
        imported[-1].details.append(context.say("place.ask", currency=currency))
    if is_first and any(reply.totals["table"] == "sales" for reply in imported):
        step = step_after_a_change(context.business)
        imported[-1].details.append(context.say("start.after_import", step=step))
    return replies


def _import(upload: Upload, hints: Hints, context: Context) -> tuple[list[Reply], list[str]]:
    """And the names of the files that it looked things up in."""
    hints = with_what_is_known(context.business, hints)
    try:
        reports = import_file(context.business, context.edit, upload, hints)
    except UnclearFile as unclear:
        return [question_reply(upload, hints, unclear.doubts, context)], []
    except Refusal as refusal:
        headline = context.say("files.refused", file=upload.name, cause=refusal.note)
        return [Reply("error", headline)], []
    replies = [_imported(report, context.say) for report in reports]
    for reply, report in zip(replies, reports, strict=True):
        _offer_a_later_start(reply, report, upload, hints, context)
    return replies, [name for report in reports for name in report.joined]


def _offer_a_later_start(
    reply: Reply, report: Report, upload: Upload, hints: Hints, context: Context
) -> None:
    say = context.say
    offer = next((note for note in report.notes if note.key == "files.after_midnight"), None)
    if offer and context.origin.conversation:
        again = say("files.answer", key=keep_waiting(upload, [hints]), hint="way", value="1")
        message = f"set day_starts {clock(offer.facts['start'])} ; {again}"
        reply.actions.append(Action(say("files.start_later", **offer.facts), message))


def import_again(command: ImportAgain, context: Context) -> Reply:
    upload, hints = waiting_file(command.key, command.value)
    reply, *others = import_files([upload], replace(hints, today=context.business.today), context)
    reply.details += [other.headline for other in others]
    if reply.kind == "imported":
        forget_waiting(command.key)  # so that a second click cannot read it another way
    return reply


def _imported(report: Report, say: Voice) -> Reply:
    counts = {name: getattr(report, name) for name in ("read", "added", "changed", "skipped")}
    table = Note(f"files.table_{report.table}")
    reply = Reply(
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
    if report.bad_lines:
        reply.details.append(say("files.bad_lines", count=len(report.bad_lines)))
        add_bad_lines(reply, report.bad_lines, say)
    return reply


def merge(command: Merge, context: Context) -> Reply:
    merged = merge_two(context.business, context.edit, command.gone, command.kept)
    headline = context.say("items.merged", one=merged.gone.name, other=merged.kept.name)
    return Reply("recorded", headline)
