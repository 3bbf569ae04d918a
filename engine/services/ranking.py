"""rank: items in order of their sales, profit or waste."""

import datetime as dt
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from engine.days import DAY, each_day
from engine.services.shop.business import Business
from engine.services.shop.past_waste import Wasted, past_waste
from engine.services.shop.prices import COST_SHARE, known_prices
from engine.services.shop.valued_sales import (
    gap_notes,
    item_names,
    last_sale,
    unpriced_notes,
    valued_sales,
)
from storage.notes import Note, Refusal
from storage.tables import Item, Shop

RankBy = Literal["sales", "profit", "waste"]
USUAL_DAYS = 28


@dataclass(frozen=True)
class RankedItem:
    item: Item
    amount: float  # wasted for a ranking by waste, else sold
    money: float | None  # None for want of a price


@dataclass(frozen=True)
class Ranking:
    dates: Sequence[dt.date]
    items: list[RankedItem]  # by money; those with none come last, by amount
    money: float | None
    notes: list[Note]


@dataclass
class _Account:
    """One item, over the shops."""

    sold: float = 0.0
    takings: float = 0.0
    cost_of_sales: float = 0.0
    wasted: float = 0.0
    cost_of_waste: float = 0.0
    salvage: float = 0.0
    has_sales: bool = False
    has_waste_records: bool = False
    lacks_price: bool = False
    lacks_cost: bool = False
    cost_is_assumed: bool = False

    def money(self, by: RankBy) -> float | None:
        if by == "waste":
            return None if self.lacks_cost else self.cost_of_waste
        if self.lacks_price:
            return None
        if by == "sales":
            return self.takings
        return self.takings + self.salvage - self.cost_of_sales - self.cost_of_waste


def rank_items(
    business: Business,
    shops: Sequence[Shop],
    by: RankBy,
    dates: Sequence[dt.date] = (),
    items: Sequence[int] = (),
) -> Ranking:
    """Waste is valued at cost. Profit is takings and salvage, less the cost of what was sold
    and wasted."""
    today = business.today
    dates = dates or each_day(today - USUAL_DAYS * DAY, today - DAY)
    if dates[0] > today:
        raise Refusal("reports.not_yet", days=dates)
    dates = [day for day in dates if day <= today]
    accounts: dict[int, _Account] = defaultdict(_Account)
    for shop in shops:
        _add_shop(accounts, business, shop, by, dates, items)
    if by == "waste":
        listed = {n: account for n, account in accounts.items() if account.has_waste_records}
        if not listed:
            raise Refusal("reports.no_waste", days=dates)
    else:
        listed = {n: account for n, account in accounts.items() if account.has_sales}
        if not listed:
            raise Refusal("status.no_sales_then", days=dates, last=last_sale(business, shops))

    ranked = [
        RankedItem(business.items[n], own.wasted if by == "waste" else own.sold, own.money(by))
        for n, own in sorted(listed.items())
    ]
    ranked.sort(key=lambda one: (one.money is None, -(one.money or 0.0), -one.amount))
    valued = [one.money for one in ranked if one.money is not None]
    if by == "profit" and not valued:
        names = item_names(business, listed)
        raise Refusal("reports.no_prices", items=names, item=names[0])
    notes = [*_notes(business, by, accounts, listed), *gap_notes(business, shops, dates)]
    return Ranking(dates, ranked, sum(valued) if valued else None, notes)


def _add_shop(
    accounts: dict[int, _Account],
    business: Business,
    shop: Shop,
    by: RankBy,
    dates: Sequence[dt.date],
    items: Sequence[int],
) -> None:
    sales = valued_sales(business, shop, dates, items)
    columns = ["sold", "takings", "unpriced", "till_cost", "without_cost"]
    sums = sales.dropna(subset="sold").groupby("item_id")[columns].sum().to_dict("index")
    waste: dict[int, Wasted] = {}
    if by != "sales":
        among = sums if by == "profit" else items or business.items
        waste = past_waste(business, shop, dates, among, sales)
    prices, costs = known_prices(business, shop)
    for item in sums.keys() | waste.keys():
        account, cost = accounts[item], business.recipes.cost(item, costs)
        if cost is None and item in prices:
            cost, account.cost_is_assumed = COST_SHARE * prices[item], True
        account.lacks_cost |= cost is None
        if own := sums.get(item):
            account.has_sales = True
            account.sold += own["sold"]
            account.takings += own["takings"]
            account.cost_of_sales += own["till_cost"] + own["without_cost"] * (cost or 0.0)
            account.lacks_price |= own["unpriced"] > 0
        if wasted := waste.get(item):
            account.has_waste_records = True
            account.wasted += wasted.amount
            account.cost_of_waste += wasted.amount * (cost or 0.0)
            account.salvage += wasted.unsold * (business.items[item].salvage or 0.0)


def _notes(
    business: Business, by: RankBy, accounts: dict[int, _Account], listed: dict[int, _Account]
) -> list[Note]:
    notes = []
    unvalued = [n for n, own in listed.items() if own.money(by) is None]
    if by != "waste":
        notes += unpriced_notes(business, unvalued)
    elif names := item_names(business, unvalued):
        notes.append(Note("reports.uncosted", items=names, item=names[0]))
    if by == "sales":
        return notes
    if names := item_names(business, [n for n, own in listed.items() if own.cost_is_assumed]):
        notes.append(Note("reports.assumed_cost", items=names, item=names[0], share=COST_SHARE))
    unrecorded = [n for n, own in accounts.items() if not own.has_waste_records]
    if unrecorded:
        notes.append(Note("reports.waste_unrecorded", items=item_names(business, unrecorded)))
    return notes
