"""Turns a what-if's "20% less" and "10 more" into amounts, from the unchanged answer."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from bot.commands.quantities import in_own_unit
from bot.language.amounts import PERCENT, Amount
from bot.language.commands import Bound, Cap, Order, Plan, Question, Step, WhatIf
from bot.reply import Reply
from engine.services.shop.business import Business
from storage.notes import Refusal
from storage.tables import Item
from storage.units import is_measured


def with_limits(question: Question, before: Reply, business: Business) -> Question:
    """A step is from the limit if there is one, else from what was used or spent."""
    if isinstance(question, Order) and (more := question.more_budget):
        old = before.totals["budget"] or before.totals["spend"]
        step = old * more.value / 100 if more.unit == PERCENT else more.value
        return replace(question, budget=float(max(old + step, 0)))
    if not isinstance(question, Plan):
        return question

    def absolute(cap: Cap) -> Cap:
        if not cap.relative or cap.item is None:
            return cap
        item, days = business.items[cap.item], len({row["date"] for row in before.rows})
        used = before.totals["use"].get(item.name, 0.0) / (1 if question.in_total else max(days, 1))
        most = _moved(before.totals.get("limits", {}).get(item.name, used), cap.amount, item)
        if most < 0:
            raise Refusal("what_if.below_nothing", item=item.name)
        return replace(cap, amount=Amount(most, item.unit), relative=False)

    return replace(question, caps=tuple(map(absolute, question.caps)))


def with_quantities(
    question: Question, rows: Sequence[dict[str, Any]], business: Business, kept: bool
) -> Question:
    """`kept` holds every quantity as it was."""
    if not isinstance(question, Plan | Order):
        return question
    steps = (Step((), Amount(0, PERCENT)),) if kept else question.steps
    bounds = [bound for step in steps for bound in _bounds(step, rows, business)]
    return replace(question, bounds=(*question.bounds, *bounds))


def is_only_late(command: WhatIf) -> bool:
    """A delay is not known when an order is sent, so it changes the outcome and not the order."""
    after = command.after
    return (
        isinstance(after, Order)
        and {one.field for one in after.supposed} == {"late"}
        and replace(after, supposed=()) == command.before
    )


def _bounds(step: Step, rows: Sequence[dict[str, Any]], business: Business) -> Iterator[Bound]:
    named = {business.items[n].name: business.items[n] for n in step.items or business.items}
    rows = [row for row in rows if row["item"] in named]
    if step.items and (absent := named.keys() - {row["item"] for row in rows}):
        raise Refusal("what_if.not_in_it", item=min(absent))
    for row in rows:
        item, is_made = named[row["item"]], "make" in row
        amount = max(_moved(row["make" if is_made else "quantity"], step.amount, item), 0)
        if step.amount.unit == PERCENT and step.amount.value:
            size = (item.batch if is_made else item.pack) or (0.1 if is_measured(item.unit) else 1)
            amount = round(amount / size) * size
        yield Bound(item.id, "exactly", Amount(amount), (row["date"],) if is_made else ())


def _moved(old: float, step: Amount, item: Item) -> float:
    return old + (old * step.value / 100 if step.unit == PERCENT else in_own_unit(step, item))
