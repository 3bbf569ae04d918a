"""An amount as it was typed, and what that is in an item's own unit."""

from dataclasses import dataclass

from storage.names import name_key
from storage.notes import Refusal
from storage.tables import Item
from storage.units import convert

MONEY, PERCENT, DEGREES, DAYS, PACKS, STORES = "money", "%", "°C", "days", "packs", "stores"
RAIN, BATCHES = "mm", "batches"


@dataclass(frozen=True)
class Amount:
    value: float
    unit: str | None = None  # one of the constants above, or a unit as it was typed
    written: str = ""  # the unit as it was typed
    loose: float = 0.0  # the 5 of "3 boxes and 5"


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
