"""How much will sell."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.days import each_day
from engine.services.shop.business import Business
from engine.services.shop.demand_forecast import expect
from engine.services.shop.expected import Expected
from engine.services.shop.suppositions import Supposition, suppose
from engine.services.shop.totals import Estimate, Totals, nothing_to_forecast
from storage.notes import Note
from storage.tables import Item, Shop

_LEVELS = (0.1, 0.3, 0.5, 0.7, 0.9)


@dataclass(frozen=True)
class ForecastRequest:
    shops: Sequence[Shop]
    dates: Sequence[dt.date]  # in order
    items: Sequence[int] = ()  # empty for all that are on sale
    without: Sequence[int] = ()
    model: str | None = None
    suppositions: Sequence[Supposition] = ()


@dataclass(frozen=True)
class ForecastRow:
    date: dt.date
    shop: Shop
    item: Item
    mean: float
    q10: float
    q30: float
    q50: float
    q70: float
    q90: float


@dataclass(frozen=True)
class ForecastResult:
    shops: Sequence[Shop]
    dates: list[dt.date]  # closed ones too
    sheets: list[Expected]  # one for each shop
    rows: list[ForecastRow]  # none if every day is closed
    totals: Totals
    mean: float  # of all the rows together
    overall: Estimate | None  # the same with a range, where the items can be added up
    notes: list[Note]
    doubts: list[Note]  # suppositions whose effect the data cannot tell


def forecast_sales(business: Business, request: ForecastRequest) -> ForecastResult:
    sheets = demand_sheets(business, request)
    totals = Totals(sheets)
    overall = None
    if len(totals.items) == 1 or totals.share_a_unit:
        overall = totals.of(totals.items)
    return ForecastResult(
        shops=request.shops,
        dates=sorted({*sheets[0].days, *sheets[0].closed}),
        sheets=sheets,
        rows=[row for sheet in sheets for row in _rows(sheet)],
        totals=totals,
        mean=sum(totals.mean(item) for item in totals.items),
        overall=overall,
        notes=[note for sheet in sheets for note in sheet.notes],
        doubts=[note for sheet in sheets for note in sheet.cannot_tell],
    )


def week_ahead(business: Business) -> list[dt.date]:
    """The days that a forecast covers, unless others are named."""
    return each_day(business.today, business.today + dt.timedelta(days=6))


def is_about_ingredients(business: Business, request: ForecastRequest) -> bool:
    """Whether the items named all go into recipes, and none of them is sold as it is."""
    ingredients = business.recipes.ingredients - business.for_sale
    return bool(request.items) and ingredients.issuperset(request.items)


def demand_sheets(business: Business, request: ForecastRequest) -> list[Expected]:
    sheets = [
        expect(business, shop, request.dates, request.items, request.model)
        for shop in request.shops
    ]
    for sheet in sheets:
        sheet.known[[item.id in request.without for item in sheet.items]] = False
    if any(sheet.days for sheet in sheets) and not any(sheet.known.any() for sheet in sheets):
        raise nothing_to_forecast(business, sheets, request.items)
    for sheet in sheets:
        suppose(business, sheet, request.suppositions)
    return sheets


def _rows(sheet: Expected) -> list[ForecastRow]:
    items, days = sheet.cells()
    demand = sheet.demand(items, days)
    columns = [demand.mean, *(demand.quantile(level) for level in _LEVELS)]
    figures = np.round(np.column_stack(columns), 4).tolist()
    return [
        ForecastRow(sheet.days[day], sheet.shop, sheet.items[item], mean, *quantiles)
        for item, day, (mean, *quantiles) in zip(items, days, figures, strict=True)
    ]
