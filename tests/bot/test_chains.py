"""A chain pays only for what has changed, and gets the answers of a full refit."""

import datetime as dt
from collections import defaultdict

import numpy as np
import pytest

from engine.forecast.history import History
from engine.forecast.pooled import lesson, model
from engine.forecast.settled_days import last_settled_day
from engine.services.refit import refit
from engine.services.shop import sales_grids, stored_forecasts
from engine.services.shop.sales_history import load_shop
from engine.services.shop.shared_model import sample_for, shared_model
from storage.sales_days import trading_days
from storage.sql import run
from tests.chain import SHOPS, chain_sales, forecasts, forget_all_work, open_chain
from tests.histories import history
from tests.shop import TODAY, Shop, noisy

SALES, DAY = chain_sales(), dt.timedelta(days=1)


@pytest.fixture
def chain(shop, quick_model, monkeypatch):
    """Two of its shops are learned from."""
    monkeypatch.setattr("engine.services.shop.shared_model.SERIES_TO_LEARN", 8)
    open_chain(shop, SALES)
    refit(business := shop.assistant.business())
    shop.learned_from = [each.name for each in sample_for(business, business.shops[0]).shops]
    shop.other = next(name for name in SHOPS if name not in shop.learned_from)
    assert len(shop.learned_from) == 2
    return shop


@pytest.fixture
def work(chain, monkeypatch):
    """Gives what a refit does now."""
    done = defaultdict(list)

    def watch(module, name, what):
        real = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *a: done[name].append(what(*a)) or real(*a))

    watch(stored_forecasts, "fit_shop", lambda _business, shop, *_: shop.name)
    watch(sales_grids, "daily_sales", lambda _session, _shop, first, *_: first)
    watch(model, "checkpoint_after", lambda *_: 1)
    watch(lesson, "learn", lambda *_: 1)

    def refitted():
        done.clear()
        refit(chain.assistant.business())
        earliest = min(done["daily_sales"], default=TODAY)
        reread = earliest <= last_settled_day(TODAY) - 7 * DAY
        return sorted(done["fit_shop"]), reread, len(done["checkpoint_after"]), len(done["learn"])

    return refitted


def new_day(chain, day):
    chain.at(day + DAY)
    chain.load(SALES[SALES["date"] == str(day)].to_csv(index=False))


def test_each_change_costs_only_what_rests_on_it(chain, work):
    """Shops fitted; whether old days were read; levels run from the start; times learned."""
    teacher, other = chain.learned_from[0], chain.other
    assert work() == ([], False, 0, 0)
    for name in (teacher, other):
        chain.ok(f"sold Bun 33 yesterday at {name}")
        assert work() == ([name], False, 0, 0)
    chain.ok("undo")
    assert work() == ([other], False, 0, 0)
    chain.load(f"date,shop,item,sold\n2027-01-12,{other},Scone,4")
    assert work() == ([other], False, 1, 0)

    new_day(chain, TODAY)
    assert work() == (SHOPS, False, 0, 0)
    chain.load(f"date,shop,item,sold\n2026-10-07,{other},Bun,20")
    assert work() == ([other], True, 1, 0)
    chain.load(f"date,shop,item,sold\n2026-10-07,{teacher},Bun,20")
    assert work() == (SHOPS, True, 4, 1)

    chain.at("2027-01-19")  # a Tuesday, on which another week is settled
    chain.load(SALES[SALES["date"].between("2027-01-14", "2027-01-18")].to_csv(index=False))
    assert work() == (SHOPS, False, 4, 1)


