"""Forecasts and plans."""

import datetime as dt
from dataclasses import replace
from typing import TypeVar

from bot.language.amounts import MONEY, PERCENT, Amount
from bot.language.commands import Accuracy, Bound, Cap, Forecast, Plan, Question, WhatIf, Why
from bot.language.dates import take_dates
from bot.language.pairing import Pair, pairs, take_side
from bot.language.reading import Reading
from bot.language.tokens import Token
from storage.notes import Refusal

Q = TypeVar("Q", bound=Question)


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
    base = with_scope(reading, base)
    reading.use(*(token for token in reading.find("amount") if token.value.value >= 0))  # "why 42?"
    return replace(base, items=reading.take_items() or base.items)


def accuracy(reading: Reading, base: Accuracy) -> Accuracy:
    reading.take(
        "accuracy", "all_shops", "forecast", "plan", "versus", "waste", "table.sales", "record.sold"
    )
    base = with_scope(reading, base, backwards=True)
    return replace(base, items=reading.take_items() or base.items)


def plan(reading: Reading, base: Plan) -> Plan:
    reading.take("plan")
    curve = reading.take("curve")
    base = take_limits(
        reading,
        with_scope(
            reading, replace(base, curve=curve, central=reading.take("all_shops") or base.central)
        ),
    )
    if curve:
        reading.take("waste", "profit", "versus")
    return replace(base, items=reading.take_items() or base.items)


def take_left_out(reading: Reading) -> tuple[int, ...]:
    """The items in "without A and B" or AとB以外."""
    items = []
    for word in reading.find("except", "except_after"):
        step, token = (1 if word.has("except") else -1), word
        while name := reading.beside(token, step, "item"):
            if reading.beside(name, 1, "amount") and token is not word:
                break  # "without A, flour 15kg"
            reading.use(word)
            items.append(reading.item(name))
            token = name
    return tuple(items)


def take_limits(reading: Reading, base: Plan) -> Plan:
    """A new limit replaces an earlier one on the same thing."""
    for item in take_left_out(reading):
        base = _with_bound(base, Bound(item, "exactly", Amount(0)))
    for word in reading.find("least_waste"):
        reading.use(word)
        base = replace(base, least_waste=True)
    if reading.take("cue.most_profit"):
        base = replace(base, least_waste=False)
    found = pairs(reading, reading.find("item", "waste", "profit", "budget"))
    reading.use(*(token for pair in found for token in (pair.subject, pair.amount)))
    for pair in found:
        base = _with_limit(reading, base, pair)
    for word in [token for token in reading.tokens if token.has("least_waste")]:
        base = replace(base, waste_of=_ingredient_beside(reading, word, word) or base.waste_of)
    return replace(base, in_total=reading.take("in_total") or base.in_total)


def _with_limit(reading: Reading, base: Plan, pair: Pair) -> Plan:
    subject, amount = pair.subject, reading.amount(pair.amount)
    if subject.has("profit"):
        take_side(reading, pair, ["least"])
        return replace(base, min_profit=money(reading, pair.amount))
    if subject.has("budget"):
        cap = Cap("budget", None, Amount(money(reading, pair.amount), MONEY))
    elif subject.has("waste"):
        cap = Cap("waste", _ingredient_beside(reading, subject, pair.amount), amount)
    elif (item := reading.item(subject)) in reading.context.ingredients:
        cap = Cap("use", item, amount)
    else:
        side = take_side(reading, pair, ["exactly", "most", "least"])
        return _with_bound(base, Bound(item, side, amount))
    take_side(reading, pair, ["most"])
    kept = (old for old in base.caps if (old.subject, old.item) != (cap.subject, cap.item))
    return replace(base, caps=(*kept, cap))


def _with_bound(base: Plan, bound: Bound) -> Plan:
    def clashes(old: Bound) -> bool:
        return old.item == bound.item and {old.side, bound.side} != {"least", "most"}

    return replace(base, bounds=(*(old for old in base.bounds if not clashes(old)), bound))


def _ingredient_beside(reading: Reading, word: Token, amount: Token) -> int | None:
    """The flour of "flour waste under 300g" or "waste under 300g of flour"."""
    for token in (reading.beside(word, -1, "item"), reading.beside(amount, 1, "item")):
        if token and any(named.id in reading.context.ingredients for named in token.value):
            return reading.item(token)
    return None


def money(reading: Reading, token: Token) -> float:
    amount = reading.amount(token)
    if amount.unit not in (None, MONEY):
        raise Refusal("language.not_money", typed=reading.typed(token))
    return amount.value
