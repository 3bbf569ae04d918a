"""Takes in a file."""

import re
from dataclasses import replace

from engine.services.import_effects import keep_effects
from engine.services.shop.business import Business
from engine.services.shop.edits import Edit, editing
from storage.changes import mark_as_import
from storage.importing.layouts.columns import likely_table, match_columns
from storage.importing.pipeline import read_file, store_rows
from storage.importing.source import Hints, Report, Upload
from storage.notes import Note
from storage.settings import remembered_columns


def with_earlier_answers(business: Business, hints: Hints) -> Hints:
    """Adds what the user once said of each layout's columns."""
    with business.db.read() as session:
        return replace(hints, remembered=remembered_columns(session))


def import_file(business: Business, edit: Edit, upload: Upload, hints: Hints) -> list[Report]:
    """Stores every table in it, or none. A `FileQuestion` says which hint is lacking."""
    tables = read_file(upload, hints)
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
