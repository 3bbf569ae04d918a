"""Weather in °C, % and mm, within what is possible."""

import numpy as np
import pandas as pd

from storage.importing.records import Records
from storage.notes import Note

RANGES = {"temperature": (-60, 50), "humidity": (0, 100), "rain": (0, 2000)}


def weather_lines(rows: pd.DataFrame, records: Records) -> pd.DataFrame:
    if "temperature" not in rows and {"high", "low"} <= set(rows):
        rows["temperature"] = (rows["high"] + rows["low"]) / 2
        if "high_unit" in rows:
            rows["temperature_unit"] = rows["high_unit"]
        records.notes.append(Note("files.jma_midpoint"))
    if "temperature_unit" in rows:
        fahrenheit = rows["temperature_unit"].str.lower().isin(["°f", "f"]).to_numpy()
        celsius = ((rows["temperature"] - 32) / 1.8).round(1)
        rows["temperature"] = np.where(fahrenheit, celsius, rows["temperature"])
    if "rain_unit" in rows:
        rows["rain"] *= np.where(rows["rain_unit"].str.lower().isin(["in", "inch"]), 25.4, 1)
    if "humidity" in rows and 0 < rows["humidity"].max() <= 1:
        rows["humidity"] = (100 * rows["humidity"]).round(4)
        records.notes.append(Note("files.humidity_share"))
    for name, (low, high) in RANGES.items():
        if name in rows and (wild := ((rows[name] < low) | (rows[name] > high)).to_numpy()).any():
            column = name if name in records.cells else "high"
            raise records.bad_lines("files.out_of_range", column, wild, low=low, high=high)
    return rows