def test_after_days_of_changes_the_answers_are_those_of_a_full_refit(chain, tmp_path):
    changes = {
        0: f"sold Tart 9 last Saturday at {chain.other}",
        1: f"Bun sold out at 31 yesterday at {chain.learned_from[0]}",
        2: "discontinue Stollen",
        4: f"sold Loaf 3 on 2027-01-06 at {chain.learned_from[1]}",
    }
    for number in range(8):
        new_day(chain, TODAY + number * DAY)
        if number in changes and chain.ask(changes[number]).kind == "confirm":
            chain.ok("yes")
        refit(chain.assistant.business())
        if number == 4:
            stepped = forecasts(chain)
            forget_all_work(chain)
            assert forecasts(chain) == stepped

    fresh = Shop(tmp_path / "fresh.db", "2027-01-16")
    fresh.load(chain.export("items"))
    fresh.ok("discontinue Stollen")
    fresh.at(TODAY + 8 * DAY)
    fresh.load(chain.export("sales"))
    assert forecasts(fresh) == forecasts(chain)


@pytest.mark.parametrize("today", ["2027-01-12", "2027-01-18", "2027-03-20"])
def test_the_days_that_a_checkpoint_drops_are_never_looked_up(shop, quick_model, today):
    shop.ok("set country DE-BW")  # for Easter, which moves
    shop.at(today)
    sales = chain_sales(800, dt.date(2027, 1, 18))
    open_chain(shop, sales[sales["shop"] < "O"], dt.date(2027, 1, 19))
    shop.ok("discontinue Stollen")
    business = shop.assistant.business()
    shared = shared_model(business, sample_for(business, business.shops[0]))
    known, kept = load_shop(business, business.shops[0]).history, []
    whole = model.forecast_shop(known, shared, 0)
    thin = model.forecast_shop(known, shared, 0, lambda _part, _key, work: kept.append(1) or work())
    assert kept
    np.testing.assert_array_equal(thin.knots, whole.knots)
    for name, values in whole.extras.items():
        np.testing.assert_array_equal(thin.extras[name], values, name)


def test_steps_from_a_checkpoint_come_close_to_running_through_every_day(quick_model, monkeypatch):
    sold = np.array([noisy(40, 203 + 5, seed) for seed in range(6)], dtype=float)
    sold[0, -5:] *= 2
    known = history(sold)  # from a Monday, so five days follow the last Sunday
    shared = lesson.study(known)
    stepped = model.forecast_shop(known, shared, 0).knots
    monkeypatch.setattr(model, "LONG", 10_000)
    through = model.forecast_shop(known, shared, 0).knots
    assert np.median(stepped[0, 0]) > 50
    np.testing.assert_allclose(stepped[..., 3:-3], through[..., 3:-3], rtol=0.03)


def test_a_new_shop_has_the_chains_weekend_before_it_has_seen_one(chain):
    chain.load("date,shop,item,sold\n2027-01-11,Harbour,Bun,32\n2027-01-12,Harbour,Bun,32")
    days = chain.ok("forecast Bun Thursday to Saturday at Harbour").column("mean")
    assert days[2] / days[0] > 1.25  # 1.5 in the made-up demand


def test_histories_of_different_lengths_join_by_date():
    long, short = history([[1, 2, 3, 4]], "2024-01-01", 1), history([[7]], "2024-01-03", 2)
    short.dates[1:] = long.dates[-1]
    joined = History.of_all([long, short.before(1, 1)])
    np.testing.assert_array_equal(joined.sold, [[1, 2, 3, 4], [np.nan, np.nan, 7, np.nan]])
    assert joined.open[1].tolist() == [False, False, True, False, True]


@pytest.mark.both_databases
def test_trading_days_follow_every_way_that_sales_change(shop):
    def check():
        with shop.db.read() as session:
            counted = run(session, "SELECT DISTINCT date FROM sale WHERE sold > 0")
            assert set(map(str, trading_days(session, 1, dt.date.max))) == {d for (d,) in counted}
        return len(counted)

    shop.sell({"Bun": noisy(40, 2100)})
    assert check() == 2100
    for message, days in [("made Bun 50 left 8", 2101), ("undo", 2100), ("redo", 2101)]:
        shop.ok(message)
        assert check() == days
    shop.sell({"Bun": [0, 0]})
    assert check() == 2099
