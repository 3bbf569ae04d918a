"""Puts a message's date words together into the days that they mean."""

import calendar
import datetime as dt
from bisect import bisect
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from bot.language.date_words import Written
from bot.language.reading import Reading
from bot.language.tokens import Option, Token, Unclear
from engine.amounts import DAYS
from storage.notes import Note, Refusal

LONGEST = 370
_RECENT = 60  # a date this many days on the wrong side of today is that day, not next year's
_FAMILIES = ("day", "weekday", "week", "weekend", "month")
_DAY = dt.timedelta(days=1)


@dataclass(frozen=True)
class _Stretch:
    """The days meant by the tokens from `first` to `last`."""

    first: Token
    last: Token
    days: list[dt.date]


def take_dates(reading: Reading, backwards: bool = False) -> tuple[dt.date, ...]:
    """The days named, in order. `backwards` makes a bare Friday the last one, not the next."""
    today = reading.catalogue.today
    stretches: list[_Stretch] = []
    for token in reading.tokens:
        if token in reading.taken or not is_date(token):
            continue
        before = stretches[-1] if stretches else None
        if before and _links(reading, before, token):
            end = _stretch(reading, token, before.days[0], False)
            stretches[-1] = _Stretch(before.first, end.last, _span(before.days[0], end.days[-1]))
        else:
            stretches.append(_stretch(reading, token, today, backwards))
        stretches[-1] = _with_bare_end(reading, stretches[-1])

    length = _take_length(reading, stretches)
    reading.dated += [(stretch.first.start, stretch.days) for stretch in stretches]
    days = sorted({day for stretch in stretches for day in stretch.days})
    if len(stretches) == 1:
        (only,) = stretches
        since = reading.take_beside(only.first, -1, "since")
        since |= reading.take_beside(only.last, 1, "since_after")
        until = reading.take_beside(only.last, 1, "until_after")
        word = reading.beside(only.first, -1, "through")
        if word and not word.droppable:
            until = reading.take_beside(only.first, -1, "through")
        if until and not since and (only.first is only.last or len(days) == 1):
            days = _span(today, days[-1])
        elif since and len(days) == 1 and length is None:
            reading.open_ended = True
    if length is None:
        return tuple(days)
    if days:
        return tuple(_span(days[0], days[0] + (length - 1) * _DAY))
    if reading.take("last") or backwards:
        return tuple(_span(today - length * _DAY, today - _DAY))
    return tuple(_span(today, today + (length - 1) * _DAY))


def own_days(reading: Reading, amounts: Sequence[Token]) -> dict[Token, tuple[dt.date, ...]]:
    """The days of each amount in "Friday 10, Saturday 12" or "10 on Friday, 12 on Saturday".

    Empty when the days stand together, and so are for all the amounts. It follows `take_dates`.
    """
    places = sorted(token.start for token in amounts)
    groups: dict[int, list[dt.date]] = {}  # by how many amounts come before them
    for start, days in reading.dated:
        groups.setdefault(bisect(places, start), []).extend(days)
    if len(groups) < 2:
        return {}
    if (0 in groups) == (len(places) in groups):
        raise Unclear(Note("language.whose_day"))
    found = {}
    for token in amounts:
        at = places.index(token.start)
        group = (
            max(n for n in groups if n <= at) if 0 in groups else min(n for n in groups if n > at)
        )
        found[token] = tuple(sorted(set(groups[group])))
    return found


def take_start(reading: Reading) -> dt.date | None:
    """The first day of a rule that repeats: "from 1 Feb", 来月から."""
    for token in reading.tokens:
        if token in reading.taken or token.kind("weekday") or not is_date(token):
            continue
        if reading.take_beside(token, -1, "since") or reading.take_beside(token, 1, "since_after"):
            reading.use(token)
            return _days(reading, token, reading.catalogue.today, False)[0]
    return None


def take_weekdays(reading: Reading) -> tuple[int, ...]:
    """Weekdays as a repeating pattern: Monday and Thursday, Mon-Fri, weekends."""
    days: list[int] = []
    for token in reading.family("weekday"):
        day = int(token.kind("weekday") or 0)
        if days and reading.take_beside(token, -1, "through", "since_after"):
            days += [(days[-1] + n) % 7 for n in range(1, (day - days[-1]) % 7)]
            reading.take_beside(token, 1, "until_after")
        days.append(day)
        reading.use(token)
    days += [5, 6] * reading.take("weekend.0") + [0, 1, 2, 3, 4] * reading.take("workdays")
    return tuple(sorted(set(days)))


def is_date(token: Token) -> bool:
    return token.has("date", "workdays") or any(token.kind(family) for family in _FAMILIES)


