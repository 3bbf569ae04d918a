"""Whether the owner's adjustments brought the forecasts nearer to what sold."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.services.shop.business import Business
from storage.estimates import adjustments
from storage.tables import Shop


@dataclass(frozen=True)
class AdjustmentReview:
    """Of the item-days that were adjusted. Misses are shares of what those sold."""

    days: int
    error_with: float
    error_without: float


def adjusted_shares(
    business: Business, shop: Shop, items: Sequence[int], dates: Sequence[dt.date]
) -> np.ndarray:
    """For each pair of an item and a date, the owner's adjustment, or 0 for none."""
    with business.db.read() as session:
        found = adjustments(session, shop.id, min(dates), max(dates))
        shares = {(one.item_id, one.date): one.share for one in found}
    return np.array(
        [
            shares.get((item, date), shares.get((None, date), 0.0))
            for item, date in zip(items, dates, strict=True)
        ]
    )


def review_adjustments(rows: pd.DataFrame) -> AdjustmentReview | None:
    """None if no reviewed day with sales was adjusted."""
    rows = rows[rows["adjustment"] != 0]
    if not rows["sold"].sum():
        return None
    return AdjustmentReview(
        days=rows["date"].nunique(),
        error_with=share_missed(rows, rows["adjusted"]),
        error_without=share_missed(rows, rows["forecast"]),
    )


def share_missed(rows: pd.DataFrame, guess: pd.Series) -> float:
    """On a sold-out day demand was at least what sold, so only a figure below that is a miss."""
    over = rows["sold"] - guess
    misses = over.where(~rows["sold_out"], over.clip(lower=0)).abs()
    total = rows["sold"][guess.notna()].sum()
    return float(misses.sum() / total) if total else np.nan
