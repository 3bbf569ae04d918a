"""Stored weather. The user's own files win over a service's figures."""

import datetime as dt
import secrets
from collections.abc import Mapping, Sequence

import pandas as pd
from sqlmodel import Session, col, delete, select

from storage.database import Database
from storage.settings import get_setting, mark_data_changed, save_setting
from storage.sql import read_frame
from storage.tables import Weather

Day = tuple[float | None, float | None, float | None]  # °C, % humidity, mm of rain
RETIRING = "_weather_retiring"  # the day since which the service has said that it will be withdrawn
_DELAY = "_weather_delay"


def fetch_delay(db: Database) -> dt.timedelta:
    """One minute to an hour, drawn once, so that installations do not all ask at the same time."""
    with db.read() as session:
        seconds = get_setting(session, _DELAY)
    if not seconds:
        with db.write() as session:
            save_setting(session, _DELAY, seconds := str(60 + secrets.randbelow(3540)))
    return dt.timedelta(seconds=int(seconds))


def failure_key(shop_id: int) -> str:
    """A setting that holds the time of the last try, while the weather service is failing."""
    return f"_weather_failed:{shop_id}"


def fetched_key(shop_id: int) -> str:
    return f"_weather_fetched:{shop_id}"


def shop_weather(session: Session, shop_id: int) -> pd.DataFrame:
    """Indexed by ISO date. The shop's own figures win over those for every shop."""
    rows = read_frame(
        session,
        "SELECT date, temperature, humidity, rain FROM weather"
        " WHERE shop_id = ? OR shop_id IS NULL ORDER BY source != 'file', shop_id IS NULL, id",
        shop_id,
    )
    return rows.groupby("date").first()


def weather_services(session: Session, shop_id: int, dates: Sequence[dt.date]) -> list[str]:
    """The services that gave weather for any of these days, and so are owed a credit."""
    query = select(Weather.source).where(Weather.shop_id == shop_id, col(Weather.date).in_(dates))
    return sorted(set(session.exec(query)) - {"file"})


def save_service_weather(
    session: Session, shop_id: int, service: str, days: Mapping[dt.date, Day]
) -> None:
    stored = {
        row.date: row for row in session.exec(select(Weather).where(Weather.shop_id == shop_id))
    }
    for date, values in days.items():
        row = stored.get(date) or Weather(shop_id=shop_id, date=date, source=service)
        if row.source != "file":
            row.source, (row.temperature, row.humidity, row.rain) = service, values
            session.add(row)
    mark_data_changed(session, shop_id)


def forget_service_weather(session: Session, shop_id: int, today: dt.date) -> None:
    """Drops forecasts that can no longer be trusted, and makes a new fetch due."""
    ahead = (
        col(Weather.shop_id) == shop_id,
        col(Weather.date) > today,
        col(Weather.source) != "file",
    )
    if session.exec(delete(Weather).where(*ahead)).rowcount:
        mark_data_changed(session, shop_id)
    for key in (fetched_key(shop_id), failure_key(shop_id)):
        save_setting(session, key, "")
