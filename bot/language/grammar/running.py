"""Schedules, accepting, forms and managers."""

import re

from bot.language.commands import (
    Accept,
    AddSchedule,
    Briefing,
    Managers,
    OpenForm,
    Question,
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
    times, repeats = reading.find("time"), reading.find("every", "daily")
    if not times and not (repeats and reading.find("schedule")):
        if not reading.take("schedule"):
            return None
        if reading.find("quoted"):
            raise Unclear(Note("schedules.which_time"))
        return ShowSchedules()
    if not repeats and not reading.find("schedule"):
        return None
    if len(times) != 1:
        raise Unclear(Note("schedules.which_time"))
    hour, minute = times[0].value
    if hour > 23 or minute > 59:
        raise Refusal("schedules.bad_time", typed=reading.typed(times[0]))
    quoted = [
        token for token in reading.find("quoted") if not token.has("item", "shop", "category")
    ]
    timing = (
        [token for token in reading.tokens if token not in quoted]
        if quoted
        else _timing(reading, times[0], repeats)
    )
    when = Reading(reading.text, timing, reading.context)
    weekdays = take_weekdays(when) or (tuple(range(7)) if when.find("daily", "every") else ())
    if not weekdays or (len(weekdays) == 7 and when.find("ahead.7") and not when.find("daily")):
        raise Unclear(Note("schedules.which_time"))
    when.take("time", "daily", "every", "schedule", "ahead.7")
    reading.use(*when.taken)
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
    return AddSchedule(text=" ".join(text.split()), weekdays=weekdays, minute=60 * hour + minute)


def _timing(reading: Reading, time: Token, repeats: list[Token]) -> list[Token]:
    """The time, and each word of repetition with the weekdays that follow it."""
    found = {time}
    for word in repeats or [time]:
        found.add(word)
        for token in [] if word.has("daily") else reading.tokens[reading.tokens.index(word) + 1 :]:
            if not (
                token.kind("weekday")
                or token.droppable
                or token.has("through", "workdays", "weekend.0", "ahead.7")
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
    if not numbers and not whole_channel:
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


def form(reading: Reading, _last: Question | None) -> OpenForm:
    name = reading.take_kind("form") or ""
    return OpenForm(
        name=name, shop=reading.take_shop(), dates=take_dates(reading, backwards=True)[:1]
    )


def managers(reading: Reading, _last: Question | None) -> Managers:
    users = list(re.finditer(r"@([UW][A-Z0-9]{2,})", reading.text))
    for user in users:
        reading.take_text(*user.span())
    reading.take("manager", "set")
    return Managers(users=tuple(user[1] for user in users), remove=reading.take("none", "not"))