def _span(first: dt.date, last: dt.date) -> list[dt.date]:
    if last < first:
        raise Refusal("language.backwards", first=first, last=last)
    if (last - first).days >= LONGEST:
        raise Refusal("language.too_many_days", most=LONGEST)
    return [first + n * _DAY for n in range((last - first).days + 1)]


def _links(reading: Reading, before: _Stretch, token: Token) -> bool:
    """Whether "to", から or "between … and" joins this date to the one before."""
    between = [t for t in reading.tokens if before.last.end <= t.start and t.end <= token.start]
    if any(not (t.droppable or t.has("through", "since_after", "last")) for t in between):
        return False
    links = [t for t in between if t.has("through", "since_after")]
    opener = reading.beside(before.first, -1, "since")
    reading.use(*links)
    return bool(links) or (opener is not None and reading.typed(opener).lower() == "between")


def _with_bare_end(reading: Reading, stretch: _Stretch) -> _Stretch:
    """Reads the 22 of "Jan 20-22"."""
    following = reading.tokens[reading.tokens.index(stretch.last) + 1 :]
    linked = bool(following) and following[0].has("through")
    number = following[linked] if len(following) > linked else None
    if not (stretch.last.has("date") and number and number.has("amount")):
        return stretch
    day = number.value.value
    is_day = number.value.unit is None or number.value.written == "日"
    if not is_day or day % 1 or (day < 0) == linked:
        return stretch
    reading.use(*following[: linked + 1])
    end = _calendar_days(reading, number, Written(int(abs(day))), stretch.days[0], False)
    return _Stretch(stretch.first, number, _span(stretch.days[0], end[0]))


def _stretch(reading: Reading, token: Token, anchor: dt.date, backwards: bool) -> _Stretch:
    """One date expression. It may take in a neighbour: "Friday next week", "Fri 15 Jan"."""
    reading.use(token)
    today = reading.catalogue.today
    position = reading.tokens.index(token)
    partner = next(
        (t for t in reading.tokens[position + 1 :] if is_date(t) or not _is_glue(reading, t)), None
    )
    if partner is None or partner in reading.taken or not is_date(partner):
        partner = token
    pair = (token, partner)
    weekday = next((t for t in pair if t.kind("weekday") or t.has("workdays", "weekend.0")), None)
    week = next((t for t in pair if t.kind("week")), None)
    single = next((t for t in pair if t.has("date") or t.kind("day")), None)
    month = next((t for t in pair if t.kind("month")), None)

    if week and weekday:
        reading.use(partner)
        monday = _monday(today, int(week.kind("week") or 0))
        numbers = (
            [int(weekday.kind("weekday") or 0)] if weekday.kind("weekday") else _pattern(weekday)
        )
        while (
            week is token and partner.kind("weekday") and (more := _next_weekday(reading, partner))
        ):
            partner = more
            numbers.append(int(more.kind("weekday") or 0))
        return _Stretch(token, partner, [monday + n * _DAY for n in sorted(numbers)])
    if month and single and single.has("date") and single.value.month is None:
        reading.use(partner)
        first = _month(today, int(month.kind("month") or 0))[0]
        written = replace(single.value, month=first.month, year=first.year)
        return _Stretch(token, partner, _calendar_days(reading, single, written, anchor, backwards))
    if single and weekday and weekday.kind("weekday"):
        reading.use(partner)
        days = _days(reading, single, anchor, backwards)
        if [day.weekday() for day in days] != [int(weekday.kind("weekday") or 0)]:
            raise _which_day(
                reading, token, partner, days[0], _days(reading, weekday, anchor, backwards)[0]
            )
        return _Stretch(token, partner, days)
    return _Stretch(token, token, _days(reading, token, anchor, backwards))


def _is_glue(reading: Reading, token: Token) -> bool:
    return reading.typed(token).lower() in ("の", "of", "the", "on", "は")


def _next_weekday(reading: Reading, token: Token) -> Token | None:
    """The 水曜 of 来週の火曜と水曜, which is in the same week."""
    more = reading.beside(token, 1, *(f"weekday.{n}" for n in range(7)))
    between = [t for t in reading.tokens if more and token.end <= t.start < more.start]
    if more is None or any(t.has("through", "since_after", "this", "next") for t in between):
        return None
    reading.use(more)
    return more


def _which_day(reading: Reading, first: Token, last: Token, *days: dt.date) -> Unclear:
    text = reading.text
    options = (
        Option(Note("common.day", day=day), f"{text[: first.start]} {day} {text[last.end :]}")
        for day in days
    )
    return Unclear(Note("language.which_day", typed=text[first.start : last.end]), tuple(options))


