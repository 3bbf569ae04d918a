"""Finds dates and times that are written with digits or lone kanji: Jan 20, 1/16, 3日後, (金)."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from bot.language.tokens import Token
from bot.language.vocabulary import is_letter
from storage.importing.values.dates import MONTHS
from storage.weekdays import JAPANESE


@dataclass(frozen=True)
class Written:
    """A calendar date, which may lack its year or month, or may not exist."""

    day: int | None  # None for a whole month
    month: int | None = None
    year: int | None = None
    either_way: bool = False  # 3/4, which some countries read as 3 April


_NAMES = sorted({*MONTHS, *(month[:3] for month in MONTHS), "sept"}, key=len, reverse=True)
_MONTH = rf"(?P<name>{'|'.join(_NAMES)})(?![a-z])\.?"
_DAY = r"(?P<day>\d{1,2})(?:st|nd|rd|th)?(?![0-9a-z%:]|[.,]\d{1,3}(?!\d))"
_YEAR = r"(?:,? (?P<year>20\d\d)(?![0-9a-z]))?"
_CALENDAR = [
    re.compile(pattern, re.ASCII)
    for pattern in (
        r"(?P<year>\d{4})[-/.](?P<month>\d{1,2})[-/.](?P<day>\d{1,2})(?!\d)",
        r"(?P<year>20\d\d)(?P<month>\d\d)(?P<day>\d\d)(?!\d)",
        r"(?:(?:(?P<year>\d{4})|(?:令和|r)(?P<reiwa>\d{1,2}))年 ?)?(?P<month>\d{1,2})月"
        r"(?: ?の? ?(?P<day>\d{1,2})(?:日|(?![0-9])))?",
        r"(?P<month>\d{1,2})(?P<slash>/)(?P<day>\d{1,2})(?:/(?P<year>\d{4}|\d\d))?日?(?![0-9/])",
        r"(?P<day>\d{1,2})\.(?P<month>\d{1,2})\.(?P<year>\d{4})(?!\d)",
        rf"{_MONTH} ?(?:the )?{_DAY}{_YEAR}",
        rf"(?P<day>\d{{1,2}})(?:st|nd|rd|th)?[ -]?(?:of )?{_MONTH}{_YEAR}",
        rf"(?!may|mar\b){_MONTH}{_YEAR}",
        r"(?P<day>\d{1,2})(?:st|nd|rd|th)(?![a-z])",
        r"(?P<day>\d{1,2})日(?![間分後前先]|遅|おく|早|あたり)",
    )
]
_RELATIVE = re.compile(
    r"in (?P<n>\d{1,3}) days?(?:'? time)?|(?P<m>\d{1,3})(?:日[後先]| days? from (?:now|today))"
    r"|(?P<ago>\d{1,3})(?:日前| days? ago)",
    re.ASCII,
)
_TIME = re.compile(
    r"(?P<before>午前|午後|朝|夕方|夜)?の?(?P<hour>\d{1,2})"
    r"(?:(?::(?P<minute>\d\d))? ?(?P<half>[ap])\.?m\.?(?![a-z])|:(?P<minute2>\d\d)(?!\d)"
    r"|時(?!間)(?:(?P<minute3>\d{1,2})分|(?P<thirty>半))?| o'clock)",
    re.ASCII,
)
_BEFORE_LENGTHS = (
    "今後",
    "向こう",
    "これから",
    "この先",
    "過去",
    "直近",
    "欠品",
    "年",
    "ここ",
    "次",
)
_FIXED = {"大晦日": (31, 12), "大みそか": (31, 12), "元日": (1, 1), "元旦": (1, 1)} | {
    "christmas eve": (24, 12),
    "christmas day": (25, 12),
    "new year's eve": (31, 12),
    "new year's day": (1, 1),
    "クリスマスイブ": (24, 12),
}


def dates_at(text: str, start: int) -> Iterator[Token]:
    before = text[start - 1] if start else " "
    if before.isdigit() or (is_letter(before) and is_letter(text[start])):
        return
    for pattern in _CALENDAR:
        if match := pattern.match(text, start):
            written = _written(match.groupdict())
            # 今後14日 is a length, though 14日 alone is a date.
            if written.month or not text[:start].rstrip(" の").endswith(_BEFORE_LENGTHS):
                yield Token.of(start, match.end(), "date", written)
    for word, (day, month) in _FIXED.items():
        if text.startswith(word, start):
            yield Token.of(start, start + len(word), "date", Written(day, month))
    if match := _RELATIVE.match(text, start):
        days = -int(match["ago"]) if match["ago"] else int(match["n"] or match["m"])
        yield Token.of(start, match.end(), f"day.{days}")
    if match := _TIME.match(text, start):
        yield Token.of(start, match.end(), "time", _time(match))
    # A lone 金 is Friday, but not inside a word such as 金額 or 金時.
    run = re.match(
        rf"[{JAPANESE}]+(?![\u4e00-\u9fff\u30a1-\u30fa])|[{JAPANESE}]+(?=曜|定休|休)", text[start:]
    )
    if run and not re.search(rf"(?![{JAPANESE}週])[\u4e00-\u9fff\u30a1-\u30fa]", before):
        yield Token.of(start, start + 1, f"weekday.{JAPANESE.index(text[start])}")


def _written(parts: dict[str, str | None]) -> Written:
    day, month, year, reiwa = (
        int(text) if (text := parts.get(name)) else None
        for name in ("day", "month", "year", "reiwa")
    )
    if name := parts.get("name"):
        month = [full[:3] for full in MONTHS].index(name[:3]) + 1
    if reiwa is not None:
        year = 2018 + reiwa
    elif year is not None and year < 100:
        year += 2000
    return Written(day, month, year, either_way=bool(parts.get("slash")))


def _time(match: re.Match[str]) -> tuple[int, int]:
    hour = int(match["hour"])
    minute = int(match["minute"] or match["minute2"] or match["minute3"] or 0)
    if (half := match["half"] or match["before"]) and hour <= 12:
        hour = hour % 12 + (12 if half in ("p", "午後", "夕方", "夜") else 0)
    return hour, 30 if match["thirty"] else minute
