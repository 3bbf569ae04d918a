import pytest


@pytest.mark.parametrize(
    ("message", "optimum", "profit", "waste"),
    [
        ("plan Friday flour 15kg waste under 2915g", "12 10 15 25 21 42 26 26 25 8", 63_822, 891),
        ("plan Friday flour 15kg waste under 300g", "12 11 19 22 17 37 21 21 19 4", 60_375, 300),
    ],
)
def test_the_bakery_papers_table(bakery, message, optimum, profit, waste):
    plan = bakery.ok(message)
    assert plan.column("make") == [int(n) for n in optimum.split()]
    assert plan.totals["profit"] == pytest.approx(profit, abs=1)
    assert plan.totals["waste"]["小麦粉"] == pytest.approx(waste, abs=1)
    assert plan.totals["use"]["小麦粉"] <= 15_000
    assert plan.totals["gap"] == 0


@pytest.mark.parametrize(("now", "day"), [("T05:00", "2027-01-13"), ("T15:00", "2027-01-15")])
def test_with_no_date_it_plans_the_next_open_day_that_there_is_time_for(shop, now, day):
    shop.sell({"Bun": [20] * 10})
    shop.ok("closed Thursday")
    shop.at("2027-01-13" + now)
    assert shop.ok("plan").column("date") == [day]
