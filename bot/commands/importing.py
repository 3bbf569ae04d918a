"""Imports files, and says what was understood."""

from collections.abc import Sequence
from dataclasses import replace

from bot.commands.asking import Asking
from bot.messages.voice import Voice
from bot.reply import Reply
from storage.importing.pipeline import read_file, store_rows
from storage.importing.source import Hints, Report, Upload
from storage.notes import Note, Refusal

_QUESTIONS = ("files.which_order", "files.which_decimal", "files.which_shop")


def import_files(uploads: Sequence[Upload], hints: Hints, asking: Asking) -> list[Reply]:
    """A reply for each file. One bad file does not stop the others."""
    replies, say = [], asking.say
    for upload in uploads:
        try:
            rows, report = read_file(upload, hints)
            with replace(asking, text=f"import {upload.name}").write() as session:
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
