"""A step in the reader's own language, to show how a message was read."""

from collections.abc import Mapping, Sequence
from typing import Any

from bot.language.free_text.forms import AMOUNT_SLOTS, DAY_SLOTS, ITEM_SLOTS, PlainStep
from bot.messages import template
from bot.messages.voice import Voice, clock, exact
from engine.amounts import BATCHES, DAYS, MONEY, PACKS, PERCENT, Amount
from storage.tables import Item
from storage.units import is_measured, symbol


def in_words(steps: Sequence[PlainStep], items: Mapping[int, Item], say: Voice) -> list[str]:
    def write(slot: str, value: Any) -> str:
        if slot in ITEM_SLOTS:
            return say.listed(
                [items[n].name for n in (value if slot == "items" else [value])], None
            )
        if slot in AMOUNT_SLOTS:
            return _amount(value, say) if slot in ("n", "size", "per") else exact(value.value)
        if slot == "days":
            is_unbroken = (value[-1] - value[0]).days < len(value)
            return say.days(value) if is_unbroken else say.listed(value, None)
        if slot in DAY_SLOTS:
            return say.listed([say.weekday(day) for day in value or ()], None) or say(
                "owner.each_day"
            )
        return clock(value) if slot == "time" else str(value)

    lines = [
        step.fill(template(f"readings.{step.form.name}", say.language), write) for step in steps
    ]
    return [
        line + (say("common.in_shop", shop=step.shop) if step.shop else "")
        for line, step in zip(lines, steps, strict=True)
    ]


def _amount(amount: Amount, say: Voice) -> str:
    number = exact(amount.value)
    if amount.unit in (None, MONEY, DAYS):
        return number
    if amount.unit == PERCENT or is_measured(amount.unit):
        return f"{number}{symbol(amount.unit)}"
    unit = amount.written
    if amount.unit in (PACKS, BATCHES) and unit in ("", amount.unit):
        unit = say(f"language.{amount.unit}")
    gap = " " * unit.isascii()
    return f"{number}{gap}{unit}" + (f" + {exact(amount.loose)}" if amount.loose else "")
