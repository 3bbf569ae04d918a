"""What each column of a table holds, judged from a sample of its cells."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal

import numpy as np
import pandas as pd

from storage.importing.layouts.header_words import HeaderWords, words_of
from storage.importing.layouts.tidying import CLOSED, is_total
from storage.importing.values.cells import NOTHING
from storage.importing.values.date_column import read_time, split_time
from storage.importing.values.dates import read_date
from storage.importing.values.numbers import proven_mark, read_number
from storage.names import name_key
from storage.units import find_unit

Kind = Literal["blank", "date", "time", "weekday", "number", "text"]
_SAMPLE = 240  # lines: half from the top, and half from all the way down
_MOSTLY = 0.7
_UNREAD = {*NOTHING, "error", "unknown", "?"}
WEEKDAY = re.compile(
    r"\(?([月火水木金土日祝](曜日?)?|[월화수목금토일](요일)?|(星期|周|週)[一二三四五六日天]"
    r"|(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?|mo|di|mi|do|fr|sa|so"
    r"|(mon|diens|donners|frei|sams|sonn)tag|mittwoch|(lun|mar|mercre|jeu|vendre|same)di|dimanche"
    r"|lunes|martes|mi[ée]rcoles|jueves|viernes|s[áa]bado|domingo)\.?\)?"
)
_MONEY_SIGN = re.compile(r"[¥￥$€£₩₹₽円원元]")


@lru_cache(maxsize=65_536)
def kind_of(text: str) -> Kind:
    key = name_key(text)
    if key in _UNREAD or CLOSED.fullmatch(key):
        return "blank"
    if WEEKDAY.fullmatch(key):
        return "weekday"
    if not any(map(str.isdigit, key)):
        return "text"
    if not re.fullmatch(r"(19|20)\d{6}", key):
        with suppress(ValueError):
            unit = read_number(text).unit
            is_a_date = re.fullmatch(r"\d+\.\d\d?\.\d*|\d+[月日時]", key)
            if not is_a_date and (not unit or find_unit(unit) or unit[0] in "%°/完売袋箱"):
                return "number"
    with suppress(ValueError):
        read_time(text.strip())
        return "time"
    with suppress(ValueError):
        read_date(split_time(text.strip())[0])
        return "date"
    return "number" if key.isdigit() else "text"


def as_numbers(texts: np.ndarray) -> np.ndarray:
    """NaN for what is no number. It is for judging a column, so an unclear mark is a point."""
    codes, distinct = pd.factorize(texts)
    written = {}
    for code, text in enumerate(distinct):
        with suppress(ValueError):
            written[code] = read_number(text)
    values, mark = np.full(len(distinct), np.nan), proven_mark(written.values()) or "."
    for code, number in written.items():
        with suppress(ValueError):
            values[code] = number.value(mark)
    return values[codes]


@dataclass(frozen=True, eq=False)
class Column:
    position: int
    header: str
    cells: pd.Series  # all of them
    sample: np.ndarray  # of the same lines as every other column's

    @property
    def words(self) -> HeaderWords:
        return words_of(self.header)

    @cached_property
    def filled(self) -> np.ndarray:
        """The sample's cells that hold something; in a sparse column, those from further down."""
        found = [text for text in self.sample if kind_of(text) != "blank"]
        if len(found) < 10 < len(self.cells) - len(self.sample):
            found += [text for text in self.cells.unique()[:50] if kind_of(text) != "blank"]
        return np.array(found, dtype=object)

    @cached_property
    def kind(self) -> Kind:
        kinds = [kind_of(text) for text in self.filled]
        if not kinds:
            return "blank"
        commonest = max(sorted(set(kinds)), key=kinds.count)
        return commonest if kinds.count(commonest) >= _MOSTLY * len(kinds) else "text"

    @cached_property
    def numbers(self) -> np.ndarray:
        """For each line of the sample."""
        return as_numbers(self.sample)

    @cached_property
    def values(self) -> np.ndarray:
        values = as_numbers(self.filled)
        return values[~np.isnan(values)]

    @property
    def is_whole(self) -> bool:
        return self.kind == "number" and (self.values % 1 == 0).mean() >= 0.9

    @property
    def typical(self) -> float:
        return float(np.median(np.abs(self.values))) if len(self.values) else 0.0

    @property
    def is_often_negative(self) -> bool:
        return self.kind == "number" and (self.values < 0).mean() > 0.15

    @property
    def has_money_signs(self) -> bool:
        return any(_MONEY_SIGN.search(text) for text in (self.header, *self.filled[:20]))

    @property
    def is_running_number(self) -> bool:
        steps = np.diff(self.numbers[: _SAMPLE // 2])
        return self.kind == "number" and len(steps) >= 5 and (steps == 1).mean() >= 0.9

    @property
    def counts_the_days(self) -> bool:
        """As a weekday's number does, or a day's."""
        steps = np.diff(self.numbers[: _SAMPLE // 2])
        return len(steps) >= 9 and bool(np.isin(steps, (1, -6, -5)).mean() >= 0.95)

    @property
    def is_a_share(self) -> bool:
        return "(%)" in name_key(self.header) or any(
            "%" in name_key(text) for text in self.filled[:20]
        )

    @property
    def is_year(self) -> bool:
        return self.is_whole and 1990 < self.typical < 2100 and np.ptp(self.values) < 15

    @property
    def has_times(self) -> bool:
        return any(re.search(r"\d[:時]\d", text) and " 00:00" not in text for text in self.filled)

    @property
    def distinct(self) -> int:
        return len(set(self.filled))


def columns_of(headers: Sequence[str], body: pd.DataFrame) -> list[Column]:
    half = _SAMPLE // 2
    lines = np.unique([*range(min(half, len(body))), *np.linspace(0, len(body) - 1, half)])
    sample = body.iloc[np.unique(lines.astype(int)) if len(body) else []].to_numpy()
    is_kept = [
        any(row) and not any(map(is_total, row[:4])) and list(row[: len(headers)]) != list(headers)
        for row in sample
    ]
    sample = sample[np.array(is_kept, dtype=bool)]
    return [Column(n, header, body[n], sample[:, n]) for n, header in enumerate(headers)]


def repeated_share(*columns: Column) -> float:
    """Of the sample's lines, the share that are the same as an earlier one in these columns."""
    keys = [key for key in zip(*(column.sample for column in columns), strict=True) if all(key)]
    return 1 - len(set(keys)) / len(keys) if keys else 0.0


def steady_share(values: np.ndarray, labels: np.ndarray) -> float:
    """How often a value is the same as the last one with its label. NaN if that is seldom seen."""
    table = pd.DataFrame({"value": values, "label": labels}).dropna()
    before = table.groupby("label")["value"].shift()
    is_same = np.isclose(table["value"], before, rtol=0.01)[before.notna().to_numpy()]
    return float(is_same.mean()) if len(is_same) >= 4 else np.nan
