"""Stores the weather, forecast, events and menu tables."""

import datetime as dt

import numpy as np
import pandas as pd
from sqlmodel import Session

from storage.catalog import ensure_shops
from storage.importing.source import Hints, Report
from storage.importing.storing.amounts import in_own_units
from storage.importing.storing.naming import item_ids, items_named, shop_ids, shops_named
from storage.importing.storing.replacing import replace_rows, without_repeats
from storage.importing.values.weather_lines import RANGES
from storage.names import tidy
from storage.notes import Note, Refusal
from storage.sql import read_frame


def store_weather(session: Session, rows: pd.DataFrame, hints: Hints, report: Report) -> None:
    """A line with no shop holds for every shop. A blank cell keeps the stored value."""
    elements = list(RANGES)
    new = rows.reindex(columns=elements).astype(float).assign(date=rows["date"], source="file")
    names = rows["shop"] if "shop" in rows else pd.Series(None, rows.index, dtype=object)
    names = names.fillna(tidy(hints.shop)) if hints.shop else names
    new["shop_id"] = names.map(shops_named(session, names.dropna().unique(), report)).astype(float)
    keys = ["shop_id", "date"]
    new = without_repeats(new, keys).reset_index(drop=True)

    old = read_frame(session, "SELECT * FROM weather ORDER BY id").drop(columns="id")
    old = old.astype(dict.fromkeys(["shop_id", *elements], float)).merge(new[keys])
    new[elements] = new[elements].fillna(new[keys].merge(old, how="left")[elements])
    replace_rows(session, "weather", old, new, keys, report, uncompared=["source"])
    report.summary.append(_period("files.weather_summary", new["date"]))
    if absent := [Note(f"files.{name}") for name in elements if new[name].isna().all()]:
        report.notes.append(Note("files.weather_lacks", names=absent))


def store_forecast(session: Session, rows: pd.DataFrame, hints: Hints, report: Report) -> None:
    """A figure replaces the stored ones whose periods it overlaps."""
    items = items_named(session, rows["item"].unique(), report)
    new = pd.DataFrame(
        {
            "shop_id": shop_ids(session, rows, hints, report),
            "item_id": item_ids(rows["item"], items),
            "date": rows["date"],
            "days": rows["days"].fillna(1).astype(int) if "days" in rows else 1,
            "mean": in_own_units(rows, "mean", "item", items, report.notes),
            "sd": in_own_units(rows, "sd", "item", items, report.notes) if "sd" in rows else np.nan,
        }
    )
    if len(wrong := new["days"][(new["days"] < 1) | (new["days"] > 366)]):
        line, value = str(wrong.index[0]), wrong.iloc[0]
        raise Refusal("files.out_of_range", line=line, column="days", value=value, low=1, high=366)
    keys = ["shop_id", "item_id", "date"]
    new = without_repeats(new, keys)
    covered = without_repeats(_each_day(new), ["shop_id", "item_id", "day"])
    old = read_frame(session, "SELECT * FROM own_forecast").astype({"sd": float})
    if len(old):
        overlaps = _each_day(old).merge(covered[["shop_id", "item_id", "day"]])
        old = old.merge(overlaps[keys].drop_duplicates())
    replace_rows(session, "own_forecast", old, new, keys, report)
    report.summary.append(_period("files.forecast_summary", covered["day"].astype(str)))


def store_events(session: Session, rows: pd.DataFrame, hints: Hints, report: Report) -> None:
    """A line with no shop holds for every shop. A day has one event, so two are joined."""
    if "until" in rows:
        lengths = pd.to_datetime(rows["until"].fillna(rows["date"])) - pd.to_datetime(rows["date"])
        if len(wrong := lengths.dt.days[~lengths.dt.days.between(0, 365)]):
            facts = {"column": "days", "value": wrong.iloc[0] + 1, "low": 1, "high": 366}
            raise Refusal("files.out_of_range", line=str(wrong.index[0]), **facts)
        days = [
            pd.date_range(day, periods=n + 1)
            for day, n in zip(rows["date"], lengths.dt.days, strict=True)
        ]
        rows = rows.assign(date=[list(own.strftime("%Y-%m-%d")) for own in days]).explode("date")
    names = rows["shop"] if "shop" in rows else pd.Series(None, rows.index, dtype=object)
    names = names.fillna(tidy(hints.shop)) if hints.shop else names
    named = shops_named(session, names.dropna().unique(), report)
    every = [shop.id for shop in ensure_shops(session)]
    shops = [[named[name]] if name in named else every for name in names]
    keys = ["shop_id", "date"]
    new = rows.assign(shop_id=shops).explode("shop_id").astype({"shop_id": "int64"})
    new = new.groupby(keys, as_index=False).agg(name=("event", lambda e: ", ".join(e.unique())))
    old = read_frame(session, "SELECT * FROM event").astype({"shop_id": "int64"}).merge(new[keys])
    replace_rows(session, "event", old, new, [*keys, "name"], report)
    report.summary.append(_period("files.forecast_summary", new["date"]))
    report.notes.append(Note("files.events_named", names=list(new["name"].unique())))


def store_menu(session: Session, rows: pd.DataFrame, hints: Hints, report: Report) -> None:
    """A day's dishes replace those that it had. With no shop, they hold for every shop."""
    items = items_named(session, rows["item"].unique(), report)
    names = rows["shop"] if "shop" in rows else pd.Series(None, rows.index, dtype=object)
    names = names.fillna(tidy(hints.shop)) if hints.shop else names
    named = shops_named(session, names.dropna().unique(), report)
    every = [shop.id for shop in ensure_shops(session)]
    shops = [[named[name]] if name in named else every for name in names]
    keys = ["shop_id", "item_id", "date"]
    new = rows.assign(shop_id=shops, item_id=item_ids(rows["item"], items).to_numpy())[keys]
    new = new.explode("shop_id").astype({"shop_id": "int64"}).drop_duplicates()
    old = read_frame(session, "SELECT * FROM menu_entry").astype({"shop_id": "int64"})
    old = old.merge(new[["shop_id", "date"]].drop_duplicates())
    replace_rows(session, "menu_entry", old, new, keys, report)
    report.summary.append(_period("files.forecast_summary", new["date"]))


def _each_day(figures: pd.DataFrame) -> pd.DataFrame:
    positions = np.repeat(np.arange(len(figures)), figures["days"])
    days = figures.iloc[positions][["shop_id", "item_id", "date"]]
    offsets = pd.Series(positions).groupby(positions).cumcount().to_numpy()
    return days.assign(day=(days["date"].to_numpy().astype("datetime64[D]") + offsets).astype(str))


def _period(key: str, dates: pd.Series) -> Note:
    first, last = dt.date.fromisoformat(dates.min()), dt.date.fromisoformat(dates.max())
    return Note(key, period=(first, last), days=dates.nunique())
