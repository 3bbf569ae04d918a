"""Stores the weather and forecast tables."""

import datetime as dt

import numpy as np
import pandas as pd
from sqlmodel import Session

from storage.importing.source import Hints, Report
from storage.importing.storing.amounts import in_own_units
from storage.importing.storing.naming import item_ids, items_named, shop_ids, shops_named
from storage.importing.storing.replacing import replace_rows, without_repeats
from storage.names import tidy
from storage.notes import Note, Refusal
from storage.sql import read_frame

WEATHER_RANGES = {"temperature": (-60, 50), "humidity": (0, 100), "rain": (0, 2000)}


def store_weather(session: Session, rows: pd.DataFrame, hints: Hints, report: Report) -> None:
    """A line with no shop holds for every shop. A blank cell keeps the stored value."""
    elements = list(WEATHER_RANGES)
    new = rows.reindex(columns=elements).astype(float).assign(date=rows["date"], source="file")
    if "temperature_unit" in rows:
        fahrenheit = rows["temperature_unit"].str.lower().isin(["°f", "f"]).to_numpy()
        new["temperature"] = np.where(
            fahrenheit, ((new["temperature"] - 32) / 1.8).round(1), new["temperature"]
        )
    if "rain_unit" in rows:
        new["rain"] *= np.where(rows["rain_unit"].str.lower().isin(["in", "inch"]), 25.4, 1)
    if 0 < new["humidity"].max() <= 1:
        new["humidity"] = (100 * new["humidity"]).round(4)
        report.notes.append(Note("files.humidity_share"))
    for name, (low, high) in WEATHER_RANGES.items():
        if len(wild := new[name][(new[name] < low) | (new[name] > high)]):
            line, value = str(wild.index[0]), wild.iloc[0]
            raise Refusal(
                "files.out_of_range", line=line, column=name, value=value, low=low, high=high
            )
    names = rows["shop"] if "shop" in rows else pd.Series(None, rows.index, dtype=object)
    names = names.fillna(tidy(hints.shop)) if hints.shop else names
    new["shop_id"] = names.map(shops_named(session, names.dropna().unique(), report)).astype(float)
    keys = ["shop_id", "date"]
    new = without_repeats(new, keys).reset_index(drop=True)

    old = read_frame(session, "SELECT * FROM weather").drop(columns="id")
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
            "mean": in_own_units(rows, "mean", "item", items),
            "sd": in_own_units(rows, "sd", "item", items) if "sd" in rows else np.nan,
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


def _each_day(figures: pd.DataFrame) -> pd.DataFrame:
    positions = np.repeat(np.arange(len(figures)), figures["days"])
    days = figures.iloc[positions][["shop_id", "item_id", "date"]]
    offsets = pd.Series(positions).groupby(positions).cumcount().to_numpy()
    return days.assign(day=(days["date"].to_numpy().astype("datetime64[D]") + offsets).astype(str))


def _period(key: str, dates: pd.Series) -> Note:
    first, last = dt.date.fromisoformat(dates.min()), dt.date.fromisoformat(dates.max())
    return Note(key, period=(first, last), days=dates.nunique())
