"""Sell-outs that nobody typed, found from the times of made-up receipts."""

import numpy as np
import pandas as pd
import pytest

from storage.sale_times import timed_sales
from tests.shop import Shop, days_before

MEANS = {"Bun": 40, "Loaf": 25, "Tart": 8, "Coffee": 60, "Porridge": 20}


def receipts(days=56, seed=0):
    """Porridge is served until 11:00, and one day in five ends at 14:00."""
    random, lines = np.random.default_rng(seed), []
    for day in days_before(days):
        closes, busy = random.choice([18, 18, 18, 18, 14]), random.lognormal(0, 0.15)
        for item, mean in MEANS.items():
            hours = random.uniform(8, 11 if item == "Porridge" else 18, random.poisson(mean * busy))
            lines += [(day, int(60 * hour), item) for hour in hours if hour < closes]
    table = pd.DataFrame(sorted(lines), columns=["date", "minute", "item"]).assign(sold=1)
    return table.assign(time=[f"{m // 60}:{m % 60:02}" for m in table.pop("minute")])


def cut_off(lines, item, made):
    return lines[(lines["item"] != item) | (lines.groupby(["date", "item"]).cumcount() < made)]


def week(shop, lines):
    shop.load(lines.to_csv(index=False))
    return pd.DataFrame(shop.ok("forecast").rows).groupby("item")["mean"].mean()


def test_times_raise_nothing_in_a_shop_that_never_sells_out(shop, tmp_path):
    lines = receipts()
    daily = week(Shop(tmp_path / "daily.db"), lines.drop(columns="time"))
    assert (week(shop, lines) / daily).max() < 1.02
    assert "Selling out early" not in shop.ok("weekly report").text


def test_an_item_that_runs_out_is_forecast_nearer_its_demand_and_named_on_monday(shop):
    wanted = receipts()
    lines = cut_off(wanted, "Bun", 32)
    demand, sold = ((table["item"] == "Bun").sum() / 56 for table in (wanted, lines))
    shop.load("item,price,cost\nBun,200,80")
    assert week(shop, lines)["Bun"] - sold > 0.6 * (demand - sold)
    post = shop.ok("weekly report").text
    assert "• Bun: on" in post and "at about 1" in post and "of profit" in post
    assert "Porridge: on" not in post


def test_what_staff_said_outweighs_the_clock_and_what_is_made_to_order_never_runs_out(shop):
    lines = cut_off(cut_off(receipts(), "Bun", 32), "Coffee", 45)
    shop.load(lines.to_csv(index=False))
    shop.ok("set made_to_order Coffee yes")
    left = [f"{day},Bun,3" for day in days_before(56)]
    shop.load("\n".join(["date,item,leftover,made", *(line + "," for line in left)]))
    found = pd.DataFrame(shop.ok("forecast").rows).groupby("item")["mean"].mean()
    for item in ("Bun", "Coffee"):
        assert found[item] == pytest.approx((lines["item"] == item).sum() / 56, rel=0.06)


def test_times_outlast_an_export_and_a_merge_but_not_a_correction(shop):
    def stored():
        with shop.db.read() as session:
            found = timed_sales(session, 1, *days_before(2))
        return sorted(found[["slot", "receipts", "sold"]].itertuples(index=False, name=None))

    lines = ["09:01,Bun,2", "09:01,Bun,1", "09:05,Bun,1", "15:30,Roll,4"]
    shop.load("\n".join(["date,time,item,sold", *(f"2027-01-12,{line}" for line in lines)]))
    assert shop.load(shop.export("sales")).totals["changed"] == 0
    shop.ok("merge Roll into Bun")
    assert stored() == [(54, 2, 4), (93, 1, 4)]
    shop.ok("sold Bun 9 yesterday")
    assert stored() == []
    shop.ok("undo")
    assert len(stored()) == 2
