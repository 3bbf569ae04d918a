"""Known sales in random layouts, languages and encodings come back exact, or are asked about."""

import pytest

from storage.importing.pipeline import read_file
from storage.importing.questions import all_doubts
from storage.importing.source import FileQuestion, Hints, Upload
from storage.names import tidy
from storage.notes import Refusal
from tests.shop import TODAY
from tests.storage.random_files import other_file, sales_file

HINTS = Hints(TODAY, "Asia/Tokyo")


def sales_in(upload, hints):
    found = {}
    for rows, report in read_file(upload, hints):
        if report.table == "sales":
            shops = rows["shop"] if "shop" in rows else [None] * len(rows)
            for *key, sold in zip(rows["date"], shops, rows["item"], rows["sold"], strict=True):
                found[*key] = found.get(tuple(key), 0) + sold
    return found


def outcome(file):
    upload = Upload(file.name, file.data)
    truth = {(day, shop, tidy(item)): sold for (day, shop, item), sold in file.truth.items()}
    try:
        return "exact" if sales_in(upload, HINTS) == truth else "wrong"
    except FileQuestion as question:
        ways = (way for way in all_doubts(upload, HINTS, question).ways if way.preview)
        return "asked" if any(sales_in(upload, way.hints) == truth for way in ways) else "dead end"
    except Refusal:
        return "refused"


@pytest.mark.slow
def test_each_comes_back_exact_or_after_one_question_and_nine_in_ten_need_none():
    outcomes = {seed: outcome(sales_file(seed)) for seed in range(200)}
    assert {seed: how for seed, how in outcomes.items() if how not in ("exact", "asked")} == {}
    assert list(outcomes.values()).count("exact") >= 180


def test_tables_that_are_no_sales_are_never_stored_as_sales():
    assert [seed for seed in range(75) if outcome_of_other(seed)] == []


def outcome_of_other(seed):
    file = other_file(seed)
    try:
        return sales_in(Upload(file.name, file.data), HINTS)
    except Refusal:
        return {}
