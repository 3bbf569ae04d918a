"""A stored reorder rule, as orders and reviews take it."""

import json

from engine.ordering.rules import Rule
from storage.tables import Item, ReorderRule


def rule_in_force(stored: ReorderRule, item: Item) -> Rule | None:
    """None if the item's order days or storage have changed so that the rule no longer applies."""
    if stored.kind == "weekday_levels" and stored.order_days != item.order_days:
        return None
    if stored.kind == "fill_up" and item.max_stock is None:
        return None
    return Rule(stored.kind, tuple(json.loads(stored.levels)))
