"""usual: the owner's estimate of a day's sales."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from sqlmodel import Session

from engine.amounts import Amount, in_own_unit
from engine.days import DAY
from engine.services.shop.business import Business
from engine.services.shop.edits import Edit, editing
from engine.services.shop.usual_prior import TAKEN_OVER
from storage.day_figures import stored_days
from storage.estimates import ANY_DAY, Week, save_usual, usual_sales
from storage.notes import Note, Refusal
from storage.tables import Item, Shop

_IMPLAUSIBLE = 100_000


@dataclass(frozen=True)
class UsualFigure:
    item: int
    amount: Amount | None  # None forgets all of its figures
    weekdays: tuple[int, ...] = ()  # with none, any day that has no figure of its own


@dataclass(frozen=True)
class UsualWeek:
    item: Item
    week: Week
    is_outweighed: bool  # there are enough real sales for it to make no difference


def set_usual(
    business: Business, edit: Edit, shops: Sequence[Shop], figures: Sequence[UsualFigure]
) -> list[UsualWeek]:
    """Each item's week as it now stands, in the first of the shops."""
    for figure in figures:
        name = business.items[figure.item].name
        if figure.item in business.recipes.ingredients - business.for_sale:
            raise Refusal("owner.usual_ingredient", item=name)
        if figure.amount and figure.amount.value >= _IMPLAUSIBLE:
            edit.ask_first(Note("confirm.usual", item=name, amount=figure.amount.value))
    items = list(dict.fromkeys(figure.item for figure in figures))
    with editing(business, edit) as session:
        for shop in shops:
            store_usual(session, shop, figures, business.items)
        weeks = usual_sales(session, shops[0].id)
        today = business.today
        days = stored_days(session, shops[0].id, items, today - 365 * DAY, today)
    return [
        UsualWeek(
            business.items[item],
            weeks.get(item, [None] * 7),
            sum(day.sold is not None for day in days[item].values()) >= TAKEN_OVER,
        )
        for item in items
    ]


def store_usual(
    session: Session, shop: Shop, figures: Sequence[UsualFigure], items: Mapping[int, Item]
) -> None:
    for figure in figures:
        amounts = None
        if figure.amount is not None:
            amount = in_own_unit(figure.amount, items[figure.item])
            amounts = dict.fromkeys(figure.weekdays or [ANY_DAY], amount)
        save_usual(session, shop.id, figure.item, amounts)
