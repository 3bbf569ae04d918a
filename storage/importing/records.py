"""The lines of one sheet under our column names, with their cells still as text."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from storage.importing.source import BadLine, Columns, Mark, Order
from storage.notes import Note, Refusal


class BadLines(Exception):
    """Some rows cannot be read. The rest can be tried without them."""

    def __init__(self, rows: np.ndarray, lines: pd.Index, problems: list[Note]) -> None:
        super().__init__(problems[0].key)
        self.rows, self.lines, self.problems = rows, lines, problems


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
    sheet: str = ""
    implied: tuple[str, ...] = ()  # columns that we filled in, so that no line is blank in them
    told: Columns = field(default_factory=dict)  # what the user said of this layout
    joined: list[tuple[str, str]] = field(
        default_factory=list
    )  # files and sheets looked things up in
    bad: list[BadLine] = field(default_factory=list)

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

    def bad_lines(self, key: str, column: str, rows: np.ndarray, **facts: Any) -> BadLines:
        """For the cells of this column that `rows` marks."""
        header, cells = self.headers.get(column, column), self.cells[column][rows]
        problems = [
            Note(key, line=str(line), column=header, value=text.strip()[:60], **facts)
            for line, text in cells.items()
        ]
        return BadLines(rows, cells.index, problems)

    def set_aside(self, rows: np.ndarray, bad: BadLines) -> None:
        if self.table == "recipes":  # a recipe that lacks a line would be wrong
            rows = rows | self.cells["item"].isin(self.cells["item"][rows]).to_numpy()
        problems = dict(zip(bad.lines, bad.problems, strict=True))
        shown = self.cells[rows].drop(columns=["is_return", "is_trading_day"], errors="ignore")
        headers = [self.headers.get(name, name) for name in shown]
        for line, cells in zip(shown.index, shown.to_numpy(), strict=True):
            problem = problems.get(line) or Note("files.rest_of_recipe", line=str(line))
            self.bad.append(
                BadLine(self.sheet, int(line), problem, dict(zip(headers, cells, strict=True)))
            )
        self.cells = self.cells[~rows]

    def read(self, column: str, reader: Callable[[str], Any], problem: str) -> np.ndarray:
        """Every cell of a column through `reader`, which sees each distinct text once."""
        codes, texts = pd.factorize(self.cells[column].to_numpy())
        values = np.empty(len(texts), dtype=object)
        failed = np.zeros(len(texts), dtype=bool)
        for code, text in enumerate(texts):
            try:
                values[code] = reader(text)
            except ValueError:
                failed[code] = True
        if failed.any():
            raise self.bad_lines(problem, column, failed[codes])
        return values[codes]


def matches(cells: pd.Series, test: Callable[[str], Any]) -> np.ndarray:
    """Which cells pass a test. Each distinct text is tried once."""
    texts = np.asarray(cells, dtype=object).tolist()
    passing = {text for text in set(texts) if isinstance(text, str) and test(text)}
    if not passing:
        return np.zeros(len(texts), dtype=bool)
    return np.fromiter(map(passing.__contains__, texts), dtype=bool, count=len(texts))


def is_blank(text: str) -> bool:
    return not text or text.isspace()
