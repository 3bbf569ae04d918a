"""What an owner tells of the shop: usual sales, odd days, and what matters to them."""

from itertools import pairwise

from bot.language.commands import (
    Adjust,
    Ignore,
    Prefer,
    Question,
    SetHours,
    SetMadeToOrder,
    SetService,
    SetUsual,
    ShowAdjustments,
)
from bot.language.dates import take_dates, take_weekdays
from bot.language.reading import Reading
from bot.language.tokens import Option, Token, Unclear
from engine.amounts import PERCENT
from engine.services.usual import UsualFigure
from storage.notes import Note, Refusal

_LATEST_EARLY_HOUR = 7  # a shop that closes "at 2" closes in the afternoon


def usual(reading: Reading, _last: Question | None) -> SetUsual | None:
    if "?" in reading.text or reading.find("cue.count", "cue.plan", "cue.if"):
        return None
    shop, names = reading.take_shop(), reading.find("item")
    reading.take("usual", "set", "every", "daily", "record.sold")
    if names and not reading.find("amount") and reading.take("none"):
        figures = [UsualFigure(reading.item(name), None) for name in names]
        return SetUsual(figures=tuple(figures), shop=shop)
    if not reading.find("amount"):
        return None
    if not names:
        if not (unknown := reading.find("unknown")) or not reading.says("^usual |いつも|ふだん"):
            return None
        typed = reading.text[unknown[0].start : unknown[-1].end]
        option = Option(Note("catalogue.add_it"), Note("catalogue.add_message", name=typed))
        raise Unclear(Note("owner.not_an_item", name=typed), (option,))
    edges = [0, *(name.start for name in names[1:]), len(reading.text)]
    figures = []
    for name, (start, end) in zip(names, pairwise(edges), strict=True):
        own = _figures(reading.part(start, end), reading.item(name))
        if not own:
            return None
        figures += own
    return SetUsual(figures=tuple(figures), shop=shop)


def _figures(reading: Reading, item: int) -> list[UsualFigure]:
    """Weekdays go with the amount after them if they come first, else with the one before."""
    amounts = reading.find("amount")
    for token in amounts:
        if token.value.written in ("d", "day", "days", "日"):  # "40 a day" has no unit
            return []
    days = [t for t in reading.tokens if t.kind("weekday") or t.has("workdays", "weekend.0")]
    days_first = bool(days and amounts) and days[-1].start < amounts[-1].start
    inner = [t.end for t in amounts[:-1]] if days_first else [t.start for t in amounts[1:]]
    parts = (reading.part(*edges) for edges in pairwise([0, *inner, len(reading.text)]))
    figures = [
        UsualFigure(item, reading.amount(token), take_weekdays(part))
        for token, part in zip(amounts, parts, strict=False)
    ]
    given = [day for figure in figures for day in figure.weekdays or [-1]]
    if len(set(given)) < len(given):
        raise Unclear(Note("records.twice"))
    return figures


def adjust(reading: Reading, _last: Question | None) -> Adjust | ShowAdjustments | None:
    if reading.find("what_if", "plan", "order", "record.count"):
        return None
    reading.take("adjust", "forecast", "set")
    shop, share = reading.take_shop(), None
    for token in [t for t in reading.find("amount") if t.value.unit == PERCENT][:1]:
        reading.use(token)
        share = token.value.value / 100
        down, up = reading.take("less", "cheaper"), reading.take("more") or reading.find("cue.up")
        if token.value.written == "倍":
            share -= 1
        elif down and up:
            return None
        elif down:
            share = -abs(share)
        elif not up and share > 0:
            raise Unclear(Note("owner.up_or_down", typed=reading.typed(token)))
    clears = share is None and reading.take("none", "cancel")
    dates, items = take_dates(reading), reading.take_items()
    if share is None and not clears:
        if reading.find("amount"):
            raise Unclear(Note("owner.adjust_how"))
        return ShowAdjustments(shop=shop)
    if (share is not None and not dates) or reading.open_ended:
        raise Unclear(Note("owner.adjust_how"))
    return Adjust(share=share, dates=dates, items=items, shop=shop)


def ignore(reading: Reading, _last: Question | None) -> Ignore | None:
    if reading.find("plan", "order", "what_if"):
        return None
    again = reading.take("unignore", "none", "cancel")
    reading.take("ignore", "table.sales", "record.sold")
    shop, dates = reading.take_shop(), take_dates(reading, backwards=True)
    if (not dates and not reading.unused()) or reading.open_ended:
        raise Unclear(Note("owner.ignore_which"))
    return Ignore(dates=dates, ignored=not again, shop=shop) if dates else None


def hours(reading: Reading, _last: Question | None) -> SetHours | None:
    if reading.find("plan", "forecast", "what_if", "schedule") or "?" in reading.text:
        return None
    reading.take("hours", "set")
    shop, times = reading.take_shop(), reading.find("time")
    opens = closes = None
    if len(times) == 2:
        opens, closes = (_minute(reading, token) for token in times)
        reading.take_text(times[0].end, times[1].start)
        reading.take_beside(times[0], -1, "since")
        reading.take_beside(times[1], 1, "until_after")
    for token in times if len(times) == 1 else ():
        if _marked(reading, token, "since", "since_after") or reading.take("open"):
            opens = _minute(reading, token)
        elif _marked(reading, token, "through", "until_after") or reading.take("closed"):
            closes = _minute(reading, token)
    reading.take("open", "closed")
    if closes is not None and closes < max(opens or 0, _LATEST_EARLY_HOUR * 60):
        closes += 12 * 60 * ((opens or 0) < closes + 12 * 60 < 24 * 60)
    clears = not times and reading.take("none", "cancel", "usual")
    dates = take_dates(reading)
    is_whole = len(times) == 2 or (dates and (clears or opens is not None or closes is not None))
    if not is_whole or reading.open_ended:
        raise Unclear(Note("owner.hours_how"))
    return SetHours(dates=dates, opens=opens, closes=closes, shop=shop)


def _marked(reading: Reading, token: Token, before: str, after: str) -> bool:
    return reading.take_beside(token, -1, before) or reading.take_beside(token, 1, after)


def _minute(reading: Reading, token: Token) -> int:
    reading.use(token)
    hour, minute = token.value
    if hour > 29 or minute > 59:
        raise Refusal("owner.no_such_time", typed=reading.typed(token))
    return int(60 * hour + minute)


def prefer(reading: Reading, _last: Question | None) -> Prefer:
    reading.take("set")
    return Prefer(step=int(reading.take_kind("prefer") or 0), shop=reading.take_shop())


def service(reading: Reading, _last: Question | None) -> SetService | None:
    if reading.find("plan", "forecast", "what_if", "policy") or not reading.find(
        "item", "category"
    ):
        return None
    reading.take("service", "set")
    if reading.take("none"):
        return SetService(items=reading.take_items(), share=None)
    for token in reading.find("amount")[:1]:
        amount = reading.amount(token)
        if amount.unit in (None, PERCENT):
            share = amount.value if amount.value < 1 and not amount.unit else amount.value / 100
            return SetService(items=reading.take_items(), share=share)
    raise Unclear(Note("owner.bad_service"))


def made_to_order(reading: Reading, _last: Question | None) -> SetMadeToOrder | None:
    if "?" in reading.text or not reading.find("item", "category"):
        return None
    reading.take("made_to_order", "set", "yes")
    made = not reading.take("not", "none")
    return SetMadeToOrder(items=reading.take_items(), made=made)
