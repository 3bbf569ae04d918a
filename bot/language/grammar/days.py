"""Opening days and events."""

import re
from dataclasses import replace

from bot.language.commands import Question, SetEvent, SetOpening, ShowDays
from bot.language.dates import take_dates, take_start, take_weekdays
from bot.language.reading import Reading
from bot.language.tokens import Unclear
from storage.notes import Note

_NTHS = {
    1: "first|1st|1|一",
    2: "second|2nd|2|二",
    3: "third|3rd|3|三",
    4: "fourth|4th|4|四",
    5: "fifth|5th|5|五",
    -1: "last|最終",
}
_ANY = "|".join(_NTHS.values())
_NTH = re.compile(rf"(?:第|\b(?=[a-z]|\d[a-z])|(?=最終))(?:第?(?:{_ANY})(?:[・、と,& ]|and)*)+$")
_MONTHLY = r"毎月|\b(of|in) (the|each|every) month\b"
# Old days, then new ones; but "instead of" has the old ones last.
_MOVES = r"(?:を|から)(?=.+に(?:変更|変え|ずら|移|振替|振り替))|の代わりに|\binstead of\b"


def opening(reading: Reading, _last: Question | None) -> SetOpening | ShowDays | None:
    shop, words = reading.take_shop(), reading.find("closed", "open")
    if reading.find("cue.asking") or reading.says(r"\?|[はが]いつ|は$"):  # must not close the shop
        reading.take("closed", "open", "when", "every")
        return ShowDays(shop=shop, dates=take_dates(reading))
    if reading.says(r"(?<!good )\b(morning|afternoon|evening)s?\b(?!,)|朝|午前|午後|夕方"):
        raise Unclear(Note("settings.whole_days_only"))
    weekly = bool(reading.find("every") or reading.says("定休|closing days?"))
    end, moves = len(reading.text), reading.says(r"^(move|change|switch)\b") or reading.says(_MOVES)
    reading.take("set", "move")
    pivot = reading.says(_MOVES) or reading.says(r"(?<=\w )to\b") if moves else None
    if other := next((word for word in words if word.has("open") != words[0].has("open")), None):
        at = other.start if reading.typed(other).isascii() else words[0].end
        first = _days(reading.part(0, at), weekly)
        second = _days(reading.part(at, end), weekly)
        return first and second and replace(first, also=second, shop=shop)
    if not pivot:
        found = _days(reading, weekly)
        if found is None and not reading.unused():
            raise Unclear(Note("settings.which_days"))
        return found and replace(found, shop=shop)
    is_open = words[0].has("open")
    reading.take("closed", "open", "every", "since")
    reading.take_text(*pivot.span())
    parts = [reading.part(0, pivot.start()), reading.part(pivot.end(), end)]
    old, new = (_days(part, weekly) for part in parts[:: -1 if "instead" in pivot[0] else 1])
    if new is None:
        raise Unclear(Note("settings.which_days"))
    only = old is None and not is_open and bool(new.weekdays)
    return replace(
        new, open=is_open, only=only, also=old and replace(old, open=not is_open), shop=shop
    )


def _days(reading: Reading, weekly: bool) -> SetOpening | None:
    is_open = not reading.find("closed")
    words = reading.find("closed", "open")
    reading.use(*words)
    undone = reading.take("none", "cancel", "undo") or any(
        reading.take_beside(word, -1 if reading.typed(word).isascii() else 1, "not")
        for word in words
    )
    found = SetOpening(open=is_open != undone, holidays=reading.take("holidays"))
    nths = _take_nths(reading)
    if nths or found.holidays or (weekly and reading.family("weekday")):
        found = replace(found, since=take_start(reading))
    if nths or (weekly and not reading.find("date")):
        found = replace(found, weekdays=take_weekdays(reading), nths=nths)
    if found.weekdays or found.holidays:
        reading.take("every")
    found = replace(found, dates=take_dates(reading))
    if reading.open_ended:
        raise Unclear(Note("settings.which_days"))
    return found if found.dates or found.weekdays or found.holidays else None


def _take_nths(reading: Reading) -> tuple[int, ...]:
    """第1・第3水曜, or "the second Tuesday of the month"."""
    weekdays, monthly = reading.family("weekday"), reading.says(_MONTHLY)
    match = weekdays and _NTH.search(reading.text[: weekdays[0].start].lower())
    if not match or not (monthly or reading.find("every") or not match[0].isascii()):
        return ()
    if len(weekdays) > 1:
        raise Unclear(Note("settings.one_weekday"))
    for span in filter(None, [match, monthly]):
        reading.take_text(*span.span())
    return tuple(nth for nth, words in _NTHS.items() if re.search(words, match[0]))


def event(reading: Reading, _last: Question | None) -> SetEvent | ShowDays | None:
    if reading.find("forecast", "plan", "what_if"):
        return None
    words, shop, dates = reading.find("event"), reading.take_shop(), take_dates(reading)
    is_a_list = reading.says(r"^(list |show )?events\b") and not reading.find(
        "unknown", "none", "cancel"
    )
    if is_a_list or reading.says(r"\?|一覧"):
        reading.use(*words)
        return ShowDays(shop=shop, dates=dates, events=True)
    if not dates:
        raise Unclear(Note("settings.event_days"))
    reading.take("set")
    if reading.take("none", "cancel", "undo", "stop"):
        reading.take_text(0, len(reading.text))  # a day has one event, so its name adds nothing
        return SetEvent(dates=dates, name=None, shop=shop)
    reading.use(*(word for word in words if not word.has("occasion")))
    name = reading.take_rest() or reading.typed(words[0])
    return SetEvent(dates=dates, name=name, shop=shop)
