"""An item's own peak days. All the sales are made up."""

import datetime as dt

import pytest

from engine.forecast.special_days import feast
from tests.shop import CASES, noisy


def test_a_yearly_peak_is_forecast_as_it_came_each_year(shop):
    shop.at("2026-02-12")
    shop.load((CASES / "menus" / "yearly_peak_shrunk.csv").read_bytes())
    days = {(row["date"][-2:], row["item"]): row for row in shop.ok("forecast").rows}
    peak = days["14", "Heart tart"]
    assert peak["mean"] == pytest.approx((140 + 156 + 133) / 3, rel=0.1)
    assert peak["q10"] < 133 and peak["q90"] > 156
    assert days["15", "Heart tart"]["mean"] < 40 and days["14", "Star roll"]["mean"] < 40


def test_rolls_sold_only_on_setsubun_come_back_on_its_moving_date(shop):
    days = [dt.date(2025, 1, 30) - dt.timedelta(days=n) for n in range(800, 0, -1)]
    rolls = [200 if (day.month, day.day) == (2, 3) else 0 for day in days]
    slip = [
        900 if day == dt.date(2024, 2, 4) else n
        for day, n in zip(days, noisy(30, 800), strict=True)
    ]
    shop.at("2025-01-30")
    shop.sell({"恵方巻": rolls, "Bun": slip}, last=days[-1])
    made = {row["item"]: row["make"] for row in shop.ok("plan 2025-02-02").rows}
    assert 180 <= made["恵方巻"] <= 240
    assert shop.ok("forecast 恵方巻 2025-02-03").totals["mean"] < 2
    assert shop.ok("forecast Bun 2025-02-04").totals["mean"] == pytest.approx(30, rel=0.15)


def test_the_days_of_the_ox():
    days = (dt.date(2026, 1, 1) + dt.timedelta(days=n) for n in range(730))
    assert [str(day) for day in days if feast("JP", day) == "eel_day"] == [
        "2026-07-26",
        "2027-07-21",
    ]
