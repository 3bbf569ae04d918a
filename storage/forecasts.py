"""Stored forecasts: ready answers for today, and the record that `accuracy` is judged on."""

import datetime as dt
import io
from collections.abc import Mapping
from typing import Any

import numpy as np
from sqlmodel import Session, col, delete, select

from storage.tables import StoredForecast

RECORD = "record"  # in place of a model: the first days of what was forecast, kept for KEPT_DAYS
LEARNED = "learned"  # and what the pooled model has learned, which lasts for a week
KEPT_DAYS = 70


def save_forecast(
    session: Session,
    shop_id: int,
    model: str,
    made_on: dt.date,
    version: str,
    arrays: Mapping[str, Any],
) -> None:
    blob = io.BytesIO()
    np.savez(blob, allow_pickle=False, **arrays)
    session.merge(
        StoredForecast(
            shop_id=shop_id, model=model, made_on=made_on, version=version, arrays=blob.getvalue()
        )
    )
    oldest = made_on - dt.timedelta(days=KEPT_DAYS if model == RECORD else 0)
    kind = col(StoredForecast.model)
    alike = kind == model if model in (RECORD, LEARNED) else kind.not_in((RECORD, LEARNED))
    outdated = col(StoredForecast.made_on) < oldest
    session.exec(
        delete(StoredForecast).where(col(StoredForecast.shop_id) == shop_id, alike, outdated)
    )


def load_forecast(
    session: Session, shop_id: int, model: str, made_on: dt.date | None, version: str | None
) -> dict[str, np.ndarray] | None:
    """None unless one was stored on that day, from that version of the data. None is any."""
    query = select(StoredForecast.arrays).where(
        StoredForecast.shop_id == shop_id,
        StoredForecast.model == model,
    )
    if made_on is not None:
        query = query.where(StoredForecast.made_on == made_on)
    if version is not None:
        query = query.where(StoredForecast.version == version)
    blob = session.exec(query).first()
    return None if blob is None else dict(np.load(io.BytesIO(blob), allow_pickle=False))
