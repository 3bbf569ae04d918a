"""A plan's limits: on ingredients, waste, money and pieces, and on each item's quantity."""

import datetime as dt
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from bot.language.commands import Plan
from bot.language.dates import own_days
from bot.language.pairing import Pair, listed_with, pairs, take_side
from bot.language.reading import Reading
from bot.language.tokens import Token, Unclear
from engine.amounts import MONEY, Amount
from engine.services.shop.wishes import Bound, Cap
from storage.notes import Note, Refusal
from storage.units import find_unit

_Days = tuple[dt.date, ...]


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


def take_limits(reading: Reading, base: Plan, only_on: _Days = ()) -> Plan:
    """A new limit replaces an earlier one on the same thing."""
    days = own_days(reading, reading.find("amount"))
    new: list[Cap | Bound] = [
        Bound(item, "exactly", Amount(0), only_on) for item in take_left_out(reading)
    ]
    aims = reading.find("least_waste")
    base = replace(base, least_waste=reading.take("least_waste") or base.least_waste)
    if reading.take("cue.most_profit"):
        base = replace(base, least_waste=False)
    found = pairs(reading, reading.find("item", "category", "waste", "profit", "budget"))
    reading.use(*(token for pair in found for token in (pair.subject, pair.amount)))
    for pair in found:
        if pair.subject.has("profit"):
            take_side(reading, pair, ["least"])
            base = replace(base, min_profit=money(reading, pair.amount))
        else:
            on = days.get(pair.amount, only_on)
            new += [replace(limit, dates=on) for limit in _limits(reading, pair)]
    for token in reading.find("amount"):
        if _is_pieces(token.value) and _take_most(reading, token):
            new.append(Cap("make", None, reading.amount(token), dates=days.get(token, only_on)))
    # Waste by weight is of the one ingredient that this message limits, whatever follow-ups add.
    weighed = reading.catalogue.weighed & {c.item for c in new if isinstance(c, Cap)}
    at_issue = min(weighed) if len(weighed) == 1 else None
    for word in aims:
        waste_of = _ingredient_beside(reading, word, word) or base.waste_of or at_issue
        base = replace(base, waste_of=waste_of)
    for number, limit in enumerate(new):
        if any(_replaces(limit, other) and limit != other for other in new[:number]):
            raise Unclear(Note("plan.two_figures"))
        base = with_limit(base, _weighing(limit, at_issue, base.caps))
    return replace(base, in_total=reading.take("in_total") or base.in_total)


def with_limit(base: Plan, new: Cap | Bound) -> Plan:
    if isinstance(new, Cap):
        return replace(base, caps=(*(old for old in base.caps if not _replaces(new, old)), new))
    return replace(base, bounds=(*(old for old in base.bounds if not _replaces(new, old)), new))


def _replaces(new: Cap | Bound, old: Cap | Bound) -> bool:
    if new.dates not in ((), old.dates):
        return False
    if isinstance(new, Cap) and isinstance(old, Cap):
        same = (old.subject, old.among) == (new.subject, new.among)
        return same and new.item in (old.item, None)
    if isinstance(new, Bound) and isinstance(old, Bound):
        return old.item == new.item and {old.side, new.side} != {"least", "most"}
    return False


def _weighing(limit: Cap | Bound, at_issue: int | None, earlier: Sequence[Cap]) -> Cap | Bound:
    if not (isinstance(limit, Cap) and limit.subject == "waste" and limit.item is None):
        return limit
    unit = find_unit(limit.amount.unit)
    if not unit or unit.measures != "weight":
        return limit
    return replace(limit, item=next((c.item for c in earlier if c.subject == "waste"), at_issue))


def _limits(reading: Reading, pair: Pair) -> Iterator[Cap | Bound]:
    subject, amount = pair.subject, reading.amount(pair.amount)
    if subject.has("budget"):
        yield Cap("budget", None, Amount(money(reading, pair.amount), MONEY))
    elif subject.has("waste"):
        yield Cap("waste", _ingredient_beside(reading, subject, pair.amount), amount)
    elif reading.catalogue.ingredients.issuperset(reading.items_of(subject)):
        yield Cap("use", reading.items_of(subject)[0], amount)
    else:
        yield from _quantities(reading, pair)
        return
    take_side(reading, pair, ["most"])


def _quantities(reading: Reading, pair: Pair) -> Iterator[Cap | Bound]:
    """One item's, or those of several: each, or together."""
    subject, amount = pair.subject, pair.amount.value
    names = [
        name
        for name in listed_with(reading, subject)
        if name is subject or name not in reading.taken
        if (name.start < pair.amount.start) == (subject.start < pair.amount.start)
    ]
    items = tuple(item for name in names for item in reading.items_of(name))
    if len(items) > 1 and not reading.says(r"\beach\b(?! day)|ずつ|づつ|各|それぞれ"):
        together = reading.take("in_total") or len(names) == 1
        if not (together and _is_pieces(amount) and _take_most(reading, pair.amount)):
            raise Unclear(Note("plan.each_or_together"))
        yield Cap("make", None, amount, among=items)
    elif ends := _range_around(reading, pair.amount):
        least, top = ends
        yield from (Bound(item, "least", least) for item in items)
        yield from (Bound(item, "most", top) for item in items)
    else:
        side = take_side(reading, pair, ["exactly", "most", "least"])
        yield from (Bound(item, side, amount) for item in items)


def _range_around(reading: Reading, token: Token) -> tuple[Amount, Amount] | None:
    """30〜35個, or "between 30 and 35", from either of its ends."""
    for other in reading.find("amount"):
        low, high = sorted((token, other), key=lambda end: end.start)
        link = reading.text[low.end : high.start + (high.value.value < 0)]
        between = reading.text[: low.start].lower().endswith("between ") and link == " and "
        if between or re.fullmatch(" ?([-~〜–]|to|から) ?", link):
            reading.use(other)
            reading.take("since", "through", "since_after", "until_after")
            top = replace(high.value, value=abs(high.value.value))
            return low.value if low.value.unit else replace(top, value=low.value.value), top
    return None


def _is_pieces(amount: Amount) -> bool:
    unit = find_unit(amount.unit)
    return amount.unit is None or bool(unit and unit.measures == "count")


def _take_most(reading: Reading, token: Token) -> bool:
    return reading.take_beside(token, -1, "most.before") | reading.take_beside(
        token, 1, "most.after"
    )


def _ingredient_beside(reading: Reading, word: Token, amount: Token) -> int | None:
    """The flour of "flour waste under 300g" or "waste under 300g of flour"."""
    for token in (reading.beside(word, -1, "item"), reading.beside(amount, 1, "item")):
        if token and any(named.id in reading.catalogue.ingredients for named in token.value):
            return reading.item(token)
    return None


def money(reading: Reading, token: Token) -> float:
    amount = reading.amount(token)
    if amount.unit not in (None, MONEY):
        raise Refusal("language.not_money", typed=reading.typed(token))
    return amount.value
