"""A shop's lasting lean towards less waste, or towards fewer sell-outs."""

from storage.tables import Shop

FARTHEST = 4  # steps each way
_STEP = 1.7


def waste_weight(shop: Shop) -> float:
    """How many times its real cost a wasted piece counts for."""
    return _STEP ** (shop.lean or 0)
