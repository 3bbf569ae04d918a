"""A central kitchen that supplies every shop.

A batch earns most when it is shared so that each shop has the same chance of selling out. The
shops then act as one whose demand quantiles are the sums of theirs, so the usual planner applies.
"""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.demand import SCORES
from engine.production.runs import split
from engine.services.shop.expected import Expected


def as_one(sheets: Sequence[Expected]) -> Expected:
    by_id = {item.id: item for sheet in sheets for item in sheet.items}
    ids, days = sorted(by_id), sorted({day for sheet in sheets for day in sheet.days})
    shape = len(ids), len(days)
    knots, known, fractional = (
        np.zeros((*shape, len(SCORES))),
        np.zeros(shape, dtype=bool),
        np.zeros(len(ids), dtype=bool),
    )
    for sheet in sheets:
        rows = np.searchsorted(ids, [item.id for item in sheet.items])
        cells = np.ix_(rows, np.array([days.index(day) for day in sheet.days], dtype=int))
        knots[cells] += np.maximum(sheet.knots, 0) * sheet.known[:, :, None]
        known[cells] |= sheet.known
        fractional[rows] |= sheet.fractional
    return replace(
        sheets[0],
        items=[by_id[item] for item in ids],
        days=days,
        closed=[day for day in sheets[0].closed if day not in days],
        knots=knots,
        known=known,
        own=np.zeros(shape, dtype=int),
        fractional=fractional,
        notes=[note for sheet in sheets[:3] for note in sheet.notes],
        prices={key: price for sheet in sheets for key, price in sheet.prices.items()},
        cannot_tell=[note for sheet in sheets for note in sheet.cannot_tell],
        parts=list(sheets),
    )


def share_out(
    total: Expected, item: int, day: dt.date, quantity: float, ordered: Sequence[float], step: float
) -> dict[str, float]:
    """`ordered` is each shop's pre-orders, which come first."""
    levels = np.zeros((len(total.parts), len(SCORES)))
    for row, sheet in zip(levels, total.parts, strict=True):
        at = next((n for n, own in enumerate(sheet.items) if own.id == item), None)
        if at is not None and day in sheet.days and sheet.known[at, sheet.days.index(day)]:
            row[:] = np.maximum(sheet.knots[at, sheet.days.index(day)], 0) + 1e-9
    free = max(quantity - sum(ordered), 0.0)
    shares = np.array([np.interp(free, levels.sum(axis=0), row) for row in levels])
    amounts = split(quantity, free * shares / max(shares.sum(), 1e-12) + ordered + 1e-12, step)
    return dict(zip((sheet.shop.name for sheet in total.parts), amounts.tolist(), strict=True))
