"""Files that go with a reply."""

import datetime as dt
import io
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Spreadsheet:
    filename: str
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]
    rounded: bool = True  # to two decimals, for reading

    def render(self) -> bytes:
        import xlsxwriter

        output = io.BytesIO()
        options = {
            "in_memory": True,
            "strings_to_formulas": False,  # an item called =1+1 stays text
            "strings_to_urls": False,
            "default_date_format": "yyyy-mm-dd",
        }
        with xlsxwriter.Workbook(output, options) as book:
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, self.header, book.add_format({"bold": True}))
            for number, row in enumerate(self.rows, 1):
                for column, value in enumerate(row):
                    if isinstance(value, str) and value.startswith("<r>"):
                        # write_string() would take it for XML of its own making
                        sheet.write_rich_string(number, column, "<", "r", value[2:])
                    elif isinstance(value, str):  # write() would still take {=…} for a formula
                        sheet.write_string(number, column, value)
                    elif isinstance(value, float) and self.rounded:
                        sheet.write_number(number, column, round(value, 2))
                    else:
                        sheet.write(number, column, value)
            sheet.freeze_panes(1, 0)
            sheet.set_column(0, len(self.header) - 1, 13)
            for column, value in enumerate(self.rows[0] if self.rows else ()):
                if not isinstance(value, int | float | dt.date):
                    sheet.set_column(column, column, 24)
        return output.getvalue()


@dataclass(frozen=True)
class ReadyFile:
    filename: str
    title: str
    data: bytes

    def render(self) -> bytes:
        return self.data
