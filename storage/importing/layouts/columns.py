"""Which table a header row belongs to, and which column is which."""

import re
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from storage.importing.source import NO_COLUMN, Columns
from storage.names import name_key
from storage.notes import Note


@dataclass(frozen=True)
class KnownColumn:
    kind: str
    names: tuple[str, ...]


@lru_cache(maxsize=4096)
def header_key(header: str) -> str:
    return re.sub(r"[\W_]+", "", name_key(header))


@lru_cache(maxsize=4096)
def header_keys(header: str) -> tuple[str, ...]:
    """The header whole, then without a unit or legend in brackets: 数量(個) is 数量."""
    return header_key(header), header_key(re.split(r"[(\[]", name_key(header))[0])


TABLES: dict[str, dict[str, KnownColumn]] = {
    table: {
        name: KnownColumn(column["kind"], tuple(map(header_key, column["names"])))
        for name, column in columns.items()
    }
    for table, columns in tomllib.loads(
        Path(__file__).with_name("columns.toml").read_text(encoding="utf-8")
    ).items()
}


def find_column(headers: Sequence[str], names: Sequence[str]) -> int | None:
    """The position of the header that matches the earliest of `names` (as header keys)."""
    positions = _positions(tuple(headers))
    return next((positions[name] for name in names if name in positions), None)


@lru_cache(maxsize=64)
def _positions(headers: tuple[str, ...]) -> dict[str, int]:
    """A whole header comes before one without its brackets, and the left before the right."""
    keys = list(enumerate(map(header_keys, headers)))[::-1]
    return {key[form]: position for form in (1, 0) for position, key in keys}


def layout_key(headers: Sequence[str]) -> str:
    """The same for every export of one kind."""
    return "|".join(filter(None, map(header_key, headers)))


def match_columns(table: str, headers: Sequence[str]) -> dict[str, int]:
    found = {name: find_column(headers, column.names) for name, column in TABLES[table].items()}
    return {name: position for name, position in found.items() if position is not None}


def as_told(found: Mapping[str, int], told: Columns, headers: Sequence[str]) -> dict[str, int]:
    """With the user's word in place of what was found."""
    found = dict(found)
    for name, header in told.items():
        found.pop(name, None)
        at = find_column(headers, [header_key(header)]) if header != NO_COLUMN else None
        if at is None and header.isdigit() and 0 < int(header) <= len(headers):
            at = int(header) - 1
        if at is not None and name != "table":
            found = {other: n for other, n in found.items() if n != at} | {name: at}
    return found


def lacking(table: str, found: Mapping[str, int]) -> list[str]:
    """The required columns that are not among those found."""
    if table == "sales":
        has_quantity = "sold" in found or {"made", "leftover"} <= found.keys()
        return [name for name in ("date", "item") if name not in found] + (
            [] if has_quantity else ["sold"]
        )
    if table == "weather":
        has_value = (
            found.keys() & {"temperature", "humidity", "rain"} or {"high", "low"} <= found.keys()
        )
        return ([] if "date" in found else ["date"]) + ([] if has_value else ["temperature"])
    required = {
        "items": ["item"],
        "recipes": ["item", "ingredient", "amount"],
        "events": ["date", "event"],
        "forecast": ["date", "item", "mean"],
    }
    return [name for name in required[table] if name not in found]


def likely_table(headers: Sequence[str]) -> str | None:
    """The table that these headers are meant for, even if a required column is missing."""
    found = {table: match_columns(table, headers) for table in TABLES}
    sales = found["sales"].keys()
    if "ingredient" in found["recipes"] and "item" in found["recipes"]:
        return "recipes"
    if "mean" in found["forecast"] and "sold" not in sales and "item" in sales:
        return "forecast"
    if found["weather"].keys() - {"date", "shop"} and "item" not in sales:
        return "weather"
    if sales & {"date", "sold", "made", "leftover"}:
        return "sales"
    return "items" if "item" in found["items"] else None


def unused(headers: Sequence[str], used: Sequence[int]) -> list[Note]:
    names = [h.strip() for n, h in enumerate(headers) if h.strip() and n not in used]
    return [Note("files.unused_columns", names=list(dict.fromkeys(names)))] if names else []
