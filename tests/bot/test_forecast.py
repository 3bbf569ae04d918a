import datetime as dt

import pytest

from engine.forecast.pooled import lesson
from engine.services.shop import stored_forecasts
from tests.shop import TODAY, Shop, days_before, noisy


def test_a_sales_file_alone_gives_a_forecast_and_a_plan_that_states_its_margin(shop):
    shop.sell({"Bun": noisy(40, 70), "Pie": noisy(8, 70)})
    forecast, plan = shop.ok("forecast"), shop.ok("plan Friday")
    assert len(forecast.rows) == 14
    assert forecast.of("Bun")["q10"] < 40 < forecast.of("Bun")["q90"]
    assert 36 <= plan.of("Bun")["make"] <= 48
    assert "60% margin" in plan.text


def test_asking_twice_fits_once_and_new_sales_fit_again(shop, monkeypatch):
    fits, load = [], stored_forecasts.fit_shop
    monkeypatch.setattr(stored_forecasts, "fit_shop", lambda *given: fits.append(1) or load(*given))
    shop.sell({"Bun": noisy(40, 35)})
    assert shop.ok("forecast").rows == shop.ok("forecast").rows
    shop.ok("set price Bun 100")
    shop.ok("plan Friday")
    assert len(fits) == 1
    shop.sell({"Bun": [71]})
    shop.ok("forecast")
    assert len(fits) == 2


def test_the_users_own_figures_replace_the_models_on_their_dates(shop):
    shop.sell({"Bun": noisy(40, 35)})
    shop.load("date,item,mean,sd,days\n2027-01-15,Bun,100,10,1\n2027-01-18,Bun,700,70,7")
    means = shop.ok("forecast Bun Jan 14 to Jan 18").column("mean")
    assert means[1] == means[4] == pytest.approx(100, abs=0.01)
    assert means[0] < 55
    assert shop.ok("forecast Bun next week").totals["q90"] == pytest.approx(790, abs=6)


def test_closed_days_get_no_row(shop):
    shop.sell({"Bun": noisy(40, 35)})
    shop.ok("closed every Monday")
    shop.ok("closed Jan 14 to Jan 15")
    assert shop.ok("forecast").column("date") == [
        "2027-01-13",
        "2027-01-16",
        "2027-01-17",
        "2027-01-19",
    ]
    closed = shop.ok("plan Friday")
    assert (closed.rows, closed.text[:20]) == ([], "Closed on Fri 15 Jan")


def test_a_missing_line_is_zero_but_a_missing_day_is_not(shop):
    every_other = [20 if n % 2 else None for n in range(60)]
    gaps = [None if n in (40, 41, 50, 55) else 20 for n in range(60)]
    shop.sell({"Bun": gaps, "Pie": [a and b for a, b in zip(every_other, gaps, strict=True)]})
    rows = shop.ok("forecast").rows
    week = {
        item: sum(row["mean"] for row in rows if row["item"] == item) / 7 for item in ("Bun", "Pie")
    }
    assert week["Bun"] == pytest.approx(20, abs=1)
    assert week["Pie"] == pytest.approx(10, abs=3)


def test_old_sales_and_far_dates_are_pointed_out(shop):
    shop.sell({"Bun": noisy(40, 60)}, last=days_before(12)[0])
    near, far = shop.ok("forecast Friday"), shop.ok("forecast April 16")
    assert "12 days ago" in near.text
    assert "wide seasonal estimate" in far.text
    assert far.rows[0]["q90"] - far.rows[0]["q10"] > near.rows[0]["q90"] - near.rows[0]["q10"]


def test_several_shops_are_forecast_together_and_planned_apart(shop):
    shop.sell({"Bun": noisy(40, 35)}, shop="East")
    shop.sell({"Bun": noisy(10, 35)}, shop="West")
    assert shop.ok("forecast Friday").column("shop") == ["East", "West"]
    assert shop.ok("forecast Friday at West").column("shop") == ["West"]
    assert shop.ask("plan Friday").kind == "clarify"
    assert shop.ok("west").rows[0]["make"] < 20


def test_a_long_table_is_cut_for_the_phone_and_attached_whole(shop):
    shop.load("date,item,mean,sd\n" + "\n".join(f"2027-01-15,$x$ {n},{n + 1},2" for n in range(40)))
    for question in ("forecast Friday", "plan Friday"):
        answer = shop.ok(question)
        assert (len(answer.rows), len(answer.reply.table.rows)) == (40, 15)
        assert answer.reply.table.rows[-1][0] == "$x$ 39"
        assert answer.reply.files[0].render()[:2] == b"PK"
        assert answer.reply.charts[0].render()[:4] == b"\x89PNG"


def test_a_new_day_reuses_what_was_learned_and_gets_the_same_answer(shop, tmp_path, monkeypatch):
    lessons, learn = [], lesson.learn
    monkeypatch.setattr(lesson, "learn", lambda rows: lessons.append(1) or learn(rows))
    sales = {f"Bun {n}": noisy(30, 200, n) for n in range(32)}
    shop.sell({name: days[:-1] for name, days in sales.items()}, TODAY - dt.timedelta(days=2))
    shop.ok("forecast")
    shop.sell({name: days[-1:] for name, days in sales.items()})
    rows = shop.ok("forecast").rows
    assert len(lessons) == 1
    fresh = Shop(tmp_path / "fresh.db")
    fresh.sell(sales)
    assert fresh.ok("forecast").rows == rows
    fresh.ask("undo")
    fresh.ok("yes")
    assert len(fresh.export("sales").splitlines()) == 1


def test_a_long_refit_does_not_hold_up_an_answer(shop, monkeypatch):
    monkeypatch.setattr(stored_forecasts, "_PATIENCE", 0.01)
    shop.sell({"Bun": noisy(40, 35)})
    before = shop.ok("forecast").rows
    shop.sell({"Bun": [90]})
    with stored_forecasts.fitting:
        during = shop.ok("forecast")
    assert during.rows == before != shop.ok("forecast").rows
    assert "still working in the latest" in during.text
