"""The lines of one sheet under our column names, with their cells still as text."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from storage.importing.values.dates import Order
from storage.importing.values.numbers import Mark
from storage.notes import Note, Refusal


@dataclass
class Records:
    table: str
    cells: pd.DataFrame  # indexed by line number; a line of a wide sheet gives several rows
    headers: dict[str, str]  # our column → what the file calls it
    decimal: Mark | None  # the mark that this kind of file uses unless its numbers disagree
    year: int | None = None  # from a title, for dates that are written without one
    layout: Note = field(default_factory=lambda: Note("files.one_per_line"))
    key: str = ""
    date_order: Order | None = None  # the till's own
    notes: list[Note] = field(default_factory=list)
    skipped: list[Note] = field(default_factory=list)  # one for each reason, with a count

    def skip(self, rows: pd.Series | np.ndarray, reason: str) -> None:
        """Leaves rows out, and keeps an example to show."""
        rows = np.asarray(rows, dtype=bool)
        if rows.any():
            first = self.cells[rows].iloc[0]
            shown = [first.get(name, "") for name in ("date", "item", "sold", "ingredient")]
            example = " ".join(cell.strip() for cell in shown if cell.strip())[:60]
            self.skipped.append(
                Note(
                    "files.skipped",
                    count=int(rows.sum()),
                    reason=Note(f"files.{reason}"),
                    line=str(first.name),
                    example=example,
                )
            )
            self.cells = self.cells[~rows]

    def refuse(self, key: str, column: str, row: int, **facts: Any) -> Refusal:
        """A refusal that points at the cell in the row at this position."""
        return Refusal(
            key,
            line=str(self.cells.index[row]),
            column=self.headers.get(column, column),
            value=self.cells[column].iloc[row].strip()[:60],
            **facts,
        )

    def read(self, column: str, reader: Callable[[str], Any], problem: str) -> np.ndarray:
        """Every cell of a column through `reader`, which sees each distinct text once."""
        codes, texts = pd.factorize(self.cells[column].to_numpy())
        values = np.empty(len(texts), dtype=object)
        for code, text in enumerate(texts):
            try:
                values[code] = reader(text)
            except ValueError:
                raise self.refuse(problem, column, int(np.argmax(codes == code))) from None
        return values[codes]


def matches(cells: pd.Series, test: Callable[[str], Any]) -> np.ndarray:
    """Which cells pass a test. Each distinct text is tried once."""
    codes, texts = pd.factorize(cells.to_numpy())
    return np.array([bool(test(text)) for text in texts], dtype=bool)[codes]


def is_blank(text: str) -> bool:
    return not text or text.isspace()
