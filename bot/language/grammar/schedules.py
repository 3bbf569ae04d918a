"""Schedules, accepting, details, forms and managers."""

import re

from bot.language.commands import (
    Accept,
    AddSchedule,
    Briefing,
    Managers,
    OpenForm,
    Question,
    ShowDetails,
    ShowSchedules,
    Subscribe,
    Unschedule,
)
from bot.language.dates import take_dates, take_weekdays
from bot.language.reading import Reading
from bot.language.tokens import Token, Unclear
from storage.notes import Note, Refusal

KEY = re.compile(r"#([0-9a-f]{8})\b")


def schedule(reading: Reading, _last: Question | None) -> AddSchedule | ShowSchedules | None:
    times, repeats = _times(reading), reading.find("every", "daily", "monthly")
    if not times and not (repeats and reading.find("schedule")):
        if not reading.take("schedule"):
            return None
        if reading.find("quoted"):
            raise Unclear(Note("schedules.which_time"))
        return ShowSchedules()
    leading = _weekdays_before(reading, times[0]) if times else []
    posts = leading and reading.find("cue.post", "workdays")
    if not (repeats or posts or reading.find("schedule")):
        return None
    if len(times) != 1:
        raise Unclear(Note("schedules.which_time"))
    hour, minute = times[0].value if times[0].has("time") else (int(times[0].value.value), 0)
    if hour > 23 or minute > 59:
        raise Refusal("schedules.bad_time", typed=reading.typed(times[0]))
    if 3 < hour < 12 and reading.says(r"毎晩|毎夕|(every|each) (afternoon|evening|night)"):
        hour += 12
    quoted = [
        token for token in reading.find("quoted") if not token.has("item", "shop", "category")
    ]
    timing = (
        [token for token in reading.tokens if token not in quoted]
        if quoted
        else sorted({*leading, *_timing(reading, times[0], repeats)}, key=lambda t: t.start)
    )
    when = Reading(reading.text, timing, reading.catalogue)
    monthday = _take_monthday(when)
    weekdays = take_weekdays(when) or (
        tuple(range(7)) if when.find("daily", "every") or monthday else ()
    )
    if when.take("except", "except_after"):
        weekdays = tuple(day for day in range(7) if day not in weekdays)
    if not weekdays or (len(weekdays) == 7 and when.find("ahead.7") and not when.find("daily")):
        raise Unclear(Note("schedules.which_time"))
    when.take("daily", "every", "schedule", "ahead.7")
    reading.use(times[0], *when.taken)
    if quoted:
        text = reading.take_text(quoted[0].start, quoted[0].end)
    else:
        dropped = {*timing, *reading.find("schedule", "cue.post")}
        kept = [token for token in reading.tokens if token not in dropped]
        meant = [token for token in kept if not token.droppable or token.kind("cue")]
        if not meant:
            raise Unclear(Note("schedules.which_question"))
        text = "".join(
            " " if any(t.start <= n < t.end for t in dropped) else reading.text[n]
            for n in range(meant[0].start, meant[-1].end)
        )
        reading.take_text(0, len(reading.text))
    return AddSchedule(
        text=" ".join(text.split()), weekdays=weekdays, minute=60 * hour + minute, monthday=monthday
    )


def _times(reading: Reading) -> list[Token]:
    """Times of day; failing those, the 8 of "every evening at 8"."""
    bare = [
        token
        for token in reading.find("amount")
        if token.value.unit is None and token.value.value in range(24)
        if reading.text[: token.start].lower().endswith(" at ")
    ]
    return reading.find("time") or bare * bool(reading.find("every", "daily", "monthly"))


def _weekdays_before(reading: Reading, time: Token) -> list[Token]:
    """The 火曜と木曜 of 火曜と木曜の7時, or the 月曜以外 of 月曜以外毎日7時."""
    before = reading.tokens[: reading.tokens.index(time)]
    words = ("through", "workdays", "weekend.0", "except_after", "daily", "every")
    if all(token.droppable or token.kind("weekday") or token.has(*words) for token in before):
        return [token for token in before if not token.droppable]
    return []


def _take_monthday(when: Reading) -> int | None:
    if not when.take("monthly"):
        return None
    dates = [token for token in when.find("date") if token.value.month is None]
    if len(dates) != 1 or not 1 <= dates[0].value.day <= 31 or when.family("weekday"):
        raise Unclear(Note("schedules.which_monthday"))
    when.use(*dates)
    return dates[0].value.day


def _timing(reading: Reading, time: Token, repeats: list[Token]) -> list[Token]:
    """The time, and each word of repetition with the weekdays that follow it."""
    found = {time}
    for word in repeats or [time]:
        found.add(word)
        following = reading.tokens[reading.tokens.index(word) + 1 :]
        if word.has("monthly"):
            found.update(filter(None, [reading.beside(word, 1, "date")]))
            continue
        for token in (
            [] if word.has("daily") and not reading.beside(word, 1, "except") else following
        ):
            if not (
                token.kind("weekday")
                or token.droppable
                or token.has("through", "workdays", "weekend.0", "ahead.7", "except")
            ):
                break
            found.add(token)
    return sorted(found, key=lambda token: token.start)


def unschedule(reading: Reading, _last: Question | None) -> Unschedule | None:
    whole_channel = reading.take("unsubscribe")
    if not (
        reading.take("unschedule")
        or whole_channel
        or (reading.find("schedule") and reading.take("none", "cancel", "stop"))
    ):
        return None
    reading.take("schedule", "cue.number")
    numbers = tuple(int(reading.amount(token).value) for token in reading.find("amount"))
    if not (numbers or whole_channel or reading.says(r"\ball\b|全部|すべて|全て")):
        raise Unclear(Note("schedules.which_number"))
    return Unschedule(numbers=numbers)


def subscribe(reading: Reading, _last: Question | None) -> Subscribe:
    reading.take("subscribe", "field.channel", "briefing", "set", "ahead.7")
    return Subscribe(shop=reading.take_shop())


def briefing(reading: Reading, _last: Question | None) -> Briefing:
    reading.take("briefing")
    return Briefing(shop=reading.take_shop())


def accept(reading: Reading, _last: Question | None) -> Accept | None:
    key = KEY.search(reading.text)
    if not (key or reading.find("accept")):
        return None
    change = not reading.take("accept")
    reading.take("set", "plan", "order")
    if key:
        reading.take_text(*key.span())
    return Accept(key=key[1] if key else None, change=change)


def details(reading: Reading, _last: Question | None) -> ShowDetails | None:
    """Only by itself: in "plan details" the word is filler."""
    if key := KEY.search(reading.text):
        reading.take_text(*key.span())
    reading.take("details")
    return None if reading.unused() else ShowDetails(key=key[1] if key else None)


def form(reading: Reading, _last: Question | None) -> OpenForm:
    name = reading.take_kind("form") or ""
    return OpenForm(
        name=name, shop=reading.take_shop(), dates=take_dates(reading, backwards=True)[:1]
    )


def managers(reading: Reading, _last: Question | None) -> Managers:
    users = list(re.finditer(r"@([UW][A-Z0-9]{2,})", reading.text))
    for user in users:
        reading.take_text(*user.span())
    members = reading.take("member")
    reading.take("manager", "set")
    return Managers(
        users=tuple(user[1] for user in users), remove=reading.take("none", "not"), members=members
    )
