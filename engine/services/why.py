"""Why a forecast is what it is: the usual level, and what each cause adds to it."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.services.forecast import ForecastRequest, demand_sheets
from engine.services.shop.business import Business
from engine.services.shop.causes import PARTS, explain
from engine.services.shop.expected import Expected
from engine.services.shop.hours import next_day_to_plan
from engine.services.shop.totals import Totals
from storage.notes import Note
from storage.tables import Item, Shop

_LEVELS = (
    "usual",
    "own",
    "launch",
    "estimate",
    "menu",
    "past_seasons",
)  # parts that a forecast starts from; the others change it
_WHOLE_FROM = 10  # a smaller total of pieces is given to one decimal


@dataclass(frozen=True)
class ExplainedRow:
    date: dt.date
    shop: Shop
    item: Item
    parts: dict[str, float]
    mean: float


@dataclass(frozen=True)
class Explanation:
    dates: Sequence[dt.date]  # closed ones too
    rows: list[ExplainedRow]  # none if every day is closed
    totals: Totals
    parts: dict[str, float]  # of all the rows together
    mean: float
    steps: dict[str, float]  # the parts that are not zero, rounded to add up to `rounded_mean`
    rounded_mean: float
    changes: dict[str, float]  # the steps that raise or lower the level
    main_cause: str | None
    notes: list[Note]


def explain_forecast(business: Business, request: ForecastRequest) -> Explanation:
    """With no dates, it is about the next day to plan for."""
    if not request.dates:
        request = replace(request, dates=(next_day_to_plan(business, request.shops[0]),))
    sheets = demand_sheets(business, request)
    rows = [row for sheet in sheets for row in _rows(business, sheet)]
    parts = {name: sum(row.parts[name] for row in rows) for name in PARTS}
    mean = sum(row.mean for row in rows)
    whole = mean >= _WHOLE_FROM and not any(sheet.fractional.any() for sheet in sheets)
    steps = _rounded(parts, digits=0 if whole else 1)
    changes = {name: value for name, value in steps.items() if name not in _LEVELS}
    return Explanation(
        dates=request.dates,
        rows=rows,
        totals=Totals(sheets),
        parts=parts,
        mean=mean,
        steps=steps,
        rounded_mean=round(sum(steps.values()), 1),
        changes=changes,
        main_cause=max(changes, key=lambda name: abs(changes[name]), default=None),
        notes=[note for sheet in sheets for note in sheet.notes],
    )


def _rows(business: Business, sheet: Expected) -> list[ExplainedRow]:
    amounts = explain(business, sheet)
    rows = []
    for cell, (item, day) in enumerate(zip(*sheet.cells(), strict=True)):
        parts = {name: float(values[cell]) for name, values in amounts.items()}
        mean = sum(parts.values())
        rows.append(ExplainedRow(sheet.days[day], sheet.shop, sheet.items[item], parts, mean))
    return rows


def _rounded(parts: dict[str, float], digits: int) -> dict[str, float]:
    """The parts that are not zero, rounded so that they still add up to the rounded total."""
    exact = np.array(list(parts.values())) * 10**digits
    rounded = np.round(exact)
    while short := round(exact.sum()) - rounded.sum():
        rounded[np.argmax(np.sign(short) * (exact - rounded))] += np.sign(short)
    found = {
        name: float(value) / 10**digits for name, value in zip(parts, rounded, strict=True) if value
    }
    return found or {"usual": 0.0}
