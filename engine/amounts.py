"""An amount as it was typed, and what that is in an item's own unit."""

from dataclasses import dataclass

from storage.names import name_key
from storage.notes import Refusal
from storage.tables import Item
from storage.units import convert, is_measured

MONEY, PERCENT, DEGREES, DAYS, PACKS, STORES = "money", "%", "°C", "days", "packs", "stores"
RAIN, BATCHES = "mm", "batches"
_SINGLES = ("bottle", "tin", "can", "缶")
_IN_ENGLISH = {
    "袋": ("bag", "sack"),
    "箱": ("box", "boxe"),
    "パック": ("carton", "packet", "punnet"),
}


@dataclass(frozen=True)
class Amount:
    value: float
    unit: str | None = None  # one of the constants above, or a unit as it was typed
    written: str = ""  # the unit as it was typed
    loose: float = 0.0  # the 5 of "3 boxes and 5"


def _is_its_own_unit(written: str, item: Item) -> bool:
    """A bottle or a can of what is counted in pieces is one piece."""
    if written.removesuffix("s") in _SINGLES and not is_measured(item.unit):
        return True
    own = name_key(item.unit or "")
    return bool(own) and written.removesuffix("s") in (
        own.removesuffix("s"),
        *_IN_ENGLISH.get(own, ()),
    )


def in_own_unit(amount: Amount, item: Item) -> float:
    if _is_its_own_unit(amount.written, item):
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
