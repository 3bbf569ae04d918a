"""How well a column would do as the date, the item or the quantity, by its header and its cells.

A score of `CLEAR` is enough to go by, and one of 0 rules the column out. The figures between only
put kinds of evidence in order: a header that we know whole, then its words, then cells alone.
"""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import permutations

import numpy as np

from storage.importing.layouts.columns import TABLES, header_keys
from storage.importing.layouts.contents import Column, repeated_share, steady_share
from storage.importing.layouts.header_words import words_of

NAMED, WORDED, CLEAR, DOUBTFUL = 12.0, 8.0, 5.0, 4.0
WEATHER = ("temperature", "humidity", "rain", "weather")
MONEY = ("money", "takings", "price", "cost")
_NOT_GOODS = ("person", "supplier", "calendar", "event", "stock", "other", *WEATHER)
# They head the names of people, and of anything else, as often as those of goods.
_VAGUE = {"description": 9.0, "name": 6.5, "名前": 6.5, "名称": 9.0}
_CHANNELS = re.compile(
    r"(?i)in.?store|take.?(away|out)|dine.?in|eat.?in|to.?go|delivery|online|店内|持ち?帰り|テイクアウト"
)
_LARGEST_COUNT, _LARGEST_AMOUNT = 1000, 50  # of a typical line, unless its header says "quantity"


def as_date(column: Column, is_named: bool) -> float:
    words = column.words
    if is_named:
        return {"weekday": 0, "time": 0, "text": CLEAR}.get(column.kind, NAMED)
    if column.kind == "date":
        if header_keys(column.header)[1] in TABLES["events"]["until"].names:
            return 0
        return 6 + 2 * words.has("date") - 3 * words.has("later", "person", "calendar")
    is_serial = column.kind == "number" and 35_000 < column.typical < 60_000
    return WORDED - 1 if is_serial and words.ends_with("date") else 0


def as_item(column: Column, is_named: bool, date: Column | None) -> float:
    words, is_code = column.words, column.kind == "number"
    if is_named and not is_vague(column):
        return {"number": 7.5, "date": 0, "time": 0, "weekday": 0}.get(column.kind, NAMED)
    if column.kind not in ("text", "number") or (is_code and not column.is_whole):
        return 0
    if is_named:
        return _VAGUE[header_keys(column.header)[1]]
    if (
        not is_code
        and not is_vague(column)
        and set(header_keys(column.header)) & set(TABLES["sales"]["item"].names)
    ):
        return WORDED + 1
    if words.has(*MONEY, "quantity", "total") or words.ends_with(*_NOT_GOODS, "variant"):
        return 0
    if words.has("item", "food"):
        score = WORDED + words.has("name") - 3.5 * words.has("category")
        score -= 2 * (is_code or words.ends_with("id")) + 2 * words.has("receipt")
    elif words.has("shop", "place", "receipt", "date", "time", *_NOT_GOODS):
        return 0
    elif words.has("category"):
        score = 3.5
    elif is_code or (words.all_known and not words.has("name")):
        return 0
    else:
        score = 6.5 if words.has("name") else 4.5
    if is_code and not (
        words.ends_with("id", "category") or (words.all_known and date and is_a_key(column, date))
    ):
        return 0  # such as a day's count of articles
    is_one_of_a_kind = column.distinct == 1 and not words.has("item", "food", "name")
    if len(column.filled) >= 20 and (is_one_of_a_kind or column.distinct == len(column.filled)):
        score -= 3
    return score + 1.5 * bool(date and is_a_key(column, date))


def is_vague(column: Column) -> bool:
    return header_keys(column.header)[1] in _VAGUE


def is_a_key(column: Column, date: Column) -> bool:
    """Each day has several of them, each once, and they come again on other days."""
    if min(repeated_share(date), repeated_share(column)) <= 0.3:
        return False
    is_few = column.kind == "text" or column.distinct <= 2 * max(Counter(date.filled).values())
    return is_few and repeated_share(date, column) < 0.03


