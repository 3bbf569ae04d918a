"""Amounts from a message, in an item's own unit."""

from collections.abc import Sequence

from bot.language.amounts import BATCHES, DAYS, DEGREES, MONEY, PACKS, PERCENT, STORES, Amount
from bot.language.commands import Supposed
from engine.services.shop.supplies import Term
from storage.names import name_key
from storage.notes import Note, Refusal
from storage.tables import Item
from storage.units import convert


def in_own_unit(amount: Amount, item: Item) -> float:
    if item.unit and name_key(item.unit) in (amount.written, amount.written.removesuffix("s")):
        if amount.loose:
            raise Refusal("units.only_whole", item=item.name, unit=item.unit)
        return amount.value
    if amount.unit == BATCHES:
        if not item.batch:
            raise Refusal("units.no_batch", item=item.name)
        return amount.value * item.batch
    if amount.unit == PACKS:
        if not item.pack:
            raise Refusal("units.no_pack", item=item.name)
        return amount.value * item.pack + amount.loose
    if amount.unit in (MONEY, PERCENT, DAYS, DEGREES, STORES):
        raise Refusal("units.not_a_quantity", item=item.name, unit=amount.written or "¥")
    return convert(amount.value, amount.unit, item.name, item.unit)


def terms_of(supposed: Sequence[Supposed], items: Sequence[Item]) -> list[Term]:
    """A supposed amount means another figure for each item, in that item's unit."""
    terms = []
    for one in supposed:
        for item in (item for item in items if one.item in (None, item.id)):
            if isinstance(one.value, str) or one.field == "late":
                value = one.value if isinstance(one.value, str) else one.value.value
            else:
                value = _supposed_amount(one, one.value, item)
            terms.append(Term(one.field, value, item.id))
    return terms


def _supposed_amount(one: Supposed, amount: Amount, item: Item) -> float:
    old, field = getattr(item, one.field), Note(f"settings.{one.field}")
    if old is None and (one.sign or amount.unit == PERCENT):
        raise Refusal("what_if.not_set", item=item.name, field=field)
    if amount.unit == PERCENT:
        value = old * amount.value / 100
    else:
        value = int(amount.value) if one.field == "lead_days" else in_own_unit(amount, item)
    value = old + one.sign * value if one.sign else value
    if value < 0 or (value == 0 and one.field == "pack"):
        raise Refusal("settings.not_zero", field=field)
    return value
