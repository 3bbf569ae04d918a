"""Forecasts and plans."""

import datetime as dt
from dataclasses import replace
from typing import TypeVar

from bot.language.commands import Accuracy, Deliveries, Forecast, Plan, Question, WhatIf, Why
from bot.language.dates import take_dates
from bot.language.grammar.limits import take_left_out, take_limits
from bot.language.pairing import pairs
from bot.language.reading import Reading
from engine.amounts import PERCENT
from storage.notes import Refusal

Q = TypeVar("Q", bound=Question)
_PAST = r"\bwhy (were|was|did)\b(?! (you|the (plan|forecast)))|(多|少な|高|低|売れな)かった|売れた"


def with_scope(reading: Reading, base: Q, backwards: bool = False) -> Q:
    """Takes what every question may have: days, a shop and a model."""
    shop = reading.take_shop()
    return replace(
        base,
        shop=base.shop if shop is None else shop,
        dates=take_dates(reading, backwards) or base.dates,
        model=reading.take_kind("model") or base.model,
    )


def forecast(reading: Reading, base: Forecast) -> Forecast:
    reading.take("forecast", "in_total", "all_shops")
    base = with_scope(reading, base)
    if reading.open_ended:
        base = replace(base, dates=tuple(base.dates[0] + dt.timedelta(days=n) for n in range(7)))
    for pair in pairs(reading, reading.find("sure")):
        amount = reading.amount(pair.amount)
        if amount.unit != PERCENT or not 50 <= amount.value <= 99:
            raise Refusal("forecast.bad_certainty")
        reading.use(pair.subject)
        base = replace(base, sure=amount.value / 100)
    without = take_left_out(reading)
    return replace(base, without=base.without + without, items=reading.take_items() or base.items)


def why(reading: Reading, last: Question | None) -> Why:
    """With nothing else, it is about the last question."""
    reading.take("why", "forecast", "plan", "more", "less", "extent")
    last = last.after if isinstance(last, WhatIf) else last
    base = Why(shop=last.shop, dates=last.dates, items=last.items) if last else Why()
    base = replace(
        base, items=tuple(n for n in base.items if n not in reading.catalogue.ingredients)
    )
    base = with_scope(reading, base, backwards=bool(reading.says(_PAST)))
    reading.use(*(token for token in reading.find("amount") if token.value.value >= 0))  # "why 42?"
    return replace(base, items=reading.take_items() or base.items)


def accuracy(reading: Reading, base: Accuracy) -> Accuracy:
    reading.take(
        "accuracy", "all_shops", "forecast", "plan", "versus", "waste", "table.sales", "record.sold"
    )
    base = with_scope(reading, base, backwards=True)
    return replace(base, items=reading.take_items() or base.items)


def deliveries(reading: Reading, base: Deliveries) -> Deliveries:
    reading.take("deliveries", "all_shops", "plan")
    return replace(with_scope(reading, base), items=reading.take_items() or base.items)


def plan(reading: Reading, base: Plan, only_on: tuple[dt.date, ...] = ()) -> Plan:
    """`only_on` are the days that the message's limits are for, if not all."""
    reading.take("plan")
    curve = reading.take("curve")
    base = take_limits(
        reading,
        with_scope(
            reading, replace(base, curve=curve, central=reading.take("all_shops") or base.central)
        ),
        only_on,
    )
    if curve:
        reading.take("waste", "profit", "versus")
    for name in reading.find("item", "category"):
        reading.take_beside(name, -1, "extent")  # "only baguette"
    items = reading.take_items() or base.items
    if items and not reading.catalogue.ingredients.issuperset(items):
        items += tuple(bound.item for bound in base.bounds if bound.amount.value)
    return replace(base, items=tuple(dict.fromkeys(items)))
