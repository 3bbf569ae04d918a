"""What must hold for an item, however its values arrive."""

from storage.notes import Refusal
from storage.tables import Item

# Columns that are amounts of the item, in its own unit.
AMOUNTS = ("batch", "min", "max", "stock", "pack", "min_order", "min_stock", "max_stock")


def check_item(item: Item) -> None:
    for low, high in (("min", "max"), ("min_stock", "max_stock")):
        least, most = getattr(item, low), getattr(item, high)
        if least is not None and most is not None and least > most:
            raise Refusal(
                "items.low_above_high", item=item.name, low=low, least=least, high=high, most=most
            )
