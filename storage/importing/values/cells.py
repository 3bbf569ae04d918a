"""Text cells become typed values. Those that cannot be read raise `BadLines`."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from storage.importing.layouts.columns import TABLES
from storage.importing.records import BadLines, Records
from storage.importing.source import FileChoice, FileQuestion, Hints, Mark
from storage.importing.values.date_column import read_dates, read_time
from storage.importing.values.kitchen import plain_amount
from storage.importing.values.numbers import WrittenNumber, proven_mark, read_number
from storage.item_rules import AMOUNTS
from storage.names import name_key, tidy
from storage.notes import Note
from storage.units import UNITS, is_measured
from storage.weekdays import parse_weekdays, write_weekdays

NUMERIC = ("number", "signed", "positive", "days", "minutes", "level")
LONGEST_NAME = 200
MONEY = ("price", "cost", "salvage", "holding_cost")
_DAYS = {
    word: days
    for days, words in {
        1: "d day days 日 日間",
        7: "week weeks 週 週間",
        30: "month months ヶ月 か月 カ月 ヵ月",
        365: "year years 年",
        1 / 24: "h hour hours 時間",
    }.items()
    for word in words.split()
}
_MINUTES = {word: unit.size for word, unit in UNITS.items() if unit.measures == "time"}
DASHES = {"-", "--", "ー", "―", "—", "–", "−"}
NOTHING = {"", "n/a", "na", "nan", "null", "none", "#n/a", *DASHES}
YES = set("1 1.0 1,0 true yes y t x 〇 ○ ◯ ● ✓ ✔ はい あり 有 完売 売切 売り切れ soldout".split())  # noqa: SIM905
NO = set("0 0.0 0,0 false no n f × いいえ なし 無".split())  # noqa: SIM905
# Words that scale the number before them, or make it a guess, and so are no unit.
_NOT_A_UNIT = re.compile(r"[万千百億半割〜年月]|^(k|m|e|x|o|i|dozen|doz|ダース|日?以[上下])$", re.I)


def typed_rows(records: Records, hints: Hints) -> pd.DataFrame:
    """The same rows with ISO dates, floats (NaN if blank) and tidy text (None if blank).

    A unit written in a number's cell goes to an extra column, named `<column>_unit`.
    """
    kinds = {name: c.kind for name, c in TABLES[records.table].items() if name in records.cells}
    if "takings" in kinds and ("price" in kinds or not _is_readable(records, "takings")):
        del kinds["takings"]
    written = {
        name: _distinct_numbers(records, name, kind)
        for name, kind in kinds.items()
        if kind in NUMERIC
    }
    readers: dict[str, tuple[Callable[[str], Any], str]] = {
        "text": (read_text, "files.long_text"),
        "list": (_read_list, "files.long_text"),
        "flag": (_read_flag, "files.bad_flag"),
        "weekdays": (_read_weekdays, "files.bad_weekdays"),
    }
    columns: dict[str, np.ndarray] = {}
    for name, kind in kinds.items():
        if name == "until":
            ends = records.cells["until"].where(records.cells["until"] != "", records.cells["date"])
            columns[name] = read_dates(replace(records, cells=ends.to_frame("date")), hints)[0]
        elif kind == "date":
            columns[name], columns["minute"] = read_dates(records, hints)
        elif kind == "time":
            minutes = records.read(name, _read_minute, "").astype(float)
            columns["minute"] = np.where(np.isnan(minutes), columns["minute"], minutes)
        elif kind in NUMERIC:
            columns |= _read_numbers(records, name, kind, written, hints)
        else:
            values = records.read(name, *readers[kind])
            columns[name] = values.astype(float) if kind == "flag" else values
    index = records.cells.index
    return pd.DataFrame({n: pd.Series(v, index, dtype=v.dtype) for n, v in columns.items()})


def _is_readable(records: Records, name: str) -> bool:
    """For a column that we can do without."""
    try:
        return bool(_distinct_numbers(records, name, "signed"))
    except BadLines:
        return False


def _read_minute(text: str) -> float:
    try:
        return read_time(text.strip())[0]
    except ValueError:
        return np.nan


def read_text(text: str) -> str | None:
    # An export guards a leading = + - or @ with an apostrophe, so that it stays text in Excel.
    text = re.sub(r"^'(?='*[=+\-@])", "", tidy(text))
    if len(text) > LONGEST_NAME:
        raise ValueError(text)
    return text or None


def _read_list(text: str) -> str | None:
    names = (read_text(part) for part in re.split(r"[|;,、\n]", tidy(text.replace("\n", "|"))))
    return "|".join(dict.fromkeys(name for name in names if name)) or None


def _read_flag(text: str) -> float:
    key = name_key(text)
    if key in NOTHING:
        return np.nan
    if key in YES or re.fullmatch(r"\d{1,2}[:時]\d{0,2}分?(:\d\d)?", key):  # the time it sold out
        return 1.0
    if key in NO:
        return 0.0
    raise ValueError(text)


def _read_weekdays(text: str) -> str | None:
    return None if name_key(text) in NOTHING else write_weekdays(parse_weekdays(text))


def _distinct_numbers(records: Records, name: str, kind: str) -> dict[str, WrittenNumber | None]:
    found: dict[str, WrittenNumber | None] = {}
    from_a_kitchen = records.table in ("recipes", "items") and name in ("amount", *AMOUNTS)

    def read(text: str) -> None:
        if name_key(text) in NOTHING:
            found[text] = None
        elif name_key(text) == "当日":
            found[text] = read_number("0日")
        elif kind == "level" and name_key(text) in YES | NO:
            found[text] = read_number("1" if name_key(text) in YES else "0")
        else:
            found[text] = number = read_number(plain_amount(text) if from_a_kitchen else text)
            if number.unit and kind != "days" and _NOT_A_UNIT.search(number.unit):
                raise ValueError(text)

    records.read(name, read, "files.bad_number")
    return found


def _read_numbers(
    records: Records,
    name: str,
    kind: str,
    written: dict[str, dict[str, WrittenNumber | None]],
    hints: Hints,
) -> dict[str, np.ndarray]:
    numbers = written[name]
    mark = _decimal_mark(records, name, written, hints)
    values = records.read(
        name, lambda text: n.value(mark) if (n := numbers[text]) else np.nan, "files.bad_number"
    ).astype(float)
    is_return = records.table == "sales" and name in ("sold", "price")
    for wrong, problem in (
        ((values < 0) & (kind != "signed" and not is_return), "files.negative"),
        ((values == 0) & (kind in ("positive", "minutes")), "files.not_positive"),
        (((values % 1 > 0) | (values > 3660)) & (kind == "days"), "files.bad_days"),
    ):
        if wrong.any():
            raise records.bad_lines(problem, name, wrong)
    header = records.headers.get(name, "")
    usual = _per_in_header(header) if records.table == "items" and name in MONEY else None
    usual = usual or _unit_in_header(header)
    if not usual and not any(number and number.unit for number in numbers.values()):
        return {name: values}
    units = records.read(name, lambda text: (n.unit or usual) if (n := numbers[text]) else None, "")
    if kind == "days":
        return {name: np.ceil(values * _per_unit(records, name, units, _DAYS) - 1e-9)}
    if kind == "minutes":
        return {name: values * _per_unit(records, name, units, _MINUTES)}
    if name in MONEY and records.table == "items":
        per = np.array([u[1:].strip() if u and u[0] == "/" else None for u in units], dtype=object)
        values *= _per_unit(records, name, np.where(pd.isna(per), units, ""), {"yen": 1})
        return {name: values, f"{name}_per": np.ones(len(per)), f"{name}_per_unit": per}
    if name in MONEY:
        return {name: values * _per_unit(records, name, units, {"yen": 1})}
    return {name: values, f"{name}_unit": units}


def _unit_in_header(header: str) -> str | None:
    """The g of 使用量(g)."""
    found = re.search(r"[(\[]([^)\]]+)[)\]]$", name_key(header))
    return (
        found[1]
        if found and (is_measured(found[1]) or found[1] in (*_DAYS, "°f", "f", "in", "inch"))
        else None
    )


def _per_in_header(header: str) -> str | None:
    """ "/kg", from "cost (per kg)" or 原価(円/kg)."""
    found = re.search(
        r"(?:per|/)([^\W\d]+)[)\]]?$|[(\[]1?([^\W\d]+)(?:あたり|当たり)", name_key(header)
    )
    return f"/{unit}" if found and is_measured(unit := found[1] or found[2]) else None


def _per_unit(
    records: Records, name: str, units: np.ndarray, sizes: Mapping[str, float]
) -> np.ndarray:
    factors = np.array([sizes.get(unit.lower(), np.nan) if unit else 1 for unit in units])
    if np.isnan(factors).any():
        raise records.bad_lines("files.wrong_unit", name, np.isnan(factors))
    return factors


def _decimal_mark(
    records: Records, name: str, written: dict[str, dict[str, WrittenNumber | None]], hints: Hints
) -> Mark:
    """From this column's numbers, else the other columns', else the user's word or the format."""
    own = {text: number for text, number in written[name].items() if number}
    everything = (number for column in written.values() for number in column.values() if number)
    if mark := proven_mark(own.values()) or proven_mark(everything) or hints.decimal:
        return mark
    unclear = next((text for text, number in own.items() if number.ambiguous), None)
    if unclear is None:
        return "."
    # Weights have three decimals on every line. Among small whole numbers, 1.260 is a thousand.
    whole = [number for number in own.values() if number.digits.isdigit() and int(number.digits)]
    looks_grouped = "." in unclear and whole and all(int(n.digits) >= 100 for n in whole)
    if "," in unclear.replace("，", ",") and own[unclear].unit in ("個", "本", "枚", "点"):
        return "."
    if records.decimal is None or looks_grouped:
        row = int(np.argmax(records.cells[name].to_numpy() == unclear))
        marks: tuple[Mark, Mark] = ".", ","
        choices = [FileChoice(f"{own[unclear].value(mark):g}", {"decimal": mark}) for mark in marks]
        raise FileQuestion(records.refuse("files.which_decimal", name, row).note, choices)
    if name in ("sold", "amount", "mean"):
        value = own[unclear].value(records.decimal)
        records.notes.append(Note("files.number_read", text=unclear.strip(), value=f"{value:g}"))
    return records.decimal
