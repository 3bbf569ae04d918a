"""Applies a till's description in tills.toml to its export."""

import tomllib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from storage.importing.layouts.columns import find_column, header_key, match_columns
from storage.importing.records import Records, is_blank, matches
from storage.importing.unpacking.containers import Sheet
from storage.importing.values.date_column import split_time
from storage.names import name_key
from storage.notes import Refusal

Till = Mapping[str, Any]
TILLS: list[Till] = tomllib.loads(
    Path(__file__).with_name("tills.toml").read_text(encoding="utf-8")
)["till"]
NO_VARIANT = ("", "regular", "default", "defaulttitle", "通常", "定価", "レギュラー", "-")


def position_of(names: str | Sequence[str], headers: Sequence[str]) -> int | None:
    return find_column(
        headers, [header_key(name) for name in ([names] if isinstance(names, str) else names)]
    )


def has_signs(signs: Sequence[str], headers: Sequence[str]) -> bool:
    return all(position_of(sign, headers) is not None for sign in signs)


def till_of(headers: Sequence[str]) -> Till:
    return next(till for till in TILLS if has_signs(till["signs"], headers))


def till_columns(till: Till, headers: Sequence[str]) -> dict[str, int]:
    own = {name: position_of(names, headers) for name, names in till.get("columns", {}).items()}
    found = match_columns("sales", headers)
    if "sold" in found and header_key(headers[found["sold"]]).startswith("net"):
        found.pop("returned", None)
    return {name: at for name, at in (found | own).items() if at is not None}


def joined(
    till: Till, headers: list[str], body: pd.DataFrame, others: Sequence[Sheet]
) -> tuple[list[str], pd.DataFrame]:
    """With the columns that the till keeps in another sheet."""
    join = till.get("joins")
    if not join or has_signs(join["signs"], headers):
        return headers, body
    other = next((s.grid for s in others if has_signs(join["signs"], list(s.grid.iloc[0]))), None)
    if other is None:
        raise Refusal("files.needs_whole_zip", till=till["name"])
    theirs = list(other.iloc[0])
    receipts = other.iloc[1:].drop_duplicates(key := position_of(join["on"], theirs)).set_index(key)
    brought = {name: at for name in join["brings"] if (at := position_of(name, theirs)) is not None}
    keys = body[position_of(join["on"], headers)]
    added = {
        len(headers) + n: keys.map(receipts[at]).fillna("").astype(object)
        for n, at in enumerate(brought.values())
    }
    return [*headers, *brought], pd.concat([body, pd.DataFrame(added)], axis=1)


def apply_till(
    till: Till, records: Records, headers: Sequence[str], body: pd.DataFrame
) -> list[int]:
    """Fills in receipts, names variants, and marks returns and voids. Gives the columns it read."""
    read: list[int] = []
    receipt = position_of(till.get("receipt", []), headers)

    def of_the_receipt(cells: pd.Series) -> pd.Series:
        if receipt is None:
            return cells
        filled = cells.where(~matches(cells, is_blank)).groupby(body[receipt].to_numpy()).ffill()
        return filled.fillna("").astype(object)

    def passing(rule: Mapping[str, Any]) -> pd.Series:
        if (at := position_of(rule["column"], headers)) is None:
            return pd.Series(False, body.index)
        read.append(at)
        return pd.Series(
            matches(of_the_receipt(body[at]), lambda text: _passes(rule, name_key(text))),
            body.index,
        )

    cells = records.cells
    if (day := position_of(till.get("trading_day", []), headers)) is not None:
        is_given = ~matches(body[day], is_blank)
        stamps = cells["date"].to_numpy()
        codes, distinct = pd.factorize(stamps)
        times = np.array([split_time(text)[1] for text in distinct], dtype=object)[codes]
        cells["time"] = pd.Series(times, cells.index, dtype=object)
        cells["date"] = body[day].where(is_given, stamps).astype(object)
        cells["is_trading_day"] = np.where(is_given, "1", "").astype(object)
        read.append(day)
    for name in {"date", "time", "shop"} & set(cells):
        cells[name] = of_the_receipt(cells[name])
    for at in (
        at for name in till.get("variant", []) if (at := position_of(name, headers)) is not None
    ):
        named = ~matches(body[at], lambda text: name_key(text) in NO_VARIANT)
        cells.loc[named, "item"] += " " + body[at][named]
        read.append(at)
    if "returns" in till and (returns := passing(till["returns"])).any():
        cells["is_return"] = np.where(returns, "1", "").astype(object)
    for rule in till.get("skip", []):
        records.skip(passing(rule).loc[records.cells.index], rule["reason"])
    return read if receipt is None else [*read, receipt]


def _passes(rule: Mapping[str, Any], text: str) -> bool:
    text = text.removesuffix(".0").rstrip(".。")
    if "is" in rule:
        return text in rule["is"]
    if "not" in rule:
        return text not in rule["not"]
    return rule["has"] in text if "has" in rule else bool(text)
