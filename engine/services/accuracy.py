"""How past forecasts did, and what following their plans would have done."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from engine.days import each_day
from engine.demand import Demand
from engine.production.solve import most_profit
from engine.services.shop.adjustment_review import (
    AdjustmentReview,
    adjusted_shares,
    review_adjustments,
    share_missed,
)
from engine.services.shop.advice_worth import AdviceWorth, advice_worth
from engine.services.shop.business import Business
from engine.services.shop.past_forecasts import look_back
from engine.services.shop.prices import economics, known_prices
from engine.services.shop.products import keeps, problem_for
from engine.services.shop.slots import add_stand_ins
from engine.services.shop.stored_forecasts import fitted_once
from storage.history import daily_sales
from storage.notes import Note, Refusal
from storage.tables import Item, Shop

LONGEST = 62


@dataclass(frozen=True)
class AccuracyMeasures:
    sold: float
    forecast: float
    error: float  # the misses, as a share of sales; NaN if nothing sold
    last_week_error: float  # the same for "as last week"; NaN if there was no last week
    in_range: float  # the share of item-days on which sales fell in the likely range
    plan_leftover: float
    plan_lost: float
    leftover: float  # as recorded; NaN if none was
    sold_out: int  # item-days

    @property
    def leftover_share(self) -> float:
        """Of what was on sale."""
        on_sale = self.sold + self.leftover
        return self.leftover / on_sale if on_sale else 0.0


@dataclass(frozen=True)
class ItemAccuracy:
    item: Item
    measures: AccuracyMeasures


@dataclass(frozen=True)
class ReviewedDay:
    date: dt.date
    sold: float
    low: float
    forecast: float
    high: float


@dataclass(frozen=True, eq=False)
class AccuracyResult:
    shops: list[Shop]  # those that have sales
    days: list[dt.date]
    rows: pd.DataFrame  # one for each shop, item and day
    overall: AccuracyMeasures
    items: list[ItemAccuracy]
    source: Literal["stored", "mixed", "backtest"]  # of the forecasts
    weekly: bool  # each date stands for the week that starts then
    worth: list[AdviceWorth]  # none without prices
    adjustments: AdjustmentReview | None
    notes: list[Note]

    def by_day(self, item: Item) -> list[ReviewedDay]:
        """The shops added up."""
        own = self.rows[self.rows["item_id"] == item.id]
        days = own.groupby("date")[["sold", "q10", "forecast", "q90"]].sum()
        return [
            ReviewedDay(day.Index, day.sold, day.q10, day.forecast, day.q90)
            for day in days.itertuples()
        ]


@dataclass(frozen=True, eq=False)
class _ShopReview:
    rows: pd.DataFrame
    notes: list[Note]


def review_forecasts(
    business: Business,
    shops: Sequence[Shop],
    dates: Sequence[dt.date] = (),
    items: Sequence[int] = (),
) -> AccuracyResult:
    """With no dates, the last week of sales, or the last four where sales are weekly totals."""
    trading = [shop for shop in shops if business.opening(shop).traded]
    if not trading:
        raise Refusal("common.no_data")
    last = max(max(business.opening(shop).traded) for shop in trading)
    weekly = business.opening(trading[0]).step > 1
    dates = dates or each_day(last - dt.timedelta(days=21 if weekly else 6), last)
    reviews = [_review(business, shop, dates, items) for shop in trading]
    rows = pd.concat([review.rows for review in reviews], ignore_index=True)
    if rows.empty:
        raise Refusal("accuracy.nothing", days=dates, last=last)
    names = [business.items[item].name for item in rows["item_id"]]
    rows.insert(rows.columns.get_loc("item_id"), "item", names)
    worth = advice_worth(rows)
    return AccuracyResult(
        shops=trading,
        days=sorted(set(rows["date"])),
        rows=rows.drop(columns=["price", "cost", "salvage"]),
        overall=_measures(rows),
        items=[
            ItemAccuracy(business.items[item], _measures(own))
            for item, own in rows.groupby("item_id")
        ],
        source=_source(rows["stored"]),
        weekly=weekly,
        worth=worth,
        adjustments=review_adjustments(rows),
        notes=[*reviews[0].notes, *(_not_valued(rows) if worth else [])],
    )


def _not_valued(rows: pd.DataFrame) -> list[Note]:
    names = list(dict.fromkeys(rows["item"][rows["price"].isna()]))
    return [Note("accuracy.not_valued", items=names)] if names else []


def _source(stored: pd.Series) -> Literal["stored", "mixed", "backtest"]:
    if stored.all():
        return "stored"
    return "mixed" if stored.any() else "backtest"


def _measures(rows: pd.DataFrame) -> AccuracyMeasures:
    sold = rows["sold"]
    sold_out = rows["sold_out"]
    return AccuracyMeasures(
        sold=float(sold.sum()),
        forecast=float(rows["forecast"].sum()),
        error=share_missed(rows, rows["forecast"]),
        last_week_error=share_missed(rows, rows["last_week"]),
        in_range=float((((sold >= rows["q10"]) | sold_out) & (sold <= rows["q90"])).mean()),
        plan_leftover=float((rows["plan"] - sold).clip(lower=0).sum()),
        plan_lost=float((sold - rows["plan"]).clip(lower=0).sum()),
        leftover=float(rows["leftover"].sum(min_count=1)),
        sold_out=int(sold_out.sum()),
    )


def _review(
    business: Business, shop: Shop, dates: Sequence[dt.date], items: Sequence[int]
) -> _ShopReview:
    """A row for each item and day that has both sales and a forecast made before it."""
    first, last = dates[0], dates[-1]
    if (step := business.opening(shop).step) > 1:  # the weeks that these days touch
        start = min(business.opening(shop).traded)
        first -= dt.timedelta(days=(first - start).days % step)
        dates = each_day(first, last)
    if (last - first).days >= LONGEST:
        raise Refusal("language.too_many_days", most=LONGEST)
    found = fitted_once(
        business,
        shop,
        f"review {first} {last}",
        lambda loaded: look_back(business, loaded, first, last),
    )
    add_stand_ins(business, shop, found)
    slots = zip(found["item_ids"].tolist(), found.get("slot", ()), strict=False)
    slot_of = {item: int(slot) for item, slot in slots if slot}
    items = [slot_of.get(item, item) for item in items]
    wanted = np.isin(
        np.datetime64(first) + step * np.arange(found["sold"].shape[1]),
        np.array(dates, "datetime64[D]"),
    )
    asked = (np.isin(found["item_ids"], items) if items else ~found["resting"])[:, None] & wanted
    scored = ~np.isnan(found["sold"] + found["knots"][:, :, 0]) & asked
    unforeseen = np.nansum(found["sold"] * (asked & ~scored), axis=1)
    series, day = np.nonzero(scored)
    day *= step
    if not len(series):
        return _ShopReview(pd.DataFrame(), [])
    demand = Demand(found["knots"][scored].astype(float), found["whole"][series])
    days = [first + dt.timedelta(days=int(n)) for n in day]
    shares = adjusted_shares(business, shop, found["item_ids"][series].tolist(), days)
    adjusted = demand.scaled(1 + shares)  # which is what the plans were made for
    goods = [business.items[item] for item in found["item_ids"]]
    money = economics(business, shop, goods)
    best = most_profit(
        problem_for([goods[n] for n in series], adjusted, ~demand.whole, money, series)
    )
    # One day's profit says little of goods that keep, whose leftovers sell the next day.
    prices = known_prices(business, shop)[0]
    is_valued = np.array([item.id in prices and not keeps(item) for item in goods])
    rows = pd.DataFrame(
        {
            "date": days,
            "shop": shop.name,
            "item_id": found["item_ids"][series],
            "day": day,
            "sold": found["sold"][scored].astype(float).round(4),
            "sold_out": found["capped"][scored],
            "forecast": demand.quantile(0.5),
            "adjustment": shares,
            "adjusted": adjusted.quantile(0.5),
            "q10": demand.quantile(0.1),
            "q90": demand.quantile(0.9),
            "last_week": found["last_week"][scored].astype(float).round(4),
            "plan": best.make if best else np.nan,
            "stored": found["stored"][scored],
            "price": np.where(is_valued, money.price, np.nan)[series],
            "cost": money.cost[series],
            "salvage": np.array([item.salvage or 0.0 for item in goods])[series],
        }
    )
    with business.db.read() as session:
        left = daily_sales(session, shop.id, first, last)[["item_id", "day", "leftover"]]
    left["item_id"] = left["item_id"].replace(slot_of)
    left = left.groupby(["item_id", "day"], as_index=False)["leftover"].sum(min_count=1)
    notes = list(money.notes)
    if names := [goods[n].name for n in np.flatnonzero(unforeseen)]:
        notes.append(Note("accuracy.unforeseen", items=names, sold=float(unforeseen.sum())))
    return _ShopReview(rows.merge(left, how="left").drop(columns="day"), notes)
