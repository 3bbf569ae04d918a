"""Reads a column of dates as a whole, since only the whole can tell 03/04 from 04/03."""

import datetime as dt
import re
from collections.abc import Callable, Sequence
from typing import TypeVar
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from storage.importing.records import Records
from storage.importing.source import FileChoice, FileQuestion, Hints, Order
from storage.importing.values.dates import Readings, Yearless, read_date
from storage.names import tidy
from storage.notes import Note

_TIME_STARTS = re.compile(
    r"(?:[\sT]|(?<=[日)）]))\s*(?=(?:午前|午後|오전|오후|上午|下午)?\s*\d{1,2}[:：時])"
)
_TIME = re.compile(
    r"(?P<before>午前|午後|오전|오후|上午|下午)? ?(?P<hour>\d{1,2})[:時](?P<minute>\d\d?)?分?"
    r"(?::?\d\d?(?:[.,]\d+)?秒?)?"
    r" ?(?:(?P<half>[ap])\.? ?m\.?)? ?"
    r"(?P<zone>z|jst|(?:utc|gmt)? ?[-+]\d\d?(?::?\d\d)?|utc|gmt)?"
)
T = TypeVar("T")
_ORDERS: tuple[Order, ...] = ("ymd", "dmy", "mdy")
MENU_DAYS = 63  # how far ahead a menu may look


def read_dates(records: Records, hints: Hints) -> tuple[np.ndarray, np.ndarray]:
    """Each row's ISO date in shop time, and its minute of the day (NaN where it has none)."""
    codes, texts = pd.factorize(records.cells["date"].to_numpy())
    halves = [_TIME_STARTS.split(text, maxsplit=1) for text in texts]
    day_codes, day_texts = pd.factorize(np.array([half[0] for half in halves], dtype=object))
    time_codes, time_texts = pd.factorize(np.array(["".join(h[1:]) for h in halves], dtype=object))
    day_codes, time_codes = day_codes[codes], time_codes[codes]

    readings, bad_days = _each(read_date, day_texts)
    times, bad_times = _each(read_time, time_texts)
    if (bad := bad_days[day_codes] | bad_times[time_codes]).any():
        raise records.bad_lines("files.bad_date", "date", bad)

    dated = _with_years(readings, day_codes, records, hints)
    order = _choose_order(dated, day_codes, records, hints)
    days = np.array([reading.dates[order] for reading in dated], dtype="datetime64[D]")
    if (swapped := _half_swapped(day_texts, days)) is not None:
        raise records.refuse("files.half_swapped", "date", _first(day_codes, swapped))
    days = days[day_codes]
    minutes, offsets = np.array(times, dtype=float).reshape(-1, 2)[time_codes].T
    zoned = ~np.isnan(offsets)
    if zoned.any():
        universal = days[zoned] + (minutes - offsets)[zoned].astype("timedelta64[m]")
        local = pd.DatetimeIndex(universal, tz="UTC").tz_convert(ZoneInfo(hints.timezone))
        local_days = local.tz_localize(None).to_numpy().astype("datetime64[D]")
        if moved := int((local_days != days[zoned]).sum()):
            records.notes.append(Note("files.time_zone", count=moved, zone=hints.timezone))
        days[zoned], minutes[zoned] = local_days, local.hour * 60 + local.minute
    distinct, codes = np.unique(days, return_inverse=True)
    return distinct.astype(str).astype(object)[codes], minutes


def _each(reader: Callable[[str], T], texts: np.ndarray) -> tuple[list[T], np.ndarray]:
    """What could be read, and which could not."""
    values, failed = [], np.zeros(len(texts), dtype=bool)
    for code, text in enumerate(texts):
        try:
            values.append(reader(text))
        except ValueError:
            failed[code] = True
    return values, failed


def split_time(text: str) -> tuple[str, str]:
    """A cell's date and its time of day, which may be blank."""
    day, *time = _TIME_STARTS.split(text, maxsplit=1)
    return day, "".join(time)


def read_time(text: str) -> tuple[float, float]:
    """Minutes after midnight and minutes east of UTC, each NaN if it is not written."""
    if len(text) == 8 and text[2] == text[5] == ":":  # the usual case, by the ten thousand
        return int(text[:2]) * 60 + int(text[3:5]), np.nan
    if not text.strip():
        return np.nan, np.nan
    match = _TIME.fullmatch(tidy(text).lower())
    if not match:
        raise ValueError(text)
    hour = int(match["hour"])
    if half := match["half"] or match["before"]:
        hour = hour % 12 + (12 if half in ("p", "午後", "오후", "下午") else 0)
    offset = np.nan
    if zone := match["zone"]:
        offset = 9 * 60 if zone == "jst" else 0
        if shift := re.search(r"([-+])(\d\d?):?(\d\d)?$", zone):
            offset = (int(shift[2]) * 60 + int(shift[3] or 0)) * (-1 if shift[1] == "-" else 1)
    return hour * 60 + int(match["minute"] or 0), offset


