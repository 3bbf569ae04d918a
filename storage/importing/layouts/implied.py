"""Columns that a table lacks and yet implies: by its file's or its sheet's name, by its other
columns, or by the sheets that came with it."""

import datetime as dt
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

import pandas as pd

from storage.importing.layouts import roles
from storage.importing.layouts.contents import Column, columns_of, kind_of
from storage.importing.layouts.joining import Body, with_date_headings, with_lookups
from storage.importing.layouts.tills import position_of
from storage.importing.records import matches
from storage.importing.source import FileChoice, FileQuestion, Hints, NoTable
from storage.importing.unpacking.containers import Sheet, sheets_of
from storage.importing.values.dates import Readings, read_date
from storage.names import tidy
from storage.notes import Note, Refusal

NAMED_DAY = re.compile(r"(?<!\d)(20\d\d)[-_.年]?(\d\d)[-_.月]?(\d\d)(?!\d)")
_MOST_COMPANIONS = 12
_A_WEEKDAY = re.compile(r"(?i)(mon|tue|wed|thu|fri|sat|sun)[a-z]*|[月火水木金土日](曜日?)?")
_NO_NAME = re.compile(r"\d|sheet|シート|data|sales|summary|total|売上|集計|合計|一覧|店$|\.", re.I)


def completed(
    body: Body,
    named: Mapping[str, int],
    sheet: Sheet,
    at: int,
    others: Sequence[Sheet],
    hints: Hints,
) -> tuple[Body, list[Note]]:
    """With any such columns added, and what to say of them. `named` are those known by header."""
    if body.cells.empty:
        return body, []
    if "date" in named:
        body = _with_weekdays(_with_whole_dates(body, named["date"]), named["date"])
    has_names = "item" in named and kind_of(body.cells[named["item"]].iloc[0]) != "number"
    if "date" in named and has_names:
        return body, []
    body = with_lookups(body, _companions(sheet, others, hints))
    notes = [Note("files.looked_up", name=source.name or source.file) for source in body.sources]
    columns = columns_of(body.headers, body.cells)
    dates = [column for column in columns if roles.as_date(column, False)]
    is_dated = "date" in named or any(2 * len(c.filled) > len(c.sample) for c in dates)
    if not is_dated and (headed := with_date_headings(body, sheet.grid.iloc[: max(at, 0)])):
        return headed, [*notes, Note("files.date_headings")]
    has_items = "item" in named or any(
        roles.as_item(c, False, None) >= roles.CLEAR for c in columns
    )
    is_counted = named.keys() & {"sold", "made", "leftover"} or any(
        column.words.has("quantity") or roles.is_a_receipt(column) for column in columns
    )
    if not is_dated and any(map(_holds_months, columns)):
        raise NoTable("files.monthly")
    if not is_dated and not dates and has_items and is_counted:
        day = hints.day or _day_of_sheet(sheet.name) or _day_in_name(sheet.file)
        return _with(body, "date", day.isoformat()), [Note("files.day_from_name", days=[day])]
    all_known = sum(bool(header.strip()) for header in body.headers) == len(named)
    is_named = len(others) > 1 and sheet.name and not _NO_NAME.search(sheet.name)
    if is_dated and is_counted and not has_items and all_known and is_named:
        return _with(body, "item", sheet.name), [Note("files.sheets_are_items")]
    return body, notes


def _with(body: Body, header: str, value: str) -> Body:
    cells = body.cells.copy(deep=False)
    cells[len(body.headers)] = pd.Series(value, cells.index, dtype=object)
    return Body([*body.headers, header], cells, body.sources)


def _companions(sheet: Sheet, others: Sequence[Sheet], hints: Hints) -> Iterator[Sheet]:
    yield from (other for other in others[:_MOST_COMPANIONS] if other is not sheet)
    for upload in hints.others if len(hints.others) <= _MOST_COMPANIONS else ():
        with suppress(Refusal):  # its own import will say what is wrong with it
            yield from sheets_of(upload, [], hints.encoding)


def _with_whole_dates(body: Body, date: int) -> Body:
    """Where the year, the month and the day have a column each."""
    years = "年", "year", "Jahr", "année", "año", "년", "연도"
    months = "月", "month", "Monat", "mois", "mes", "월"
    year, month = (position_of(names, body.headers) for names in (years, months))
    days = body.cells[date]
    if year is None or month is None or not days.head(50).str.fullmatch(r"\s*(\d\d?日?)?").all():
        return body
    cells = body.cells.copy()
    whole = cells[year].str.rstrip("年") + "年" + cells[month].str.rstrip("月") + "月" + days
    cells[date] = whole.where(days.str.contains(r"\d"), days).astype(object)
    cells[[year, month]] = ""
    headers = ["" if n in (year, month) else header for n, header in enumerate(body.headers)]
    return Body(headers, cells, body.sources)


def _with_weekdays(body: Body, date: int) -> Body:
    """A weekday beside each date tells which year is meant."""
    dates = body.cells[date]
    if not all(re.fullmatch(r"\s*\d\d?[/月]\d\d?[/日]?\s*", text) for text in dates.head(5)):
        return body
    for column in columns_of(body.headers, body.cells):
        if column.kind == "weekday" and all(map(_A_WEEKDAY.fullmatch, column.filled)):
            cells, known = body.cells.copy(), matches(column.cells, _A_WEEKDAY.fullmatch)
            cells[date] = dates.mask(known & (dates != ""), dates + " (" + column.cells + ")")
            return Body(body.headers, cells, body.sources)
    return body


def _holds_months(column: Column) -> bool:
    month = r"20\d\d[-/年.]\d\d?月?|\d\d?[-/]20\d\d"
    return len(column.filled) > 1 and all(re.fullmatch(month, tidy(text)) for text in column.filled)


def _day_of_sheet(name: str) -> dt.date | None:
    with suppress(ValueError):
        if isinstance(found := read_date(name), Readings) and re.match(
            r"20\d\d\D|20\d{6}|令和", name
        ):
            return found.dates.get("ymd")
    return None


def _day_in_name(name: str) -> dt.date:
    """A report with no date column is one day's only if its name says so."""
    days = []
    for parts in NAMED_DAY.findall(tidy(name)):
        with suppress(ValueError):
            days.append(dt.date(*map(int, parts)))
    if len(days) == 1:
        yes = FileChoice(Note("files.yes_one_day", day=days[0]), {"day": days[0]})
        raise FileQuestion(Note("files.which_day", day=days[0], iso=str(days[0])), [yes])
    if len(set(days)) == 1:
        return days[0]
    raise NoTable("files.period_total" if days else "files.no_dates", days=days)
