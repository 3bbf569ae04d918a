"""A new item's first four weeks, and saving it so that forecasts and plans take it in."""

import datetime as dt
from dataclasses import dataclass

import numpy as np

from engine.launch.paper import USUAL_D, Grouping, paper_forecast
from engine.launch.past import DAYS, Launch
from engine.services.shop.business import Business
from engine.services.shop.edits import Edit, editing
from engine.services.shop.new_items import LaunchRequest, describe
from engine.services.shop.past_launches import (
    LaunchForecast,
    grouping_notes,
    launches_of,
    run_shares,
)
from storage.names import name_key
from storage.notes import Note, Refusal
from storage.settings import mark_data_changed
from storage.tables import Item, SavedLaunch

_LEVELS = (0.1, 0.5, 0.9)


@dataclass(frozen=True)
class LaunchDay:
    day: int  # from 1
    date: dt.date
    mean: float
    q10: float
    q50: float
    q90: float
    per_store: float  # of the median
    runs: dict[str, float]  # the median, by delivery run


@dataclass(frozen=True, eq=False)
class LaunchResult:
    """Amounts are for all of `stores`."""

    launch: Launch
    stores: float
    days: list[LaunchDay]
    total: float  # the median of the four weeks' sum
    low: float
    high: float
    per_store: float  # of the total
    similar: list[str]  # the most alike first
    similar_sales: dict[str, np.ndarray]
    sold: np.ndarray  # so far
    can_be_saved: bool
    notes: list[Note]


@dataclass(frozen=True)
class SavedItem:
    name: str
    start: dt.date
    assumed: list[Note]


def forecast_launch(business: Business, request: LaunchRequest) -> LaunchResult:
    launches = launches_of(business)
    described = describe(business, request, launches)
    new = described.launch
    stores = described.stores
    notes = [*described.assumed, *described.advice]
    found = launches.forecast(new, request.like, request.shops[0])
    if request.model == "paper":
        grouping = launches.grouping(new.category, None, USUAL_D)
        notes += grouping_notes(grouping, USUAL_D)
        found = _by_the_paper(new, found, grouping)
    low, total, high = np.quantile((stores * found.paths).sum(axis=0), _LEVELS)
    return LaunchResult(
        launch=new,
        stores=stores,
        days=_days(new, found, stores),
        total=total,
        low=low,
        high=high,
        per_store=total / stores,
        similar=[launch.name for launch in found.similar],
        similar_sales={launch.name: stores * launch.per_store[:DAYS] for launch in found.similar},
        sold=stores * new.per_store[:DAYS],
        can_be_saved=bool(request.name) and not len(new.sold),
        notes=[*found.basis, *notes],
    )


def save_new_item(business: Business, edit: Edit, request: LaunchRequest) -> SavedItem:
    """The request must name the item."""
    assert request.name
    launches = launches_of(business)
    described = describe(business, request, launches)
    new = described.launch
    known = described.known
    if known and known.id in launches.first_sale and not len(new.sold):
        raise Refusal("launch.not_new", item=known.name)
    launches.forecast(new, request.like, request.shops[0])  # refuses what could never be forecast
    with editing(business, edit) as session:
        item = session.merge(known or Item(name=request.name, key=name_key(request.name)))
        item.category = new.category
        item.price = new.price
        session.flush()
        for shop in request.shops:
            session.merge(
                SavedLaunch(
                    shop_id=shop.id,
                    item_id=item.id,
                    start=new.start,
                    stores=described.stores / len(request.shops),
                    like_id=request.like,
                )
            )
        mark_data_changed(session)
    return SavedItem(new.name, new.start, described.assumed)


def _days(new: Launch, found: LaunchForecast, stores: float) -> list[LaunchDay]:
    paths = stores * found.paths
    means = paths.mean(axis=1)
    lows, medians, highs = np.quantile(paths, _LEVELS, axis=1)
    shares = run_shares(found.similar)
    return [
        LaunchDay(
            day=n + 1,
            date=new.start + dt.timedelta(days=n),
            mean=means[n],
            q10=lows[n],
            q50=medians[n],
            q90=highs[n],
            per_store=medians[n] / stores,
            runs={run: medians[n] * share[n] for run, share in shares.items()},
        )
        for n in range(DAYS)
    ]


def _by_the_paper(new: Launch, found: LaunchForecast, grouping: Grouping) -> LaunchForecast:
    """The paper gives no range, so its days get the spread of the default's totals."""
    days, group = paper_forecast(new, grouping)
    totals = found.paths.sum(axis=0)
    paths = (days * found.paths.any(axis=1))[:, None] * totals / max(np.median(totals), 1e-9)
    return LaunchForecast(paths, group[-5:], [Note("launch.from_paper", count=len(group))])
