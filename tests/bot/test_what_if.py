import numpy as np
import pytest

from tests.shop import days_before


@pytest.mark.parametrize("message", ["what if demand is up 0%?", "what if we have 15kg flour?"])
def test_a_what_if_that_changes_nothing_gives_the_same_plan(bakery, message):
    plan, answer = bakery.ok("plan Friday flour 15kg"), bakery.ok(message)
    assert (answer.kind, answer.rows) == ("what_if", plan.rows)
    assert answer.totals["before"]["profit"] == answer.totals["profit"] == plan.totals["profit"]


@pytest.mark.parametrize(
    ("message", "same_as"),
    [
        ("what if we only have 12kg flour?", "flour 12kg"),
        ("小麦粉が2割少なかったら?", "flour 12kg"),
        ("小麦粉があと2kgあったら?", "flour 17kg"),
        ("what if we have 3kg less flour", "flour 12kg"),
        ("what if we make 50 クロワッサン and drop 抹茶?", "flour 15kg, クロワッサン 50, 抹茶 0"),
        ("抹茶をやめたら?", "flour 15kg without 抹茶"),
    ],
)
def test_a_what_if_is_the_changed_question(bakery, message, same_as):
    expected = bakery.ok(f"plan Friday {same_as}")
    bakery.ok("plan Friday flour 15kg")
    answer = bakery.ok(message)
    assert answer.rows == expected.rows
    assert answer.reply.charts[0].render()[:4] == b"\x89PNG"


@pytest.mark.parametrize(
    ("message", "croissant", "matcha"),
    [
        ("what if demand is up 20%?", 48, 30),
        ("需要が2割減ったら?", 32, 20),
        ("what if クロワッサン sales double and 抹茶 is down 20%", 80, 20),
        ("抹茶の売上が1.2倍になったら", 40, 30),
    ],
)
def test_demand_moves_for_the_items_named(bakery, message, croissant, matcha):
    bakery.ok("forecast Friday")
    answer = bakery.ok(message)
    assert [answer.of(n)["mean"] for n in ("クロワッサン", "抹茶")] == pytest.approx(
        [croissant, matcha], abs=0.01
    )


@pytest.mark.parametrize(
    "change", ["it rains", "it is 30 degrees", "抹茶 is on promotion", "抹茶 is 400 yen"]
)
def test_what_the_data_cannot_tell_is_said_and_not_invented(bakery, change):
    plan, answer = bakery.ok("plan Friday"), bakery.ok(f"what if {change}?")
    assert answer.column("mean") == plan.column("mean")
    assert "I cannot tell" in answer.text


def test_learnt_effects_combine_and_follow_ups_build_on_them(shop):
    random, days = np.random.default_rng(0), days_before(150)
    rain, price = 10 * (random.random(150) < 0.3), np.where(random.random(150) < 0.25, 160, 200)
    sold = random.poisson(100 * (1 - 0.03 * rain) * 200 / price)
    shop.load("\n".join(["date,item,sold,price", *map("{},Bun,{},{}".format, days, sold, price)]))
    shop.load("\n".join(["date,rain", *map("{},{}".format, days, rain)]))
    shop.ok("set price Bun 200")
    before = shop.export("sales"), shop.export("items")
    dry = shop.ok("forecast Friday if it is dry").totals["mean"]
    wet = shop.ok("what if it rains?").totals["mean"]
    cheap = shop.ok("and what if Bun is 20% off?").totals["mean"]
    assert (wet / dry, cheap / wet) == pytest.approx((0.7, 1.25), rel=0.06)
    saturday = shop.ok("and Saturday?")
    assert (saturday.kind, saturday.column("date")) == ("what_if", ["2027-01-16"])
    assert (shop.export("sales"), shop.export("items")) == before


def test_closing_one_day_of_a_week(shop):
    shop.sell({"Bun": [20] * 21})
    shop.ok("plan next week")
    answer = shop.ok("月曜を休みにしたら?")
    assert answer.column("date")[0] == "2027-01-19"
    assert answer.totals["profit"] == pytest.approx(
        answer.totals["before"]["profit"] * 6 / 7, rel=0.03
    )
    assert len(shop.ok("plan next week").rows) == 7


@pytest.mark.parametrize(
    ("message", "made"),
    [("クロワッサンを2割増やしたら?", 48), ("what if we make 10 fewer クロワッサン?", 30)],
)
def test_making_more_sells_no_more_than_is_wanted(bakery, message, made):
    bakery.ok("plan Friday クロワッサン 40")
    row = bakery.ok(message).of("クロワッサン")
    assert (row["make"], row["mean"]) == (made, pytest.approx(40, abs=0.01))


def test_a_second_ingredient_leaves_the_waste_limit_on_the_first(bakery):
    bakery.load("item,ingredient,amount\n抹茶,小麦粉,50g\n抹茶,バター,20g")
    plan = bakery.ok("plan Friday flour 15kg waste under 300g")
    assert bakery.ok("what if we have 10kg butter?").rows == plan.rows
    assert bakery.ok("show the trade-off curve").rows == plan.rows


def test_a_dearer_ingredient_raises_what_is_made_of_it(bakery):
    bakery.ok("set cost flour 0.3")
    bakery.ok("plan Friday flour 12kg")
    totals = bakery.ok("what if flour costs 10% more?").totals
    assert totals["profit"] == pytest.approx(totals["before"]["profit"] - 0.03 * 12_000, abs=3)


def test_a_limit_on_one_day_keeps_the_others(shop):
    shop.sell({"Bun": [50] * 14})
    first, _, last = shop.ok("plan Friday to Sunday").column("make")
    assert shop.ok("what if we make 20 Bun on Saturday?").column("make") == [first, 20, last]
