"""What-ifs: which question a message changes."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from bot.language.commands import Forecast, NewItem, Order, Plan, Policy, Question, WhatIf, Why
from bot.language.dates import take_dates
from bot.language.grammar import orders, questions
from bot.language.grammar.changes import take_changes
from bot.language.grammar.limits import with_limit
from bot.language.grammar.steps import take_less_of, take_more_budget, take_steps
from bot.language.reading import Reading
from bot.language.tokens import Unclear
from engine.services.shop.wishes import Bound, Cap
from storage.notes import Note

TRIGGERS = (
    "what_if",
    "cue.if",
    "rain.0",
    "rain.3",
    "rain.10",
    "rain.30",
    "warmer",
    "colder",
    "late",
)
_AMEND: dict[type, Callable[[Reading, Any], Any]] = {
    Forecast: questions.forecast,
    Plan: questions.plan,
    Order: orders.order,
    Policy: orders.policy,
}
_ASKS_WHAT_TO_DO = re.compile(r"(たら|だら|れば|けば|えば)(いい|良い|よい|よろしい)")


def what_if(reading: Reading, last: Question | None) -> WhatIf | None:
    """A new what-if starts from the unchanged question, unless it begins with "and"."""
    if isinstance(last, NewItem) and not reading.find("plan", "order", *TRIGGERS[2:]):
        return None  # a follow-up on the launch
    if re.search(r"\ban order (for|of)\b|注文が(入|あ)", reading.text, re.I):
        raise Unclear(Note("what_if.an_order"))
    said = reading.take("what_if")
    adds = reading.take("as_well") or bool(
        re.match(r"(and|also|plus)\b|あと|それと", reading.text, re.I)
    )
    before, after = (
        (last.before, last.after if adds else last.before)
        if isinstance(last, WhatIf)
        else (last, last)
    )
    reading.take("happen")
    terms = tuple(orders.take_terms(reading))
    shop, dates = reading.take_shop(), take_dates(reading)
    ordering = isinstance(before, Order) or bool(reading.find("order"))
    steps = tuple(take_steps(reading, ordering))
    more_budget = take_more_budget(reading) if ordering else None
    changes, caps = tuple(take_changes(reading)), tuple(take_less_of(reading))
    supposes = bool(changes or caps or terms or steps or more_budget)
    if not (said or supposes) and (
        reading.find("plan", "forecast", "order", "policy") or _ASKS_WHAT_TO_DO.search(reading.text)
    ):
        return None
    kind = _kind(reading, before, caps, bool(terms))
    kind = (Order if ordering else Plan) if steps else kind
    before, after = (_as(kind, question) for question in (before, after))
    stated = any(
        token.has("amount", "except", "except_after", "least_waste", "budget")
        for token in reading.unused()
    )
    # Some of the last question's days keep the others beside them.
    within = set(dates) < set(before.dates) and (changes or (kind is Plan and (caps or stated)))
    within = within or (
        kind is Order and changes and not before.dates and not _names_a_period(reading)
    )
    only_on, dates = (dates, ()) if within else ((), dates)
    scope: dict[str, Any] = {"shop": shop or before.shop, "dates": dates or before.dates}
    before, after = replace(before, **scope), replace(after, **scope)
    changes = tuple(replace(change, dates=only_on) for change in changes)
    slots = {(c.kind, c.items, c.dates): c for c in (*after.changes, *changes)}
    after = replace(after, changes=tuple(slots.values()))
    if kind is Plan:
        after = questions.plan(reading, replace(after, steps=after.steps + steps), only_on)
        for cap in caps:
            after = with_limit(after, replace(cap, dates=only_on))
        _check_made(reading, set(after.bounds) - set(before.bounds))
    else:
        after = _AMEND[kind](reading, after)
    if isinstance(after, Order):
        more_budget = more_budget or after.more_budget
        after = replace(after, steps=after.steps + steps, more_budget=more_budget)
    if terms and isinstance(after, Order | Policy):
        scope = {"items": (terms[0].item,)} if kind is Policy and terms[0].item else {}
        after = replace(after, supposed=(*after.supposed, *terms), **scope)
    if not (supposes or stated):
        if said and not reading.unused():
            raise Unclear(Note("what_if.which"))
        if not said:
            return None
    after = _with_what_it_changes(after)
    return WhatIf(before=replace(before, items=after.items, model=after.model), after=after)


def _names_a_period(reading: Reading) -> bool:
    """Whether a what-if's days are those to order for, and not those of its change."""
    return bool(reading.says(r"\border(ing)? for\b|分[のを]?(発注|注文)"))


def _check_made(reading: Reading, bounds: set[Bound]) -> None:
    sells = reading.says(r"\bsells?\b|売れ(たら|る)") and not reading.find("cue.plan")
    if sells and any(bound.amount.value for bound in bounds):
        raise Unclear(Note("what_if.sell_or_make"))


def _with_what_it_changes(question: Any) -> Any:
    """A question about some items takes in the others that the what-if is about."""
    if not question.items or isinstance(question, Policy):
        return question
    named = [
        n
        for change in (*question.changes, *getattr(question, "steps", ()))
        if not getattr(change, "kind", "").startswith("cost")
        for n in change.items
    ]
    named += [
        b.item for b in (*getattr(question, "bounds", ()), *getattr(question, "supposed", ()))
    ]
    return replace(question, items=tuple(dict.fromkeys(filter(None, (*question.items, *named)))))


def follow_up(reading: Reading, last: WhatIf) -> WhatIf:
    """Other days or items, under the same supposition."""
    after = _AMEND[type(last.after)](reading, last.after)
    if after.dates != last.after.dates:
        after = replace(after, changes=tuple(replace(change, dates=()) for change in after.changes))
    scope = {name: getattr(after, name) for name in ("shop", "dates", "items", "model")}
    return WhatIf(before=replace(last.before, **scope), after=after)


def _kind(reading: Reading, last: Question | None, caps: tuple[Cap, ...], terms: bool) -> type:
    if reading.find("policy") or (
        isinstance(last, Policy) and not reading.find("plan", "forecast", "budget")
    ):
        return Policy
    if (
        terms
        or reading.find("order")
        or (reading.find("budget") and not (isinstance(last, Plan) or reading.find("plan")))
    ):
        return Order
    if isinstance(last, Order) and not (caps or reading.find("plan", "forecast", "cue.plan")):
        return Order
    if caps or reading.find("plan", "amount", "least_waste"):
        return Plan
    if reading.find("forecast") or (reading.find("cue.count") and reading.find("cue.forecast")):
        return Forecast
    return Plan if last is None or isinstance(last, Plan) or reading.find("cue.plan") else Forecast


def _as(kind: type, question: Question | None) -> Any:
    if isinstance(question, kind):
        return question
    if not isinstance(question, Forecast | Plan | Why) or kind in (Order, Policy):
        return kind(shop=question and question.shop)
    return kind(
        shop=question.shop, dates=question.dates, items=() if kind is Plan else question.items
    )
