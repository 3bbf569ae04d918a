"""A table as a file that import reads back."""

from dataclasses import dataclass

from engine.services.shop.business import Business
from storage.exporting import export_csv


@dataclass(frozen=True)
class ExportedTable:
    csv: bytes
    rows: int


def export_table(business: Business, table: str) -> ExportedTable:
    with business.db.read() as session:
        csv, rows = export_csv(session, table)
    return ExportedTable(csv, rows)
