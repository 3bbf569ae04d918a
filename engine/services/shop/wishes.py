"""What a message asks of a plan, an order or a record, beyond what the shop has set."""

import datetime as dt
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from engine.amounts import MONEY, PERCENT, Amount, in_own_unit
from engine.services.shop.business import Business
from engine.services.shop.limits import Gauge, ingredient_at_issue
from storage.notes import Note
from storage.units import convert, find_unit

USUAL = "usual"  # as a budget: the cost of an average week's sales
How = Literal["add", "remove", "replace"] | None  # what to do with a figure that is already there


@dataclass(frozen=True)
class Cap:
    """An upper limit on an ingredient's use, on waste, on costs, or on the pieces made."""

    subject: Literal["use", "waste", "budget", "make"]
    item: int | None  # the ingredient, if one was named
    amount: Amount
    relative: bool = False  # the amount is how much more, or less
    dates: tuple[dt.date, ...] = ()  # if it is for only some of the days
    among: tuple[int, ...] = ()  # the items whose pieces count, if not all


@dataclass(frozen=True)
class Bound:
    """How many of one item to make."""

    item: int
    side: Literal["least", "most", "exactly"]
    amount: Amount
    dates: tuple[dt.date, ...] = ()


@dataclass(frozen=True)
class Step:
    """So many more, or fewer, than the unchanged question's answer has."""

    items: tuple[int, ...]  # empty for all
    amount: Amount


@dataclass(frozen=True)
class Supposed:
    """Another value for a column of the items table, or `late` for a late delivery."""

    field: str
    value: Amount | str
    item: int | None = None  # None for all
    sign: int = 0  # ±1 where the amount is how much more or less


@dataclass(frozen=True)
class Entry:
    """One figure to record."""

    item: int
    field: str
    amount: Amount | None = None
    dates: tuple[dt.date, ...] = ()  # its own, where the message has figures for different days
    minute: int | None = None  # of the day, at which it sold out
    discount: float | None = None  # of a promotion, as a share of the price
    arrives: dt.date | None = None  # of an order, where the message says so outright


@dataclass(frozen=True)
class QuantityRange:
    least: float | None = None
    most: float | None = None


@dataclass(frozen=True)
class Wishes:
    limits: Mapping[Gauge, float] = field(default_factory=dict)
    bounds: Mapping[int, QuantityRange] = field(default_factory=dict)
    least: Gauge | None = None  # what to keep lowest, in place of seeking the most profit
    min_profit: float | None = None
    in_total: bool = False  # the limits and the floor are for all the days together
    by_day: Mapping[dt.date, "Wishes"] = field(default_factory=dict)  # more for single days

    def bounds_of(self, item: int, day: dt.date) -> QuantityRange:
        usual = self.bounds.get(item, QuantityRange())
        return self.by_day.get(day, self).bounds.get(item, usual)

    @property
    def has_quantities(self) -> bool:
        return bool(self.bounds) or any(own.bounds for own in self.by_day.values())


def wishes_of(business: Business, caps: Sequence[Cap], bounds: Sequence[Bound]) -> Wishes:
    def on(day: dt.date | None) -> Wishes:
        return Wishes(
            dict(gauged(business, cap) for cap in caps if day in (cap.dates or [None])),
            _ranges(business, (bound for bound in bounds if day in (bound.dates or [None]))),
        )

    days = {day for cap in caps for day in cap.dates} | {d for bound in bounds for d in bound.dates}
    usual = on(None)
    return Wishes(usual.limits, usual.bounds, by_day={day: on(day) for day in days})


def _ranges(business: Business, bounds: Iterable[Bound]) -> dict[int, QuantityRange]:
    ranges: dict[int, QuantityRange] = {}
    for bound in bounds:
        value = in_own_unit(bound.amount, business.items[bound.item])
        old = ranges.get(bound.item, QuantityRange())
        ranges[bound.item] = QuantityRange(
            old.least if bound.side == "most" else value,
            old.most if bound.side == "least" else value,
        )
    return ranges


def gauged(business: Business, cap: Cap) -> tuple[Gauge, float]:
    """What a limit is on, and its size in that gauge's unit."""
    amount, unit = cap.amount, find_unit(cap.amount.unit)
    if cap.subject in ("budget", "make"):
        return Gauge(cap.subject, among=cap.among), amount.value
    if cap.item is not None:
        return Gauge(cap.subject, cap.item), in_own_unit(amount, business.items[cap.item])
    if amount.unit == MONEY:
        return Gauge("retail"), amount.value
    if amount.unit == PERCENT:
        return Gauge("share"), amount.value / 100
    if amount.value == 0 or (unit and unit.measures == "count"):
        return Gauge("pieces"), amount.value
    if ingredient := ingredient_at_issue(business):
        return Gauge("waste", ingredient), in_own_unit(amount, business.items[ingredient])
    return Gauge("weight"), convert(amount.value, amount.unit, Note("plan.waste"), "g")
