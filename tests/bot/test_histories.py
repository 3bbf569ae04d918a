"""The histories that break forecasters."""

import datetime as dt

import numpy as np
import pytest

from tests.shop import TODAY, Shop, days_before, noisy


def load(shop, header, lines):
    shop.load("\n".join([header, *(",".join(map(str, line)) for line in lines)]))


def mean(shop, message):
    return shop.ok(message).totals["mean"]


def test_a_sold_out_saturday_raises_next_saturdays_forecast(shop):
    days = zip(days_before(70), noisy(25, 70), strict=True)
    load(
        shop,
        "date,item,sold,made",
        ((d, "Bun", *((40, 40) if d.weekday() == 5 else (n, 50))) for d, n in days),
    )
    assert 42 < mean(shop, "forecast Saturday") < 70
    assert "often sold out" in shop.ok("forecast Saturday").text
    assert mean(shop, "forecast Thursday") == pytest.approx(25, rel=0.15)


def test_a_day_when_none_was_made_says_nothing(shop):
    shop.sell({"Tea": noisy(9, 40)})
    load(
        shop,
        "date,item,sold,made",
        ((d, "Bun", *((0, 0) if n > 33 else (30, 40))) for n, d in enumerate(days_before(40))),
    )
    assert mean(shop, "forecast Bun Friday") == pytest.approx(30, rel=0.1)


def test_sundays_that_stopped_are_closed_until_the_user_says_otherwise(shop):
    shop.sell(
        {
            "Bun": [
                30 if d.weekday() < 6 else 80 if n < 56 else None
                for n, d in enumerate(days_before(91))
            ]
        }
    )
    week = shop.ok("forecast")
    assert "2027-01-17" not in week.column("date")
    assert "open 2027-01-17" in week.text
    assert week.column("mean") == pytest.approx([30] * 6, rel=0.15)
    shop.ok("open 2027-01-17")
    assert mean(shop, "forecast Sunday") > 50


def test_a_long_fall_never_goes_negative(shop):
    shop.sell({"Bun": np.linspace(30, 2, 60).round().tolist()})
    found = shop.ok("forecast next 35 days")
    assert min(found.column("q10")) >= 0
    assert 0 < found.rows[0]["mean"] < 6


def test_three_days_borrow_the_categorys_week_and_get_a_wider_range(shop):
    week = [60 if day.weekday() == 5 else 30 for day in days_before(120)]
    shop.sell(
        {name: noisy(week, 120, seed) for seed, name in enumerate("ABC")} | {"Tart": [28, 33, 29]}
    )
    saturday = shop.ok("forecast Saturday")
    new, old = saturday.of("Tart"), saturday.of("A")
    assert new["mean"] > 48
    assert new["q90"] - new["q10"] > 1.2 * (old["q90"] - old["q10"])
    assert "3 days of sales" in saturday.text


def test_eight_months_give_no_yearly_season(shop):
    shop.sell({"Bun": noisy(np.r_[np.full(100, 90), np.full(140, 30)], 240)})
    assert mean(shop, "forecast 2027-06-16") == pytest.approx(mean(shop, "forecast 2027-03-17"))


def test_a_far_date_follows_the_season_of_the_shops_total(shop):
    usual = [90 if 6 <= day.month <= 8 else 30 for day in days_before(740)]
    shop.sell({"Ice": noisy(usual, 740), "Tart": noisy(10, 60)})
    summer = shop.ok("forecast 2027-07-14")
    assert summer.of("Ice")["mean"] == pytest.approx(90, rel=0.25)
    assert summer.of("Tart")["mean"] > 18
    assert "seasonal estimate" in summer.text


def test_odd_items_sink_no_other_and_a_typo_is_pointed_out(shop, tmp_path):
    clean, sales = Shop(tmp_path / "clean.db"), noisy(40, 60)
    clean.sell({"Bun": sales, "Tea": noisy(20, 60, 1)})
    odd = {"Odd": [0] * 30 + [1, 158], "Nil": [0] * 60}
    shop.sell({"Bun": [*sales[:-2], 4200, sales[-1]], "Tea": noisy(20, 60, 1)} | odd)
    for item in ("Bun", "Tea"):
        assert mean(shop, f"forecast {item}") == pytest.approx(
            mean(clean, f"forecast {item}"), rel=0.06
        )
    assert "4,200 sold on Mon 11 Jan" in shop.ok("forecast Bun").text
    assert mean(shop, "forecast Nil") == 0
    assert mean(shop, "forecast Odd Friday") < 200


