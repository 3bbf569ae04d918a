"""Stored forecasts: ready answers for today, and the record that `accuracy` is judged on."""

import datetime as dt
import io
from collections.abc import Mapping
from typing import Any

import numpy as np
from sqlmodel import Session, col, delete, select

from storage.tables import StoredForecast

RECORD = "record"  # in place of a model: the first days of what was forecast, kept for KEPT_DAYS
KEPT_DAYS = 70
Arrays = dict[str, np.ndarray]


def save_forecast(
    session: Session,
    shop_id: int,
    model: str,
    made_on: dt.date,
    version: str,
    arrays: Mapping[str, Any],
) -> None:
    oldest = made_on - dt.timedelta(days=KEPT_DAYS if model == RECORD else 0)
    kind, day = col(StoredForecast.model), col(StoredForecast.made_on)
    outdated = (kind == RECORD if model == RECORD else kind != RECORD) & (day < oldest)
    replaced = (kind == model) & (day == made_on)
    own = col(StoredForecast.shop_id) == shop_id
    session.exec(delete(StoredForecast).where(own, outdated | replaced))
    session.add(
        StoredForecast(
            shop_id=shop_id, model=model, made_on=made_on, version=version, arrays=as_bytes(arrays)
        )
    )


def load_forecast(
    session: Session, shop_id: int, model: str, made_on: dt.date, version: str | None
) -> dict[str, np.ndarray] | None:
    """None unless one was stored on that day, from that version of the data. None is any."""
    query = select(StoredForecast.arrays).where(
        StoredForecast.shop_id == shop_id,
        StoredForecast.model == model,
        StoredForecast.made_on == made_on,
    )
    if version is not None:
        query = query.where(StoredForecast.version == version)
    blob = session.exec(query).first()
    return None if blob is None else from_bytes(blob)


def stored_versions(session: Session, model: str, made_on: dt.date) -> dict[int, str]:
    """By shop."""
    query = select(StoredForecast.shop_id, StoredForecast.version)
    query = query.where(StoredForecast.model == model, StoredForecast.made_on == made_on)
    return dict(session.exec(query).all())


def as_bytes(arrays: Mapping[str, Any]) -> bytes:
    blob = io.BytesIO()
    np.savez(blob, allow_pickle=False, **arrays)
    return blob.getvalue()


def from_bytes(blob: bytes) -> Arrays:
    return dict(np.load(io.BytesIO(blob), allow_pickle=False))
