"""Sums over shops, on made-up sales."""

import numpy as np
import pytest

from tests.shop import days_before


def test_every_sum_over_shops_allows_for_their_common_days(shop):
    """Each of four shops sells 200 ± 30 for the day ± 10 of its own. Their total's sd is
    √(120² + 4·10²) = 122, where unrelated shops would have 63."""
    random = np.random.default_rng(0)
    lines = [
        f"{day},{name},Bun,{round(common + random.normal(0, 10))}"
        for day, common in zip(days_before(120), random.normal(200, 30, 120), strict=True)
        for name in ("North", "South", "East", "West")
    ]
    shop.load("item,price,cost,unit\nBun,100,30,\nFlour,,,g")
    shop.load("item,ingredient,amount\nBun,Flour,50")
    shop.load("\n".join(["date,shop,item,sold", *lines]))
    totals = shop.ok("forecast Bun Friday").totals
    likely = np.array([totals["q10"], totals["q90"]])
    assert likely[1] - likely[0] == pytest.approx(2.563 * 122, rel=0.2)

    assert [[r["q10"], r["q90"]] for r in shop.ok("plan Friday for all shops").rows] == [[*likely]]
    thursday, friday = shop.ok("plan Thursday to Friday for all shops").rows
    assert [friday["q10"], friday["q90"]] == [*likely] != [thursday["q10"], thursday["q90"]]
    for question, each in (("takings Friday", 100), ("forecast Flour Friday", 50)):
        totals = shop.ok(question).totals
        assert totals["q90"] - totals["q10"] == pytest.approx(each * np.ptp(likely), rel=0.02)
