"""Amounts from a message, in an item's own unit."""

from bot.language.amounts import DAYS, DEGREES, MONEY, PACKS, PERCENT, STORES, Amount
from storage.names import name_key
from storage.notes import Refusal
from storage.tables import Item
from storage.units import convert


def in_own_unit(amount: Amount, item: Item) -> float:
    if item.unit and name_key(item.unit) in (amount.written, amount.written.removesuffix("s")):
        return amount.value
    if amount.unit == PACKS:
        if not item.pack:
            raise Refusal("units.no_pack", item=item.name)
        return amount.value * item.pack
    if amount.unit in (MONEY, PERCENT, DAYS, DEGREES, STORES):
        raise Refusal("units.not_a_quantity", item=item.name, unit=amount.written or "¥")
    return convert(amount.value, amount.unit, item.name, item.unit)
