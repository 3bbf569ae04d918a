"""What a what-if supposed, said back, so that a misreading shows."""

import math
from collections.abc import Iterator
from dataclasses import replace

from bot.commands.asking import Asking
from bot.language.commands import USUAL, Forecast, Order, Plan, Policy, Question
from engine.business.what_if import Change


def supposed_words(before: Question, after: Question, asking: Asking) -> Iterator[str]:
    say, items = asking.say, asking.business.items
    for change in after.changes:
        yield _change_words(change, asking)
    if isinstance(before, Forecast) and isinstance(after, Forecast):
        yield from (
            say("what_if.without", item=items[n].name)
            for n in after.without
            if n not in before.without
        )
    if isinstance(before, Order | Policy) and isinstance(after, Order | Policy):
        for one in (one for one in after.supposed if one not in before.supposed):
            value = (
                one.value
                if isinstance(one.value, str)
                else "+-"[one.sign < 0] * abs(one.sign) + say.typed(one.value)
            )
            text = (
                say("what_if.late", days=one.value.value)
                if one.field == "late" and not isinstance(one.value, str)
                else f"{say(f'settings.{one.field}')} {value}"
            )
            yield (
                say("what_if.for_items", text=text, items=[items[one.item].name])
                if one.item
                else text
            )
    if isinstance(before, Order) and isinstance(after, Order) and after.budget != before.budget:
        known = isinstance(after.budget, float) and math.isfinite(after.budget)
        yield (
            say("what_if.cap_budget", amount=say.money(float(after.budget or 0)))
            if known
            else say("what_if.usual_budget" if after.budget == USUAL else "what_if.no_budget")
        )
    if (
        isinstance(before, Policy)
        and isinstance(after, Policy)
        and replace(after, supposed=before.supposed, changes=before.changes) != before
    ):
        yield say("what_if.other_rule", allowed=after.stockouts)
    if isinstance(before, Plan | Order) and isinstance(after, Plan | Order):
        for bound in (bound for bound in after.bounds if bound not in before.bounds):
            key = f"what_if.make_{bound.side}" if bound.amount.value else "what_if.without"
            yield say(key, item=items[bound.item].name, amount=say.typed(bound.amount))
    if isinstance(before, Plan) and isinstance(after, Plan):
        for cap in (cap for cap in after.caps if cap not in before.caps):
            name = items[cap.item].name if cap.item else ""
            yield say(f"what_if.cap_{cap.subject}", item=name, amount=say.typed(cap.amount)).strip()
        if after.min_profit != before.min_profit:
            yield say("plan.floor", profit=after.min_profit)
        if after.least_waste != before.least_waste:
            yield say("what_if.least_waste" if after.least_waste else "what_if.most_profit")
    if after == before:
        yield say("what_if.same")


def _change_words(change: Change, asking: Asking) -> str:
    say = asking.say
    kind = (
        f"no_{change.kind}"
        if change.kind in ("rain", "promo") and not change.value
        else change.kind
    )
    text = say(f"what_if.change_{kind}", value=change.value, percent=100 * change.value)
    if change.items:
        text = say(
            "what_if.for_items",
            text=text,
            items=[asking.business.items[n].name for n in change.items],
        )
    return say("what_if.on_days", text=text, days=change.dates) if change.dates else text
