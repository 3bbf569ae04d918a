"""A table as a file that import reads back."""

from dataclasses import dataclass
from typing import Any

from engine.services.shop.business import Business
from storage.exporting import export_cells, export_csv

MOST_SHEET_ROWS = 100_000  # a sheet is built in memory, a cell at a time


@dataclass(frozen=True)
class ExportedTable:
    csv: bytes
    rows: int


def export_table(business: Business, table: str) -> ExportedTable:
    with business.db.read() as session:
        csv, rows = export_csv(session, table)
    return ExportedTable(csv, rows)


def export_sheet(business: Business, table: str) -> list[list[Any]] | None:
    """The header and the rows. None if the table is too long for a sheet."""
    with business.db.read() as session:
        return export_cells(session, table, MOST_SHEET_ROWS)