def test_an_item_unsold_for_six_weeks_leaves_the_plan_until_it_sells(shop):
    shop.sell({"Bun": noisy(30, 90), "Tart": [9] * 45 + [None] * 45})
    plan = shop.ok("plan Friday")
    assert plan.column("item") == ["Bun"]
    assert "6 weeks: Tart" in plan.text
    shop.sell({"Tart": [8]})
    assert shop.ok("plan Friday").column("item") == ["Bun", "Tart"]


def test_days_past_the_known_weather_get_typical_weather(shop):
    days = days_before(127, TODAY + dt.timedelta(days=7))
    rain = np.where(np.arange(127) % 3 == 0, 25, 0)
    shop.sell({"Bun": noisy(60 - rain[:120], 120)})
    load(shop, "date,temperature,rain", ((day, 10, mm) for day, mm in zip(days, rain, strict=True)))
    found = shop.ok("forecast next 14 days")
    means = np.array(found.column("mean"))
    assert means[:7] == pytest.approx(60 - rain[120:], rel=0.15)
    assert means[7:] == pytest.approx(50, rel=0.15)
    assert "no weather for Wed 20 Jan – Tue 26 Jan" in " ".join(found.notes)


def test_flour_for_next_week_90_percent_sure_comes_from_paths_that_move_together(shop):
    random = np.random.default_rng(0)
    custom = random.lognormal(0, 0.25, 150)
    shop.sell({name: random.poisson(80 * custom).tolist() for name in "ABCDEF"})
    week = shop.ok("forecast next week")
    widths = np.subtract(week.column("q90"), week.column("q10"))
    assert (
        1.5 * np.sqrt((widths**2).sum())
        < week.totals["q90"] - week.totals["q10"]
        < 0.7 * widths.sum()
    )
    shop.load("\n".join(["item,ingredient,amount", *(f"{name},flour,2" for name in "ABCDEF")]))
    flour = shop.ok("flour for next week, 90% sure")
    assert flour.totals["q90"] == pytest.approx(2 * week.totals["q90"], rel=0.005)
    assert flour.totals["q90"] < sum(flour.column("q90"))
    assert f"{flour.totals['q90']:,.0f} is enough 90% of the time" in flour.text


@pytest.mark.parametrize(
    ("today", "busy"), [("2027-08-09", "08-13"), ("2027-04-26", "04-30"), ("2026-12-29", "01-02")]
)
def test_obon_golden_week_and_new_year_are_shopping_seasons(shop, today, busy):
    today = dt.date.fromisoformat(today)
    seasons = [((8, 11), (8, 16)), ((4, 29), (5, 6)), ((1, 1), (1, 4))]
    usual = [
        70 if any(a <= (d.month, d.day) <= b for a, b in seasons) else 40
        for d in days_before(500, today)
    ]
    shop.at(today)
    shop.sell(
        {name: noisy(usual, 500, n) for n, name in enumerate("AB")}, today - dt.timedelta(days=1)
    )
    assert mean(shop, f"forecast A 2027-{busy}") == pytest.approx(70, rel=0.2)


def test_sales_after_now_change_no_forecast(shop):
    shop.sell({"Bun": noisy(30, 60)})
    before = shop.ok("forecast next 14 days").rows
    shop.sell({"Bun": [500] * 5, "Later": [7] * 5}, TODAY + dt.timedelta(days=5))
    assert shop.ok("forecast next 14 days").rows == before


def test_past_events_lift_the_next_one(shop):
    shop.sell({"Bun": [80 if n % 20 == 5 else 40 for n in range(90)]})
    for day in days_before(90)[5::20]:
        shop.ok(f"event street party {day}")
    assert shop.ok("1月16日 イベント street party").kind == "recorded"
    assert mean(shop, "forecast Saturday") == pytest.approx(80, rel=0.2)


def test_one_item_can_keep_prophet(shop):
    shop.sell({"Bun": noisy(30, 60), "Tea": noisy(9, 60)})
    assert "Model: Prophet" in " ".join(shop.ok("forecast Tea with prophet").notes)
    shop.ok("set model Bun prophet")
    text = " ".join(shop.ok("forecast").notes)
    assert "Model for Bun: Prophet" in text
    assert "Model for Tea: pooled" in text
