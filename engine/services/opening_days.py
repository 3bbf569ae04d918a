"""The days on which shops are open and closed."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from engine.days import each_day
from engine.services.shop.business import Business
from engine.services.shop.edits import Edit, editing
from storage.history import save_opening
from storage.notes import Note
from storage.tables import Opening, Shop

_COMING = dt.timedelta(days=60)
_LONG_CLOSURE = 14  # days


@dataclass(frozen=True)
class OpeningRule:
    open: bool
    dates: Sequence[dt.date] = ()
    weekdays: Sequence[int] = ()
    nths: Sequence[int] = ()  # which of those weekdays in each month; -1 is the last
    holidays: bool = False
    since: dt.date | None = None  # when a repeating rule starts


@dataclass(frozen=True)
class OpeningChange:
    rules: list[OpeningRule]  # those given, and any that follows from them
    closed_with_sales: list[dt.date]


@dataclass(frozen=True)
class MonthlyDay:
    nth: int  # -1 is the last
    weekday: int


@dataclass(frozen=True)
class Closures:
    """A shop's regular closing days, and the exceptions of the next two months."""

    weekdays: list[int]
    monthly: list[MonthlyDay]
    holidays: bool
    also_closed: list[dt.date]
    also_open: list[dt.date]


def set_opening_days(
    business: Business,
    edit: Edit,
    shops: Sequence[Shop],
    rules: Sequence[OpeningRule],
    only: bool = False,
) -> OpeningChange:
    """Where rules clash, the first wins. With `only`, its weekdays replace the weekly closures."""
    rules = list(rules)
    if only:
        reopened = {day for shop in shops for day in _closing_weekdays(business, shop)}
        if not rules[0].nths:
            reopened -= set(rules[0].weekdays)
        if reopened:
            rules.append(OpeningRule(open=True, weekdays=sorted(reopened), since=rules[0].since))
    closed = {day for rule in rules if not rule.open for day in rule.dates}
    if len(closed) >= _LONG_CLOSURE:
        edit.ask_first(Note("confirm.closed", count=len(closed), days=sorted(closed)))
    if any(len(rule.weekdays) == 7 and not rule.open for rule in rules):
        edit.ask_first(Note("confirm.always_closed"))
    with editing(business, edit) as session:
        for shop in shops:
            for rule in reversed(rules):
                for row in _rows(shop, rule):
                    save_opening(session, row)
    traded = {day for shop in shops for day in business.opening(shop).traded}
    return OpeningChange(rules, sorted(traded & closed))


def closures(business: Business, shop: Shop) -> Closures:
    opening = business.opening(shop)
    weekly = _closing_weekdays(business, shop)
    coming = each_day(business.today, business.today + _COMING)
    return Closures(
        weekdays=weekly,
        monthly=[
            MonthlyDay(nth, weekday)
            for (nth, weekday), is_open in opening.monthly.items()
            if not is_open
        ],
        holidays=opening.holidays is False,
        also_closed=[d for d in coming if not opening.is_open(d) and d.weekday() not in weekly],
        also_open=[d for d in coming if opening.is_open(d) and d.weekday() in weekly],
    )


def closed_among(business: Business, shop: Shop, dates: Sequence[dt.date]) -> list[dt.date]:
    opening = business.opening(shop)
    return [day for day in dates if not opening.is_open(day)]


def _closing_weekdays(business: Business, shop: Shop) -> list[int]:
    opening = business.opening(shop)
    return [n for n in range(7) if not opening.weekdays.get(n, n not in opening.quiet_weekdays)]


def _rows(shop: Shop, rule: OpeningRule) -> Iterator[Opening]:
    for date in rule.dates:
        yield Opening(shop_id=shop.id, open=rule.open, date=date)
    for weekday in rule.weekdays:
        for nth in rule.nths or (None,):
            yield Opening(
                shop_id=shop.id, open=rule.open, weekday=weekday, nth=nth, since=rule.since
            )
    if rule.holidays:
        yield Opening(shop_id=shop.id, open=rule.open, holidays=True, since=rule.since)
