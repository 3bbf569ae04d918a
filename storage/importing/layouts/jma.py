"""The Japan Meteorological Agency's download of past weather, as it comes."""

import re

import pandas as pd

from storage.importing.records import Records
from storage.names import tidy
from storage.notes import Note, Refusal

_ELEMENTS = {"平均気温": "temperature", "平均湿度": "humidity", "降水量の合計": "rain"}
_EXTREMES = ("最高気温", "最低気温")
_DATES = ("年月日", "年月日時", "年月", "年")
_USABLE = ("8", "5", "")  # of 品質情報: normal, nearly complete, not given


def jma_records(grid: pd.DataFrame) -> Records | None:
    """None for any other file. An element's name stands over its value and its quality marks."""
    top = [[tidy(cell) for cell in row] for row in grid.head(12).to_numpy()]
    at = next((n for n, row in enumerate(top) if row[0] in _DATES), None)
    signs = any("品質情報" in row or row[0].startswith("ダウンロードした時刻") for row in top)
    if at is None or not signs:
        return None
    names = [name.split("(")[0] for name in top[at]]
    split = names[:3] == ["年", "月", "日"]
    if not (names[0] == "年月日" or split) or "時" in names:
        raise Refusal("files.jma_not_daily")
    start = next((n for n in range(at + 1, len(top)) if top[n][0][:1].isdigit()), len(top))
    marks = ["".join(cells) for cells in zip(names, *top[at + 1 : start], strict=True)]
    stations = top[at - 1] if at else [""] * len(names)
    station = next((name for name in stations[1:] if name), "")
    body = grid.iloc[start:]
    body = body[body[0].str.strip() != ""]

    def element(name: str) -> pd.Series | None:
        own = {
            marks[n]: n
            for n in reversed(range(len(names)))
            if names[n] == name and stations[n] == station
        }
        if name not in own:
            return None
        values = body[own[name]].map(_value)
        quality = own.get(f"{name}品質情報")
        return (
            values if quality is None else values.where(body[quality].str.strip().isin(_USABLE), "")
        )

    cells = {
        column: values
        for name, column in _ELEMENTS.items()
        if (values := element(name)) is not None
    }
    notes = [Note("files.jma", station=station or "-")]
    high, low = map(element, _EXTREMES)
    if "temperature" not in cells and high is not None and low is not None:
        middle = (pd.to_numeric(high, errors="coerce") + pd.to_numeric(low, errors="coerce")) / 2
        cells["temperature"] = middle.map(lambda value: "" if pd.isna(value) else f"{value:.1f}")
        notes.append(Note("files.jma_midpoint"))
    if not cells:
        raise Refusal("files.jma_lacks", names=list(dict.fromkeys(filter(None, names[1:]))))
    if others := [name for name in dict.fromkeys(stations[1:]) if name not in ("", station)]:
        notes.append(Note("files.jma_stations", names=others))
    cells["date"] = body[0] + "/" + body[1] + "/" + body[2] if split else body[0]
    headers = {column: name for name, column in _ELEMENTS.items()} | {"date": "年月日"}
    return Records("weather", pd.DataFrame(cells, dtype=object), headers, ".", notes=notes)


def _value(cell: str) -> str:
    """-- is none, ) is usable; ] # × and /// are too doubtful or missing."""
    cell = tidy(cell)
    return (
        "0" if cell.startswith("--") else "" if re.search(r"[\]#×/]", cell) else cell.rstrip(" )")
    )
