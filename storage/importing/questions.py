"""One question for all that is unclear about a file.

Each answer to the first thing that is unclear is tried, and so on, until the file can be read. The
user then picks among whole ways of reading it, each with the first rows as they would be stored.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from storage.importing.bad_lines import ManyBadLines
from storage.importing.layouts.choosing import BY_HAND
from storage.importing.pipeline import Checked, read_sheets
from storage.importing.source import BadLine, FileChoice, FileQuestion, Hints, Upload
from storage.importing.unpacking.containers import Sheet, sheets_of
from storage.notes import Note, Refusal

MOST_WAYS = 8
_MOST_READS, _PREVIEW_ROWS = 24, 3
_SHOWN = (
    "date shop item event ingredient sold made leftover amount mean temperature rain"
    " price cost stock"
)


@dataclass(frozen=True)
class Way:
    """A way to read the file. With no `preview`, more will be asked."""

    choices: tuple[FileChoice, ...]
    hints: Hints
    table: str = ""
    preview: list[dict[str, Any]] = field(default_factory=list)


@dataclass
class Doubts:
    questions: list[Note] = field(default_factory=list)
    ways: list[Way] = field(default_factory=list)
    bad_lines: list[BadLine] = field(default_factory=list)


def all_doubts(upload: Upload, hints: Hints, first: FileQuestion) -> Doubts:
    """Raises the first fault that it met, if no answer leads anywhere."""
    trial = _Trial(upload)
    ways = list(trial.ways(first, Way((), hints)))
    if trial.faults and not any(way.preview for way in ways):
        raise trial.faults[0]
    doubts = trial.doubts
    # The best answer to each first choice comes before a second to any.
    firsts = list({id(way.choices[0]): way for way in ways[::-1]}.values())
    most = max(MOST_WAYS, len(first.choices))
    kept = sorted(ways, key=lambda way: all(way is not other for other in firsts))[:most]
    doubts.ways = [way for way in ways if any(way is other for other in kept)]
    _ask_for_the_shop_too(doubts, hints)
    return doubts


class _Trial:
    def __init__(self, upload: Upload) -> None:
        self._upload, self._reads = upload, 0
        self._sheets: dict[str | None, list[Sheet]] = {}
        self.doubts, self.faults = Doubts(), list[Refusal]()

    def ways(self, question: FileQuestion, so_far: Way) -> Iterator[Way]:
        if all(note.key != question.note.key for note in self.doubts.questions):
            self.doubts.questions.append(question.note)
        if isinstance(question, ManyBadLines) and not self.doubts.bad_lines:
            self.doubts.bad_lines = question.lines
        is_open = question.note.key in ("files.which_column", "files.which_shop")
        for choice in question.choices:
            way = Way((*so_far.choices, choice), choice.given(so_far.hints))
            if is_open or choice.columns.get("table") == BY_HAND or self._reads >= _MOST_READS:
                yield way
                continue
            try:
                rows, report = max(self._read(way.hints), key=lambda table: len(table[0]))
            except FileQuestion as further:
                is_next = further.note.key == "files.which_column"
                yield from [way] if is_next else self.ways(further, way)
            except Refusal as fault:
                self.faults.append(fault)
            else:
                yield replace(way, table=report.table, preview=_preview(rows))

    def _read(self, hints: Hints) -> list[Checked]:
        self._reads += 1
        if hints.encoding not in self._sheets:
            self._sheets[hints.encoding] = sheets_of(self._upload, [], hints.encoding)
        return read_sheets(self._upload.name, self._sheets[hints.encoding], hints, [])


def _preview(rows: pd.DataFrame) -> list[dict[str, Any]]:
    """Lines for one day and item are added up, as they will be."""
    rows = rows[[name for name in _SHOWN.split() if name in rows]]
    if "sold" in rows:
        keys = [name for name in ("date", "shop", "item") if name in rows]
        rows = rows[rows["date"].isin(rows["date"].unique()[:_PREVIEW_ROWS])]
        rows = rows.groupby(keys, sort=False, dropna=False, as_index=False)["sold"].sum()
        rows = rows.sort_values("date", kind="stable")
    return [row.dropna().to_dict() for _, row in rows.head(_PREVIEW_ROWS).iterrows()]


def _ask_for_the_shop_too(doubts: Doubts, hints: Hints) -> None:
    """Where that leaves few enough ways to pick from."""

    def with_shops(way: Way) -> Sequence[Way]:
        if way.table not in ("sales", "forecast") or "shop" in way.preview[0]:
            return [way]
        shops = (FileChoice(shop, {"shop": shop}) for shop in hints.shops)
        return [replace(way, choices=(*way.choices, c), hints=c.given(way.hints)) for c in shops]

    if len(hints.shops) > 1 and not hints.shop:
        ways = [each for way in doubts.ways for each in with_shops(way)]
        if len(doubts.ways) < len(ways) <= MOST_WAYS:
            doubts.ways = ways
            doubts.questions.append(Note("files.which_shop", shops=list(hints.shops)))
