"""why and accuracy."""

import datetime as dt

import pytest

from tests.shop import TODAY, days_before, noisy


@pytest.fixture
def buns(shop):
    shop.sell({"Bun": noisy([60 if day.weekday() == 5 else 30 for day in days_before(84)], 84)})
    return shop


@pytest.mark.parametrize("day", ["Saturday", "next week", "March 20"])
def test_the_causes_add_up_to_the_forecast(buns, day):
    why = buns.ok(f"why Bun {day}")
    assert why.totals["mean"] == pytest.approx(buns.ok(f"forecast Bun {day}").totals["mean"])
    *parts, total = (float(row[1]) for row in why.reply.table.rows)
    assert sum(parts) == pytest.approx(total)
    assert why.reply.charts[0].render()[:4] == b"\x89PNG"


def test_why_alone_explains_the_last_answer(buns):
    buns.ok("土曜のBunの予測")
    why = buns.ok("なんでこんなに多いの?")
    assert "いちばんの理由は土曜日" in why.text
    assert why.totals["weekday"] == pytest.approx(26, abs=6)


def test_accuracy_backtests_without_seeing_the_week(buns):
    before = buns.ok("how did we do last week?")
    assert (before.rows[0]["date"], before.rows[-1]["date"]) == ("2027-01-04", "2027-01-10")
    assert "no forecast on record" in " ".join(before.notes)
    buns.sell({"Bun": [90] * 9})
    after = buns.ok("先週の振り返り")
    assert after.column("forecast") == before.column("forecast")
    assert after.totals["plan_lost"] > 300
    assert after.totals["error"] > 0.5 > before.totals["error"]
    assert after.reply.charts[0].render()[:4] == b"\x89PNG"


def test_accuracy_uses_the_forecast_that_was_made_and_doubts_sold_out_days(buns):
    said = buns.ok("forecast").rows[:2]
    buns.at(TODAY + dt.timedelta(days=2))
    buns.load("date,item,sold,made\n2027-01-13,Bun,10,10\n2027-01-14,Bun,40,50")
    found = buns.ok("accuracy Wednesday to Thursday")
    assert found.column("forecast") == [row["q50"] for row in said]
    assert found.totals["error"] == pytest.approx((40 - said[1]["q50"]) / 50)
    assert "made at the time" in " ".join(found.notes)
    assert "True demand on those days is unknown" in " ".join(found.notes)


def test_accuracy_with_nothing_to_compare_says_so(buns):
    assert "no sales with earlier ones" in buns.ask("accuracy 2026-03-01").text


def test_weekly_totals_are_reviewed_by_the_week(shop):
    shop.sell({"Rice": [sold for n in range(30) for sold in (70 + n % 2 * 14, *[None] * 6)]})
    review = shop.ok("accuracy")
    assert review.column("sold") == [70, 84, 70, 84]
    assert review.column("last_week") == [84, 70, 84, 70]
    assert all(65 <= forecast <= 90 for forecast in review.column("forecast"))