def as_quantity(
    column: Column, is_named: bool, date: Column, item: Column | None, others: Sequence[Column]
) -> float:
    words = column.words
    if is_named:
        return NAMED if column.kind in ("number", "blank") else CLEAR
    if column.kind != "number" or column.is_a_share or words.has("price", "cost", *_NOT_GOODS):
        return 0
    if words.ends_with("quantity") or (
        words.has("quantity") and not words.has(*MONEY) and not words.ends_with("id")
    ):
        return WORDED + words.has("sales") - 2 * words.has("total")
    if column.is_running_number or column.is_year or words.has("id", "date", "time", "shop"):
        return 0
    if words.has("receipt", "category") and not words.has("sales", *MONEY):
        return 0
    if not looks_like_money(column):
        if item and _times_a_price(column, item, others):
            return WORDED - 1
        return 6.5 if words.has("sales") and not column.is_often_negative else DOUBTFUL
    is_all_there_is = words.has("sales", "takings") and item and is_a_key(item, date)
    if is_all_there_is and not column.is_often_negative:
        return CLEAR
    return 2 if words.all_known or column.has_money_signs else 3.5


def looks_like_money(column: Column) -> bool:
    words = column.words
    if words.ends_with("quantity") or (words.has("quantity") and not words.has(*MONEY)):
        return False
    if column.has_money_signs or words.has("takings"):
        return True
    is_round = len(column.values) >= 12 and (column.values % 10 == 0).mean() >= 0.9
    most = _LARGEST_AMOUNT if words.has(*MONEY, "total") else _LARGEST_COUNT
    return is_round or not column.is_whole or column.typical >= most


def _times_a_price(column: Column, item: Column, others: Sequence[Column]) -> bool:
    """Whether it, times a column that stays the same for each item, gives a third."""
    numeric = [other for other in others if other.kind == "number" and other is not column][:12]
    return column.distinct > 1 and any(
        np.isclose(column.numbers * price.numbers, total.numbers, rtol=0.01).mean() >= 0.8
        and not steady_share(price.numbers, item.sample) < 0.7
        for price, total in permutations(numeric, 2)
    )


def is_a_shop(column: Column) -> bool:
    words = column.words
    return (
        words.has("shop")
        and (words.all_known or words.ends_with("id", "name"))
        and (words.ends_with("shop", "id", "name") or words.has("id", "name"))
        and not words.has("item", "category", "quantity", "receipt", *MONEY, *_NOT_GOODS)
        and (column.kind == "text" or column.is_whole)
    )


def holds_channels(column: Column) -> bool:
    """ "Location" may say whether a sale was eaten in."""
    return len(column.filled) > 0 and all(map(_CHANNELS.fullmatch, set(column.filled)))


def is_a_price(column: Column) -> bool:
    words = column.words
    return (
        words.has("price")
        and not words.has("cost", "total", "person", "supplier")
        and column.kind == "number"
    )


def is_a_receipt(column: Column) -> bool:
    words = column.words
    return words.has("receipt") and words.ends_with("receipt", "id") and column.kind != "blank"


def may_head_an_item(header: str, column: Column | None = None) -> bool:
    """For a sheet with its items across the top."""
    from_words = _is_no_item(header)
    if column is None or from_words:
        return not from_words
    is_a_count = column.kind == "number" and not (
        column.is_often_negative or column.has_money_signs
    )
    is_an_index = column.counts_the_days or (column.position == 0 and column.is_running_number)
    return column.kind == "blank" or (is_a_count and not (is_an_index or column.is_a_share))


def _is_no_item(header: str) -> bool:
    words = words_of(header)
    if not header.strip() or words.ends_with("price", "cost", "takings", "total"):
        return not re.search("(時|度|温|重|圧|設|歩)計$", header)
    if words.has("item", "food", "variant", "category", "name"):  # "Product 1", "Plat du jour"
        return words.all_known and words.has("quantity", "id", "sales", *MONEY)
    return words.all_known and not re.fullmatch(r"(?i)(no|nr|#)\W*\d+", header.strip())
