"""Takes in a file."""

import re
from dataclasses import replace

from engine.services.import_effects import keep_effects
from engine.services.shop.business import Business
from engine.services.shop.edits import Edit, editing
from storage.changes import mark_as_import
from storage.importing.layouts.columns import likely_table, match_columns
from storage.importing.pipeline import Checked, read_file, store_rows
from storage.importing.questions import Doubts, Way, all_doubts
from storage.importing.source import FileQuestion, Hints, Report, Upload
from storage.notes import Note
from storage.settings import chosen_settings, remembered_columns

__all__ = ["Doubts", "UnclearFile", "Way", "import_file", "is_a_table", "with_what_is_known"]


class UnclearFile(Exception):
    def __init__(self, doubts: Doubts) -> None:
        super().__init__(doubts.questions[0].key)
        self.doubts = doubts


def with_what_is_known(business: Business, hints: Hints) -> Hints:
    """Adds the business's own facts, and what the user once said of each layout's columns."""
    with business.db.read() as session:
        remembered = remembered_columns(session) | dict(hints.remembered)
        is_told = "day_starts" in chosen_settings(session)
    return replace(
        hints,
        remembered=remembered,
        day_starts=business.settings.first_minute if is_told else None,
        items=frozenset(item.key for item in business.items.values()),
        shops=[shop.name for shop in business.shops],
    )


def import_file(business: Business, edit: Edit, upload: Upload, hints: Hints) -> list[Report]:
    """Stores every table in it, or none."""
    try:
        return _store(business, edit, read_file(upload, hints), hints)
    except FileQuestion as question:
        raise UnclearFile(all_doubts(upload, hints, question)) from None


def _store(business: Business, edit: Edit, tables: list[Checked], hints: Hints) -> list[Report]:
    with editing(business, edit) as session:
        mark_as_import(session)
        for rows, report in tables:
            store_rows(session, rows, hints, report)
        keep_effects(session, reports := [report for _, report in tables])
    if restated := session.info.get("restated"):
        reports[-1].notes.append(Note("records.restated", count=restated))
    return reports


def is_a_table(text: str) -> bool:
    """Whether a message is lines pasted from a spreadsheet, header and all."""
    header, _, body = text.strip().strip("`").strip().partition("\n")
    cells = re.split("[\t,]", header[:2000])
    table = likely_table(cells) if body and len(cells) > 1 else None
    return table is not None and (len(match_columns(table, cells)) > 1 or "\t" in header)
