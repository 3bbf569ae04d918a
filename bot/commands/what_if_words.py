"""What a what-if supposed, said back, so that a misreading shows."""

import datetime as dt
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from bot.commands.context import Context
from bot.language.commands import Forecast, Order, Plan, Policy, Question
from engine.services.shop.suppositions import Supposition
from engine.services.shop.wishes import USUAL
from storage.weekdays import parse_weekdays


def supposed_words(before: Question, after: Question, context: Context) -> Iterator[str]:
    say, items = context.say, context.business.items
    for change in after.changes:
        yield _change_words(change, context)
    if isinstance(before, Forecast) and isinstance(after, Forecast):
        yield from (
            say("what_if.without", item=items[n].name)
            for n in after.without
            if n not in before.without
        )
    if isinstance(before, Order | Policy) and isinstance(after, Order | Policy):
        for one in (one for one in after.supposed if one not in before.supposed):
            if isinstance(one.value, str):
                days = [say.weekday(day) for day in parse_weekdays(one.value)]
                text = say(
                    "what_if.order_days", days=days if len(days) < 7 else [say("common.every_day")]
                )
            elif one.field == "late":
                text = say("what_if.late", days=one.value.value)
            else:
                sign = "+-"[one.sign < 0] * abs(one.sign)
                text = f"{say(f'settings.{one.field}')} {sign}{say.typed(one.value)}"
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
            text = say(key, item=items[bound.item].name, amount=say.typed(bound.amount))
            yield _narrowed(text, (), bound.dates, context)
        for step in after.steps:
            amount = "+" * (step.amount.value > 0) + say.typed(step.amount)
            yield _narrowed(say("what_if.step", amount=amount), step.items, (), context)
    if isinstance(before, Plan) and isinstance(after, Plan):
        for cap in (cap for cap in after.caps if cap not in before.caps):
            name = items[cap.item].name if cap.item else ""
            key = (
                f"what_if.cap_{cap.subject}"
                if cap.amount.value or not name or cap.subject == "waste"
                else "what_if.without"
            )
            text = say(key, item=name, amount=say.typed(cap.amount)).strip()
            yield _narrowed(text, cap.among, cap.dates, context)
        if after.min_profit != before.min_profit:
            yield say("plan.floor", profit=after.min_profit)
        if after.least_waste != before.least_waste:
            yield say("what_if.least_waste" if after.least_waste else "what_if.most_profit")
    if after == before:
        yield say("what_if.same")


def _change_words(change: Supposition, context: Context) -> str:
    say = context.say
    kind = (
        f"no_{change.kind}"
        if change.kind in ("rain", "promo") and not change.value
        else change.kind
    )
    text = say(f"what_if.change_{kind}", value=change.value, percent=100 * change.value)
    return _narrowed(text, change.items, change.dates, context)


def _narrowed(text: str, items: Sequence[int], dates: Sequence[dt.date], context: Context) -> str:
    if items:
        names = [context.business.items[item].name for item in items]
        text = context.say("what_if.for_items", text=text, items=names)
    return context.say("what_if.on_days", text=text, days=dates) if dates else text