def _half_swapped(texts: np.ndarray, days: np.ndarray) -> int | None:
    """A spreadsheet in another country's settings turns 01/11 into 11 January, and leaves 13/11 as
    text. Gives the position of such a date, if swapping them back closes up the column."""
    written = np.array([bool(re.match(r"\s*\d\d?[/.-]", text)) for text in texts], dtype=bool)
    dates = days[~written].tolist()
    if not written.any() or len(dates) < 2 or max(date.day for date in dates) > 12:
        return None
    back = np.array([date.replace(month=date.day, day=date.month) for date in dates], days.dtype)
    closer = np.ptp(days) - np.ptp(np.concatenate([back, days[written]]))
    return int(np.argmax(~written)) if closer.astype(int) > 28 else None


def _first(codes: np.ndarray, code: int) -> int:
    return int(np.argmax(codes == code))


def _choose_order(
    readings: Sequence[Readings], codes: np.ndarray, records: Records, hints: Hints
) -> Order:
    orders = list(_ORDERS)
    for code, reading in enumerate(readings):
        orders = [order for order in orders if order in reading.dates]
        if not orders:
            raise records.refuse("files.mixed_dates", "date", _first(codes, code))
    dates = {order: [reading.dates[order] for reading in readings] for order in orders}
    if all(dates[order] == dates[orders[0]] for order in orders):
        return orders[0]
    if hints.date_order in orders:
        orders = [hints.date_order]
    elif "ymd" in orders:
        orders = _plausible(dates, hints.today)
    orders.sort(key=lambda order: max(dates[order]) - min(dates[order]))
    if _is_a_run(dates[orders[0]]) and not any(_is_a_run(dates[order]) for order in orders[1:]):
        orders = orders[:1]
    example = next(
        (code for code, r in enumerate(readings) if len({r.dates[o] for o in orders}) > 1), None
    )
    if example is not None:
        note = records.refuse(
            "files.which_order", "date", _first(codes, example), orders=orders
        ).note
        choices = [
            FileChoice(
                Note("files.read_as_day", day=dates[o][example], order=Note(f"files.{o}")),
                {"date_order": o},
            )
            for o in orders
        ]
        raise FileQuestion(note, choices)
    records.notes.append(Note("files.date_order", order=Note(f"files.{orders[0]}")))
    return orders[0]


def _is_a_run(dates: Sequence[dt.date]) -> bool:
    """Five days or more, almost without a gap. Read the other way they would be a month apart."""
    return len(set(dates)) >= max(5, 0.7 * (max(dates) - min(dates)).days)


def _plausible(dates: dict[Order, list[dt.date]], today: dt.date) -> list[Order]:
    """With two-digit years, a wrong order scatters a month's days over thirty years."""
    soon = today + dt.timedelta(days=366)
    orders = [order for order in dates if max(dates[order]) <= soon] or list(dates)
    span = {order: (max(dates[order]) - min(dates[order])).days for order in orders}
    return [order for order in orders if span[order] < min(span.values()) + 366]


def _with_years(
    readings: Sequence[Readings | Yearless], codes: np.ndarray, records: Records, hints: Hints
) -> list[Readings]:
    """Gives yearless dates the title's year, or else the latest that is not in the future."""
    yearless = {code: r for code, r in enumerate(readings) if isinstance(r, Yearless)}
    if not yearless:
        return [reading for reading in readings if isinstance(reading, Readings)]
    # Japanese sheets always put the month first.
    orders = _ORDERS[1:] if records.headers.get("date", "").isascii() else _ORDERS[2:]
    found: dict[int, dict[Order, dt.date]] = {code: {} for code in yearless}
    years = [records.year] if records.year else range(hints.today.year, hints.today.year - 12, -1)
    ahead = 31
    if records.table == "menu" and not records.year:
        years, ahead = [hints.today.year + 1, *years], MENU_DAYS
    for order in orders:
        for year in years:
            dates = _run_of_dates(list(yearless.values()), order, year)
            if dates and (records.year or max(dates) <= hints.today + dt.timedelta(days=ahead)):
                for code, date in zip(yearless, dates, strict=True):
                    found[code][order] = date
                break
    code, first = next(iter(found.items()))
    if not first:
        raise records.refuse("files.no_year", "date", _first(codes, code))
    if not records.year:
        records.notes.append(Note("files.year_assumed", year=str(next(iter(first.values())).year)))
    return [r if isinstance(r, Readings) else Readings(found[n]) for n, r in enumerate(readings)]


def _run_of_dates(cells: Sequence[Yearless], order: Order, year: int) -> list[dt.date] | None:
    """The dates if the first falls in `year`. December next to January is a change of year."""
    dates: list[dt.date] = []
    for cell in cells:
        if order not in cell.days:
            return None
        month, day = cell.days[order]
        if dates and abs(month - dates[-1].month) > 6:
            year += 1 if month < dates[-1].month else -1
        try:
            dates.append(dt.date(year, month, day))
        except ValueError:
            return None
        if cell.weekday not in (None, dates[-1].weekday()):
            return None
    return dates
