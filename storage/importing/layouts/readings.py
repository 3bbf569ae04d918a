"""Every way in which a table could be read, each with a score."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product

import numpy as np

from storage.importing.layouts import roles
from storage.importing.layouts.columns import match_columns
from storage.importing.layouts.contents import Column, kind_of, repeated_share
from storage.importing.layouts.roles import CLEAR, DOUBTFUL, MONEY, NAMED, WEATHER, WORDED
from storage.names import name_key

_LEAD = 1.0  # over the next reading, for the best to be taken unasked
_MOST_TRIED = 3  # columns for each role
_MOST_UNLIKE_A_DAY = 5000  # as a typical day's sales of one item


@dataclass(frozen=True)
class TableReading:
    """`table` is one of ours; or "across", sales with `figures` as its items; or "totals", sales
    with no items. Events have `figures` where each is a column of ticks. A `sold` of None counts
    each line as one piece."""

    table: str
    columns: Mapping[str, int | None]
    scores: tuple[float, ...]
    figures: Sequence[int] = field(default=())

    @property
    def is_credible(self) -> bool:
        return min(self.scores) >= CLEAR


@dataclass(frozen=True)
class JudgedTable:
    columns: Sequence[Column]
    named: Mapping[str, int]  # the sales columns whose whole header we know, or were told
    told: Collection[str] = ()  # those of them that the user gave
    known_items: Collection[str] = ()

    def best(self, role: str, scores: Sequence[float]) -> list[tuple[Column, float]]:
        """Of columns that say the same thing, such as a code and its name, only the better."""
        if role in self.told and role in self.named:
            return [(self.columns[self.named[role]], NAMED)]
        taken = {self.named[name] for name in self.told if name in self.named}
        ranked = sorted(zip(self.columns, scores, strict=True), key=lambda pair: -pair[1])
        kept: list[tuple[Column, float]] = []
        for column, score in ranked:
            is_new = not any(_say_the_same(role, column, other) for other, _ in kept)
            if score > 0 and column.position not in taken and is_new and len(kept) < _MOST_TRIED:
                kept.append((column, score))
        return kept

    def is_named(self, role: str, column: Column) -> bool:
        return self.named.get(role) == column.position

    def having(self, *kinds: str) -> list[Column]:
        return [c for c in self.columns if c.words.has(*kinds) and c.words.all_known]


def readings_of(table: JudgedTable) -> list[TableReading]:
    """The likeliest first."""
    dates = table.best("date", [roles.as_date(c, table.is_named("date", c)) for c in table.columns])
    found = []
    for date, score in dates:
        lines = list(_one_per_line(table, date, score))
        found += lines
        if not any(min(reading.scores[:2]) >= WORDED - 2 for reading in lines):
            found += [*_across(table, date, score), *_weather(table, date, score)]
            found += [*_events(table, date, score), *_totals(table, date, score)]
    return sorted(found, key=lambda reading: (-reading.is_credible, -sum(reading.scores)))


def clear_winner(readings: Sequence[TableReading]) -> TableReading | None:
    totals = [sum(reading.scores) for reading in readings if reading.is_credible]
    if not totals or totals[0] < max(sum(reading.scores) for reading in readings):
        return None
    return readings[0] if totals[0] - max(totals[1:], default=0) >= _LEAD else None


def _say_the_same(role: str, one: Column, other: Column) -> bool:
    pairs = set(zip(one.sample, other.sample, strict=True))
    if role == "date":
        return all(a[:8] == b[:8] for a, b in pairs)
    if role == "sold":
        return all(a == b for a, b in pairs)
    is_seen_again = len(pairs) < len(one.sample)
    return is_seen_again and len(pairs) == len(set(one.sample)) == len(set(other.sample))


def _one_per_line(table: JudgedTable, date: Column, date_score: float) -> Iterator[TableReading]:
    rest = [column for column in table.columns if column is not date]
    scores = [
        0 if c is date else roles.as_item(c, table.is_named("item", c), date) for c in table.columns
    ]
    for item, item_score in table.best("item", scores):
        columns: dict[str, int | None] = {"date": date.position, "item": item.position}
        if _needs_no_quantity(table):
            yield TableReading("sales", columns, (date_score, item_score, NAMED))
            continue
        counts = [
            0
            if c in (date, item)
            else roles.as_quantity(c, table.is_named("sold", c), date, item, rest)
            for c in table.columns
        ]
        options: list[tuple[Column | None, float]] = [*table.best("sold", counts)]
        if "sold" in table.told and "sold" not in table.named:
            options = [(None, NAMED)]
        elif not table.named.keys() & {"sold", "made", "leftover"}:
            options.append((None, _as_one_each(table, date, item, max(counts))))
        for sold, score in options:
            if not _is_about_sales(table, item, sold):
                score = min(score, DOUBTFUL)
            position = None if sold is None else sold.position
            yield TableReading(
                "sales", columns | {"sold": position}, (date_score, item_score, score)
            )


def _needs_no_quantity(table: JudgedTable) -> bool:
    if "sold" in table.named or "sold" in table.told:
        return False
    all_known = sum(bool(column.header.strip()) for column in table.columns) == len(table.named)
    return {"made", "leftover"} <= table.named.keys() or (all_known and "promo" in table.named)


def _as_one_each(table: JudgedTable, date: Column, item: Column, best_count: float) -> float:
    """Lines of receipts, with no column of small numbers to count by."""
    same_days = (c for c in table.columns if c.kind == "date" and _say_the_same("date", c, date))
    is_timed = any(c.kind == "time" for c in table.columns) or any(c.has_times for c in same_days)
    is_a_list = repeated_share(date, item) > 0 and all(
        c in (date, item) or c.kind != "number" or roles.is_a_price(c) for c in table.columns
    )
    are_receipts = is_timed or any(map(roles.is_a_receipt, table.columns)) or is_a_list
    return 6 if are_receipts and best_count < DOUBTFUL else 3


def _is_about_sales(table: JudgedTable, item: Column, sold: Column | None) -> bool:
    """A list of people, a bank statement and a delivery note have the same shape as sales."""
    if {"item", "sold"} & set(table.told):
        return True
    says_sold = sold is not None and (sold.words.has("sales") or "sold" in sold.header.lower())
    if table.having("supplier") and not (says_sold or table.having("sales", "person", "takings")):
        return False
    names_goods = item.words.has("item", "food") or (
        table.is_named("item", item) and not roles.is_vague(item)
    )
    if sold is None:
        return names_goods or any(map(roles.is_a_price, table.columns))
    is_counted = table.is_named("sold", sold) or sold.words.has("quantity", "sales", "takings")
    return names_goods or is_counted


def item_columns(table: JudgedTable, date: Column) -> list[Column]:
    """Those that would be items, if the sheet had its items across the top."""
    keys = (
        date.position,
        table.named.get("shop"),
        *(c.position for c in _parts_of_a_day(table, date)),
    )
    found = [
        column
        for column in table.columns
        if column.position not in keys
        and not roles.is_a_shop(column)
        and not (column.is_year and all(map(str.__contains__, date.sample, column.sample)))
        and (
            roles.may_head_an_item(column.header, column)
            or (name_key(column.header) in table.known_items and column.kind == "number")
        )
    ]
    return [column for n, column in enumerate(found) if not _is_a_sum(column, found, n)]


def _parts_of_a_day(table: JudgedTable, date: Column) -> list[Column]:
    """The first column, if any, that tells apart a day's lines: its shops', most often."""
    if "shop" in table.named or any(map(roles.is_a_shop, table.columns)) or date.has_times:
        return []
    labels = (c for c in table.columns[:4] if c is not date and (c.kind == "text" or c.is_whole))
    return [column for column in labels if roles.is_a_key(column, date)][:1]


def _is_a_sum(column: Column, columns: Sequence[Column], place: int) -> bool:
    """Of all the others, or of two or more just before or after it."""
    if column.distinct < 3 or len(columns) > 300:
        return False
    own = np.nan_to_num(column.numbers)
    for run in (
        columns[:place][::-1],
        columns[place + 1 :],
        [*columns[:place], *columns[place + 1 :]],
    ):
        parts = np.nan_to_num([other.numbers for other in run]).reshape(len(run), len(own))
        is_equal = np.isclose(parts.cumsum(axis=0), own).all(axis=1)
        if (is_equal & (parts.any(axis=1).cumsum() >= 2)).any():
            return True
    return False


def _across(table: JudgedTable, date: Column, date_score: float) -> Iterator[TableReading]:
    items = item_columns(table, date)
    filled = [column for column in items if column.kind == "number"]
    if not filled:
        return
    shop = table.named.get(
        "shop", next((c.position for c in table.columns if roles.is_a_shop(c)), None)
    )
    parts = _parts_of_a_day(table, date)
    keys = [date, *parts] if shop is None else [date, table.columns[shop]]
    is_timed = date.has_times or any(
        c.kind == "time" or roles.is_a_receipt(c) for c in table.columns
    )
    is_a_shops_sheet = bool(table.having("person", "total", "sales", "takings"))
    weighed = [c for c in filled if "kg" in c.header.lower() or not c.filled[0][-1].isdigit()]
    doubts = (
        repeated_share(*keys) > 0.3 and not is_timed,
        sum(c.is_whole or c in weighed for c in filled) < len(filled) / 2,
        min(c.typical for c in filled) >= _MOST_UNLIKE_A_DAY,
        len(filled) <= len(table.having(*WEATHER)) and not is_a_shops_sheet,
        len(filled) <= len(table.having("other", "high", "low", *MONEY)) and len(filled) < 3,
        any(not c.words.has("shop", "place") for c in parts),  # its lines may be items
        "item" in table.named or bool(table.named.keys() & {"sold", "made", "leftover"}),
        all(map(_is_ticks, filled)) and len(filled) < 3 and not is_timed,
        any(c.words.has("event") and _is_ticks(c) for c in filled),
        all(c.header.strip().isdigit() for c in table.columns),
    )
    is_known = sum(name_key(c.header) in table.known_items for c in filled) >= len(filled) / 2
    score = WORDED if is_known else DOUBTFUL if any(doubts) else 6.5
    if not is_known and any(_may_name_items(c) for c in table.columns if c.position != shop):
        score = 2.5 if len(filled) < 3 else DOUBTFUL
    columns = {"date": date.position} | ({} if shop is None else {"shop": shop})
    yield TableReading("across", columns, (date_score, score, score), [c.position for c in items])


def _may_name_items(column: Column) -> bool:
    is_full = len(column.filled) >= 0.9 * len(column.sample)
    return column.kind == "text" and is_full and roles.as_item(column, False, None) > DOUBTFUL


def _is_ticks(column: Column) -> bool:
    marks = {"0", "1", "0.0", "1.0", "true", "false", "yes", "no", "x", "○", "〇"}
    return len(column.filled) > 0 and {name_key(text) for text in column.filled} <= marks


def _weather(table: JudgedTable, date: Column, date_score: float) -> Iterator[TableReading]:
    found = match_columns("weather", [column.header for column in table.columns])
    for column, kind in product(table.columns, ("temperature", "humidity", "rain")):
        words = column.words
        if column.kind == "number" and words.has(kind) and column.position not in found.values():
            extreme = next((end for end in ("high", "low") if words.has(end)), None)
            is_plain = not words.has("weather") and (words.all_known or not column.is_whole)
            if is_plain and (kind == "temperature" or not extreme):
                found.setdefault(extreme or kind, column.position)
    if not (found.keys() & {"temperature", "humidity", "rain"} or {"high", "low"} <= found.keys()):
        return
    counts = [column for column in item_columns(table, date) if column.is_whole]
    is_more = len(counts) > len(table.having(*WEATHER)) or table.having(
        "person", "sales", "takings"
    )
    score = DOUBTFUL if is_more or repeated_share(date) > 0.3 * (1 + 3 * ("shop" in found)) else 7
    yield TableReading("weather", found | {"date": date.position}, (date_score, score, score))


def _events(table: JudgedTable, date: Column, date_score: float) -> Iterator[TableReading]:
    found = match_columns("events", [column.header for column in table.columns])
    rest = [c for c in table.columns if c is not date and c.position != found.get("shop")]
    rest = [c for c in rest if c.kind in ("text", "number") and not c.words.has("calendar", "id")]
    columns: dict[str, int] = {name: found[name] for name in ("shop", "until") if name in found}
    columns["date"] = date.position
    if rest and all(map(_is_ticks, rest)) and len(rest) <= 6:
        score = (
            7
            if all(column.words.has("event") or "fest" in column.header for column in rest)
            else 4.5
        )
        yield TableReading(
            "events", columns, (date_score, score, score), [c.position for c in rest]
        )
    elif texts := [column for column in rest if column.kind == "text"]:
        named = [c for c in texts if c.words.has("event") and not c.words.has("category", "id")]
        if len(texts) == len(rest) and (named or len(texts) == 1):
            score = 7 if named and not date.has_times else 3
            columns["event"] = (named or texts)[0].position
            yield TableReading("events", columns, (date_score, score, score))


def _totals(table: JudgedTable, date: Column, date_score: float) -> Iterator[TableReading]:
    """It is never credible, since a shop that has items would gain one that is all of them."""
    scores = [
        roles.as_quantity(c, table.is_named("sold", c), date, None, ())
        if c is not date and kind_of(c.header) != "number"
        else 0
        for c in table.columns
    ]
    for column, score in table.best("sold", scores)[:2]:
        if column.words.has("quantity", "sales", "takings", "total") or score == NAMED:
            columns = {"date": date.position, "sold": column.position}
            yield TableReading("totals", columns, (date_score, DOUBTFUL, 3 + min(score, 8) / 3))
