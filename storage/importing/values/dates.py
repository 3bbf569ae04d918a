"""Dates as tills, spreadsheets and people write them."""

import datetime as dt
import re
from contextlib import suppress
from dataclasses import dataclass

from storage.importing.source import Order
from storage.names import tidy
from storage.weekdays import JAPANESE, LONG

_MONTHS = "january february march april may june july august september october november december"
MONTHS = _MONTHS.split()
# The months in French, German and Spanish.
_ABROAD = (
    "janvier enero",
    "février fevrier febrero",
    "mars märz mrz marzo",
    "avril abril",
    "mai mayo",
    "juin juni junio",
    "juillet juli julio",
    "août aout agosto",
    "septembre septiembre",
    "octobre oktober octubre",
    "novembre noviembre",
    "décembre dezember diciembre",
)
_ERAS = {"令和": 2018, "r": 2018, "平成": 1988, "h": 1988}
_EXCEL_EPOCH = dt.date(1899, 12, 30)
_YEARS = range(1970, 2100)
_WEEKDAY = re.compile(
    r"\(?(?P<en>\b(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*)\.?\)?,?"
    r"|\((?P<ja>[月火水木金土日])(?:曜日?)?(?:[・/,]?祝日?)?\)|(?P<ja2>[月火水木金土日])曜日?"
    r"|(?<= )(?P<ja3>[月火水木金土日])$|\(祝\)"
)
_OTHER_WEEKDAYS = re.compile(
    r"\([월화수목금토일]\)|[월화수목금토일]요일|\(?(?:星期|周|週)[一二三四五六日天]\)?"
    r"|^(?:mo|di|mi|do|fr|sa|so|(?:mon|diens|donners|frei|sams|sonn)tag|mittwoch"
    r"|(?:lun|mar|mercre|jeu|vendre|same)di|dimanche"
    r"|lunes|martes|miércoles|jueves|viernes|sábado|domingo)\.?,? "
)
_KOREAN_MARKS = str.maketrans("년월일号", "年月日日")


@dataclass(frozen=True)
class Readings:
    """What a cell could mean: one date for each order of day, month and year that fits it."""

    dates: dict[Order, dt.date]

    @classmethod
    def certain(cls, date: dt.date) -> "Readings":
        return cls({"ymd": date, "dmy": date, "mdy": date})


@dataclass(frozen=True)
class Yearless:
    """8/4 or 8月4日: (month, day) for each order that fits, and the weekday if it is written."""

    days: dict[Order, tuple[int, int]]
    weekday: int | None


def read_date(text: str) -> Readings | Yearless:
    """A cell with its time of day already taken off. Raises ValueError if it is no date."""
    text = tidy(text).lower().lstrip("'")
    text = _OTHER_WEEKDAYS.sub(" ", text).translate(_KOREAN_MARKS)
    weekday = _written_weekday(text)
    is_dotted = bool(re.search(r"\b\d\d?\.\d\d?\.\d{4}", text))  # never written month first
    text = _WEEKDAY.sub(" ", text).strip(" ,.")
    if re.fullmatch(r"\d{5}([.,]\d+)?", text):
        return Readings.certain(_checked(_EXCEL_EPOCH + dt.timedelta(days=int(text[:5]))))
    text, year_first, month_at = _to_numbers(text)
    if not re.fullmatch(r"\d{1,4}( \d{1,4}){1,2}", text):
        raise ValueError(text)
    parts = text.split()
    if len(parts) == 2:
        return _yearless(parts, year_first, month_at, weekday)

    orders: list[Order]
    if len(parts[0]) == 4 or year_first:
        orders = ["ymd"]
    elif month_at is not None:
        orders = ["mdy" if month_at == 0 else "dmy"]
    elif is_dotted and int(parts[1]) <= 12:
        orders = ["dmy"]
    else:
        orders = ["dmy", "mdy"] if len(parts[2]) == 4 else ["ymd", "dmy", "mdy"]
    dates: dict[Order, dt.date] = {}
    for order in orders:
        year, month, day = (parts[order.index(part)] for part in "ymd")
        with suppress(ValueError):
            if len(year) in (2, 4):
                full_year = int(year) + (2000 if len(year) == 2 else 0)
                date = _checked(dt.date(full_year, int(month), int(day)))
                if weekday in (None, date.weekday()):
                    dates[order] = date
    if not dates:
        raise ValueError(text)
    return Readings.certain(dates[orders[0]]) if len(orders) == 1 else Readings(dates)


def _to_numbers(text: str) -> tuple[str, bool, int | None]:
    """Numbers with spaces between, whether the year comes first, and where a month's name was."""
    if era := re.match(r"(令和|平成|r|h)\.? ?(\d{1,2}|元)(?=\D)", text):
        year = _ERAS[era[1]] + (1 if era[2] == "元" else int(era[2]))
        text = f"{year}{text[era.end() :]}"
    # 261220 or 20122026; but 202612 is more likely a month.
    if short := re.fullmatch(r"(?!20[1-3]\d[01]\d$)(\d\d)(\d\d)(\d\d|20[1-9]\d)", text):
        return " ".join(short.groups()), False, None
    if compact := re.fullmatch(r"(\d{4})(\d\d)(\d\d)(?:\.0|t?\d{4}|t?\d{6})?", text):
        return " ".join(compact.groups()), True, None
    words = re.findall(
        r"\d+|[a-zà-ü]+|[^\s\-/.,年月日−‐–]", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text)
    )
    words, month_at = [word for word in words if word != "de"], None
    for position, word in enumerate(words):
        for number, month in enumerate(MONTHS, 1):
            if (
                len(word) >= 3
                and word != "jui"
                and any(name.startswith(word) for name in (month, *_ABROAD[number - 1].split()))
            ):
                words[position], month_at = str(number), position
    return " ".join(words), "月" in text, month_at


def _yearless(
    parts: list[str], japanese: bool, month_at: int | None, weekday: int | None
) -> Yearless:
    first, second = map(int, parts)
    days: dict[Order, tuple[int, int]] = {"mdy": (first, second), "dmy": (second, first)}
    if japanese or month_at is not None:
        days = dict.fromkeys(days, days["dmy" if month_at == 1 else "mdy"])
    days = {order: (m, d) for order, (m, d) in days.items() if 1 <= m <= 12 and 1 <= d <= 31}
    if not days:
        raise ValueError(parts)
    return Yearless(days, weekday)


def _written_weekday(text: str) -> int | None:
    match = _WEEKDAY.search(text)
    word = next((group for group in match.groups() if group), None) if match else None
    if word is None:
        return None
    return JAPANESE.index(word) if word in JAPANESE else [d[:3] for d in LONG].index(word[:3])


def _checked(date: dt.date) -> dt.date:
    if date.year not in _YEARS:
        raise ValueError(date)
    return date
