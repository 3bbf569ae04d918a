"""A shop's first products, from the form: all of them in one change, or none."""

from collections.abc import Sequence
from dataclasses import dataclass

from engine.amounts import Amount
from engine.services.catalogue import store_item
from engine.services.shop.business import Business
from engine.services.shop.edits import Edit, editing
from engine.services.shops import shops_to_change
from engine.services.usual import UsualFigure, store_usual
from storage.names import name_key
from storage.notes import Refusal

_WEEKEND = (5, 6)


@dataclass(frozen=True)
class ProductLine:
    name: str
    price: float | None
    cost: float | None
    weekday: float | None
    weekend: float | None

    @property
    def has_figures(self) -> bool:
        return any(n is not None for n in (self.price, self.cost, self.weekday, self.weekend))


@dataclass(frozen=True)
class FirstProducts:
    names: list[str]
    same_all_week: list[str]  # those with only one of the two figures for sales


def add_first_products(
    business: Business, edit: Edit, wanted: int | None, lines: Sequence[ProductLine]
) -> FirstProducts:
    """Lines that are wholly blank are passed over."""
    named: dict[str, ProductLine] = {}
    for number, line in enumerate(lines, 1):
        key = name_key(line.name)
        if key in named:
            raise Refusal("start.named_twice", name=line.name)
        if key:
            named[key] = line
        elif line.has_figures:
            raise Refusal("start.no_name", number=number)
    if not named:
        raise Refusal("forms.empty")
    shops = shops_to_change(business, wanted)
    names, same_all_week = [], []
    with editing(business, edit) as session:
        for line in named.values():
            money = {"price": line.price, "cost": line.cost}
            columns = {column: value for column, value in money.items() if value is not None}
            item = store_item(business, edit, session, line.name, columns).item
            given = [amount for amount in (line.weekday, line.weekend) if amount is not None]
            figures = [
                UsualFigure(item.id, Amount(amount), weekdays)
                for amount, weekdays in zip(given, ((), _WEEKEND), strict=False)
            ]
            for shop in shops:
                store_usual(session, shop, figures, {item.id: item})
            names.append(item.name)
            if len(given) == 1:
                same_all_week.append(item.name)
    return FirstProducts(names, same_all_week)