def _days(reading: Reading, token: Token, anchor: dt.date, backwards: bool) -> list[dt.date]:
    today = reading.catalogue.today
    if token.has("date"):
        return _calendar_days(reading, token, token.value, anchor, backwards)
    if offset := token.kind("day"):
        return [today + int(offset) * _DAY]
    if weekday := token.kind("weekday"):
        before = reading.tokens[: reading.tokens.index(token)][-1:]
        if before and before[0].has("next"):
            return [_monday(today, 1) + int(weekday) * _DAY]
        if before and before[0].has("last"):
            reading.use(before[0])
            return [today - ((today.weekday() - int(weekday) - 1) % 7 + 1) * _DAY]
        if backwards:
            return [anchor - (anchor.weekday() - int(weekday)) % 7 * _DAY]
        return [anchor + (int(weekday) - anchor.weekday()) % 7 * _DAY]
    if offset := token.kind("month"):
        days = _month(today, int(offset))
    else:
        monday = _monday(today, int(token.kind("week") or token.kind("weekend") or 0))
        days = [monday + n * _DAY for n in _pattern(token)]
    return _this_side(days, today, backwards, token)


def _this_side(days: list[dt.date], today: dt.date, backwards: bool, token: Token) -> list[dt.date]:
    """Of this week or month, the part still to come, or for `backwards` the part gone by."""
    part = [day for day in days if (day <= today if backwards else day >= today)]
    if not part and token.has("weekend.0", "workdays"):
        return [day + (-7 if backwards else 7) * _DAY for day in days]
    return part or days


def _pattern(token: Token) -> list[int]:
    return [5, 6] if token.kind("weekend") else list(range(5 if token.has("workdays") else 7))


def _monday(today: dt.date, weeks: int) -> dt.date:
    return today + (7 * weeks - today.weekday()) * _DAY


def _month(today: dt.date, offset: int) -> list[dt.date]:
    year, month = divmod(today.year * 12 + today.month - 1 + offset, 12)
    length = calendar.monthrange(year, month + 1)[1]
    return [dt.date(year, month + 1, day) for day in range(1, length + 1)]


def _calendar_days(
    reading: Reading, token: Token, written: Written, anchor: dt.date, backwards: bool
) -> list[dt.date]:
    readings = [written]
    if written.either_way:
        swapped = replace(written, day=written.month, month=written.day)
        readings = [written, swapped] if reading.catalogue.month_first else [swapped, written]
        readings = [r for r in readings if (r.month or 0) <= 12][:1]
    for meant in readings:
        dates = sorted(_fitting(meant, anchor), reverse=backwards)
        slack = _RECENT if meant.month and anchor == reading.catalogue.today else 0
        slack += 30 * (meant.day is None)
        for date in dates:
            if meant.year or (anchor - date if backwards else date - anchor).days >= -slack:
                days = [date] if meant.day else _month(date, 0)
                return _this_side(days, reading.catalogue.today, backwards, token)
    raise Refusal("language.no_such_date", typed=reading.typed(token))


def _fitting(written: Written, anchor: dt.date) -> Iterator[dt.date]:
    """The real dates within a year of `anchor` that could be meant."""
    for year in (
        [written.year] if written.year is not None else range(anchor.year - 1, anchor.year + 2)
    ):
        for month in range(1, 13) if written.month is None else [written.month]:
            with suppress(ValueError):
                date = dt.date(year, month, 1 if written.day is None else written.day)
                if 1970 <= year < 2200 and (written.year or abs((date - anchor).days) <= 366):
                    yield date


def _take_length(reading: Reading, stretches: list[_Stretch]) -> int | None:
    """The 14 of "next 14 days". A length beside a whole week or a range is left unused."""
    if len(stretches) > 1 or (
        stretches and len(stretches[0].days) > 1 and not _starts(reading, stretches[0])
    ):
        reading.take("ahead.7")  # 来週の週間予測
        return None
    for token in reading.tokens:
        if token in reading.taken:
            continue
        if token.has("amount") and token.value.unit == DAYS:
            length = reading.amount(token).value
            if length < 1 or length % 1 or length > LONGEST:
                raise Refusal("language.too_many_days", most=LONGEST)
            return int(length)
        if days := token.kind("ahead"):
            reading.use(token)
            return int(days)
    return None


def _starts(reading: Reading, stretch: _Stretch) -> bool:
    """Whether a week is named only as a starting point: 来週から2週間."""
    marked = reading.beside(stretch.first, -1, "since") or reading.beside(
        stretch.last, 1, "since_after"
    )
    return stretch.first is stretch.last and marked is not None
