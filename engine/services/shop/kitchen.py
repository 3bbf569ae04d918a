"""Where the ingredients are, when one kitchen makes for every shop."""

from dataclasses import replace

from engine.services.shop.business import Business
from storage.ledger import stock_entries


def with_a_kitchen(business: Business) -> Business | None:
    """If none is set, it is the one shop that has ingredients in its ledger, or else the first.

    None if several have.
    """
    if business.kitchen:
        return business
    with business.db.read() as session:
        holding = [
            shop
            for shop in business.shops
            if any(
                entry.id is not None  # an items file's stock is in every shop alike
                for item, entries in stock_entries(session, shop.id, business.today).items()
                for entry in entries
                if business.recipes.users(item)
            )
        ]
    return None if len(holding) > 1 else replace(business, kitchen=(holding or business.shops)[0])
