"""Orders and reorder rules."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace

from bot.language.commands import Adopt, Order, Policy, Question, SetBudget, SetMadeHere
from bot.language.dates import take_weekdays
from bot.language.grammar.limits import money, take_left_out
from bot.language.grammar.questions import with_scope
from bot.language.pairing import pairs, take_side
from bot.language.reading import Reading
from bot.language.tokens import Unclear
from engine.amounts import DAYS, MONEY, PERCENT, Amount
from engine.services.shop.wishes import USUAL, Bound, Supposed
from storage.notes import Note, Refusal
from storage.weekdays import write_weekdays

TERMS = (
    "late",
    "field.pack",
    "field.max_stock",
    "field.lead_days",
    "field.order_days",
    "field.min_order",
)


def order(reading: Reading, base: Order) -> Order:
    reading.take("order", "record.count", "in_total")
    if any(
        "発注" in reading.typed(token) or "order" in reading.typed(token).lower()
        for token in reading.taken
    ):
        reading.take("plan")  # 発注計画
    base = replace(base, central=reading.take("all_shops") or base.central)
    for token in reading.find("supplier")[:1]:
        base = replace(base, supplier=reading.named(token, "supplier").name)
    base = with_scope(reading, replace(base, compare=reading.take("versus", "splits")))
    if re.search(r"あと ?\d", reading.text):
        raise Unclear(Note("order.stock_or_order"))
    budget = _take_budget(reading)
    bounds = {(bound.item, bound.side): bound for bound in base.bounds}
    bounds |= {
        (item, "exactly"): Bound(item, "exactly", Amount(0)) for item in take_left_out(reading)
    }
    for pair in pairs(reading, reading.find("item")):
        item, amount = reading.item(pair.subject), reading.amount(pair.amount)
        side = take_side(reading, pair, ["exactly", "most", "least"])
        bounds[item, side] = Bound(item, side, amount)
    items = reading.take_items() or base.items
    return replace(
        base,
        items=items,
        bounds=tuple(bounds.values()),
        budget=base.budget if budget is None else budget,
    )


def made_here(reading: Reading, _last: Question | None) -> SetMadeHere | None:
    if "?" in reading.text or reading.find("cue.if"):
        return None
    made = reading.take("made_here")
    if reading.take("bought_in") and made:
        return None
    reading.take("set", "yes")
    denied = reading.take("not", "none")
    return SetMadeHere(made=made != denied, items=reading.take_items())


def _take_budget(reading: Reading) -> float | str | None:
    """Infinite for "no budget"."""
    words = reading.find("budget")
    sums = [pair.amount for pair in pairs(reading, words)]
    sums = sums or [token for token in reading.find("amount") if token.value.unit == MONEY]
    reading.use(*words)
    if sums:
        reading.take("most.before", "most.after")
        return money(reading, sums[0])
    if words and reading.take("none", "not", "except"):
        return math.inf
    if words and not reading.take("cue.usual"):
        raise Unclear(Note("order.which_budget"))
    return USUAL if words else None


def set_budget(reading: Reading, _last: Question | None) -> SetBudget | None:
    if reading.find("order", "plan", "what_if", "cue.if") and not reading.find("set"):
        return None
    if not (reading.take("set") or reading.says("に$|^予算は.+です")):
        return None
    reading.take("order", "ahead.7", "every")
    return SetBudget(shop=reading.take_shop(), budget=_take_budget(reading))


def policy(reading: Reading, base: Policy) -> Policy:
    reading.take("policy", "order", "reorder", "record.count", "cue.yearly")
    base = replace(
        base, shop=reading.take_shop() or base.shop, model=reading.take_kind("model") or base.model
    )
    topping = [token.end for token in reading.find("up_to")]  # the next step may use these up
    for pair in pairs(reading, reading.find("stockouts")):
        reading.take("stockouts", "most.before", "most.after")
        base = replace(base, stockouts=reading.amount(pair.amount).value)
    reading.take("stockouts", "run_out", "not")
    days = pairs(reading, reading.family("weekday"))
    reading.use(*(pair.subject for pair in days))
    amounts = reading.find("amount")
    is_up_to = any(0 <= token.start - end <= 1 for token in amounts for end in topping)
    levels = tuple(reading.amount(token) for token in amounts)
    if reading.take("fill_up"):
        base = replace(base, rule="fill_up", levels=(), weekdays=())
    elif levels:
        topped_up = reading.take("up_to") or is_up_to or bool(days) or len(levels) > 2
        reading.take("most.before", "most.after", "falls_below")
        rule = (
            "weekday_levels" if topped_up else "two_point" if len(levels) == 2 else "reorder_point"
        )
        if days and len(days) != len(levels):
            raise Unclear(Note("policy.which_levels"))
        weekdays = tuple(int(pair.subject.kind("weekday") or 0) for pair in days)
        base = replace(base, rule=rule, levels=levels, weekdays=weekdays)
    return replace(base, items=reading.take_items() or base.items)


def adopt(reading: Reading, last: Question | None) -> Adopt | None:
    clear = reading.take("unadopt") or not reading.take("adopt")
    dropped = reading.find("policy") and reading.take("none", "except", "cancel", "stop")
    clear = clear or bool(dropped)
    if clear and not (dropped or reading.says("unadopt|following")):
        return None
    stated = reading.find("amount", "fill_up")
    fresh = reading.find("item") or not isinstance(last, Policy)
    return Adopt(
        policy=policy(reading, last if isinstance(last, Policy) and not fresh else Policy()),
        clear=clear,
        unsure=not fresh and not stated,
    )


def take_terms(reading: Reading) -> Iterator[Supposed]:
    """A late delivery, other order days, another pack size, more storage."""
    if not reading.find(*TERMS, "order"):
        return
    on_days = reading.find("field.order_days") or (
        reading.find("order")
        and (
            reading.find("every", "daily")
            or len(reading.family("weekday")) > 1
            or (reading.family("weekday") and reading.find("extent"))
        )
    )
    names = reading.find("item")[:1] if on_days or reading.find(*TERMS) else []
    item = reading.item(names[0]) if names else None
    if reading.take("late"):
        reading.take("delivery", "record.received", "order")
        days = [t for t in reading.find("amount") if t.value.unit in (DAYS, None)][:1]
        late = reading.amount(days[0]).value if days else float(reading.take_kind("ahead") or 1)
        if late % 1 or late > 60:
            raise Refusal("language.too_many_days", most=60)
        yield Supposed("late", Amount(late), item)
    if on_days:
        reading.take("field.order_days", "every", "daily", "extent")
        yield Supposed("order_days", write_weekdays(take_weekdays(reading) or range(7)), item)
    for word in reading.find(*TERMS):
        field, amounts = word.kind("field") or "", reading.find("amount")
        times = reading.take_kind("times")
        reading.use(word)
        if not (amounts or times):
            raise Unclear(Note("settings.which_value", field=Note(f"settings.{field}")))
        amount = Amount(100 * (float(times) - 1), PERCENT) if times else reading.amount(amounts[0])
        sign = -1 if reading.take("less") else 1 if reading.take("more") or times else 0
        to_target = not times and (
            " to " in reading.text or reading.text[amounts[0].end :][:1] == "に"
        )
        yield Supposed(field, amount, item, 0 if to_target else sign)
