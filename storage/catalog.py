"""Shops, items and recipes."""

from sqlmodel import Session, col, select

from storage.tables import Channel, Item, Recipe, Sale, Shop, UsualSales

# The name of a business's only shop, until a file names it.
UNNAMED_SHOP = "main"


def all_shops(session: Session) -> list[Shop]:
    return list(session.exec(select(Shop).order_by(col(Shop.id))))


def ensure_shops(session: Session) -> list[Shop]:
    """Every shop, after making the first if there is none."""
    if not all_shops(session):
        session.add(Shop(name=UNNAMED_SHOP, key=UNNAMED_SHOP))
        session.flush()
    return all_shops(session)


def all_items(session: Session) -> list[Item]:
    """In the order that they were first seen, which is the order of the user's own lists."""
    return list(session.exec(select(Item).order_by(col(Item.id))))


def all_recipes(session: Session) -> dict[int, dict[int, float]]:
    """Item id → ingredient id → amount."""
    recipes: dict[int, dict[int, float]] = {}
    for line in session.exec(select(Recipe).order_by(col(Recipe.ingredient_id))):
        recipes.setdefault(line.item_id, {})[line.ingredient_id] = line.amount
    return recipes


def channel_shop(session: Session, channel: str) -> int | None:
    row = session.get(Channel, channel)
    return row.shop_id if row else None


def tie_channel(session: Session, channel: str, shop_id: int | None) -> None:
    if shop_id is not None:
        session.merge(Channel(id=channel, shop_id=shop_id))
    elif tied := session.get(Channel, channel):
        session.delete(tied)


def items_for_sale(session: Session) -> set[int]:
    """Items that have a price, an estimate or sales. Making a prepared part is no such line."""
    sold = select(Sale.item_id).where(
        col(Sale.shop_id).in_(select(Shop.id)),
        Sale.item_id == Item.id,
        col(Sale.sold).is_not(None) | col(Item.id).not_in(select(Recipe.ingredient_id)),
    )
    said = col(Item.price).is_not(None) | col(Item.id).in_(select(UsualSales.item_id))
    return set(session.exec(select(Item.id).where(said | sold.exists())))
