"""Imports files, and says what was understood."""

import re
from collections.abc import Sequence
from dataclasses import replace

from bot.commands.asking import Asking
from bot.messages.voice import Voice
from bot.reply import Reply
from storage.importing.columns import likely_table, match_columns
from storage.importing.pipeline import read_file, store_rows
from storage.importing.source import Hints, Report, Upload
from storage.notes import Note, Refusal

_QUESTIONS = ("files.which_order", "files.which_decimal", "files.which_shop")


def import_files(uploads: Sequence[Upload], hints: Hints, asking: Asking) -> list[Reply]:
    """A reply for each file. One bad file does not stop the others."""
    replies, say = [], asking.say
    for number, upload in enumerate(uploads):
        author = asking.origin.author
        author = replace(author, request=author.request and f"{author.request}/{number}")
        one = replace(
            asking, text=f"import {upload.name}", origin=replace(asking.origin, author=author)
        )
        if done := one.done_before():
            replies.append(done)
            continue
        try:
            rows, report = read_file(upload, hints)
            with one.write() as session:
                store_rows(session, rows, hints, report)
            replies.append(_imported(report, say))
        except Refusal as refusal:
            kind = "clarify" if refusal.note.key in _QUESTIONS else "error"
            replies.append(Reply(kind, say("files.refused", file=upload.name, cause=refusal.note)))
    return replies


def _imported(report: Report, say: Voice) -> Reply:
    counts = {name: getattr(report, name) for name in ("read", "added", "changed", "skipped")}
    table = Note(f"files.table_{report.table}")
    return Reply(
        "imported",
        say("files.imported", file=report.file, table=table, summary=report.summary),
        details=[
            say("files.counts" if report.added or report.changed else "files.no_change", **counts)
        ],
        notes=say.notes(report.notes),
        totals={"table": report.table, **counts},
    )


def is_a_table(text: str) -> bool:
    """Whether a message is lines pasted from a spreadsheet, header and all."""
    header, _, body = text.strip().partition("\n")
    cells = re.split("[\t,]", header[:2000])
    table = likely_table(cells) if body and len(cells) > 1 else None
    return table is not None and len(match_columns(table, cells)) > 1
