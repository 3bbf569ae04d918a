"""What an owner says without a file: items, recipes, estimates, odd days and preferences."""

import pytest

from tests.shop import days_before, noisy


def mean(shop, day, item="Scone"):
    return shop.ok(f"forecast {day}").of(item)["mean"]


def make(shop, day, item="Scone"):
    return shop.ok(f"plan {day}").of(item)["make"]


def quantity(shop, item):
    return shop.ok("order").of(item)["quantity"]


@pytest.fixture
def scones(shop):
    shop.ok("add item Scone price 280 cost 85")
    shop.ok("usual Scone 40 on weekdays, 70 at weekends")
    return shop


@pytest.fixture
def steady(shop):
    shop.load("item,price,cost\nScone,280,85\nBun,200,60")
    shop.sell({"Scone": noisy(40, 70), "Bun": noisy(20, 70, seed=1)})
    return shop


@pytest.mark.parametrize(
    ("message", "row"),
    [
        ("add item Scone price 2.80 cost 0.85", "Scone,,,,2.8,0.85,"),
        ("商品追加 クロワッサン 価格250 原価90", "クロワッサン,,,,250,90,"),
        ("add item Friday Special 2 price 300 batch 12", "Friday Special 2,,,,300,,,12,"),
        ('add item "Half price 5" category Cakes price 5', "Half price 5,Cakes,,,5,"),
        ("add ingredient flour unit kg cost 240 pack 25", "flour,,kg,,,240,,,,,,,,25,"),
        ("材料追加 小麦粉 単位kg 入数25", "小麦粉,,kg,,,,,,,,,,,25,"),
        ("add ingredient salt cost 60 per 500g pack 500g", "salt,,kg,,,120,,,,,,,,0.5,"),
    ],
)
def test_an_item_is_added_with_its_columns(shop, message, row):
    shop.ok(message)
    assert shop.export("items").splitlines()[1].startswith(row)


@pytest.mark.parametrize(
    "message",
    ["add item", "add item Scone 2.80", "add item Scone price 3 cost lots", "recipe Scone: flour"],
)
def test_what_cannot_be_read_adds_nothing(shop, message):
    assert shop.ask(message).kind == "clarify"
    assert len(shop.export("items").splitlines()) == 1


def test_a_recipe_adds_its_ingredients_and_keeps_its_other_lines(scones):
    scones.ok("recipe Scone for 24: flour 1.2kg, 600 g of butter")
    scones.ok("レシピ Scone: butter 30g、egg 0.5個")
    assert scones.export("recipes").splitlines()[1:] == [
        "Scone,flour,0.05",
        "Scone,butter,0.03",
        "Scone,egg,0.5",
    ]
    assert scones.ask("recipe flour: Scone 1").kind == "error"


def test_an_estimate_is_a_wide_prior(scones):
    friday, saturday = (scones.ok(f"forecast {day}").rows[0] for day in ("Friday", "Saturday"))
    assert (friday["mean"], saturday["mean"]) == pytest.approx((40, 70), rel=0.02)
    assert friday["q10"] < 25 and friday["q90"] > 55
    assert 40 < make(scones, "Friday") < 52


def test_real_sales_take_over_from_an_estimate(scones):
    means = []
    for days in (2, 10, 28):
        scones.sell({"Scone": [35 if day.weekday() > 4 else 20 for day in days_before(days)]})
        means.append(mean(scones, "Friday"))
    assert means == pytest.approx([32, 24, 20], abs=2)


def test_selling_out_raises_an_estimate(scones):
    scones.ok("Scone made 40 left 0 yesterday")
    assert mean(scones, "Friday") > 42


@pytest.mark.both_databases
def test_an_adjustment_reaches_forecasts_plans_orders_and_why(steady):
    steady.ok("recipe Scone: flour 100g")
    before = mean(steady, "Sunday"), make(steady, "Sunday"), quantity(steady, "flour")
    bun, saturday = mean(steady, "Sunday", "Bun"), mean(steady, "Saturday")
    steady.ok("adjust +30% 2027-01-17")
    steady.ok("adjust Bun -20% 2027-01-17")
    assert mean(steady, "Sunday") == pytest.approx(1.3 * before[0], rel=0.01)
    assert mean(steady, "Sunday", "Bun") == pytest.approx(0.8 * bun, rel=0.01)
    assert mean(steady, "Saturday") == saturday
    assert make(steady, "Sunday") == pytest.approx(1.3 * before[1], abs=1.5)
    assert quantity(steady, "flour") - before[2] == pytest.approx(0.03 * before[1], abs=0.4)
    why = steady.ok("why Scone Sunday").totals
    assert why["adjusted"] == pytest.approx(0.3 * before[0], rel=0.02)
    steady.ok("adjust none 2027-01-17")
    assert (mean(steady, "Sunday"), mean(steady, "Sunday", "Bun")) == (before[0], bun)


@pytest.mark.parametrize("message", ["ignore 2027-01-12", "hours 2027-01-12 until 10:00"])
def test_an_odd_day_is_not_learned_from(shop, message):
    shop.sell({"Scone": [40] * 40 + [4]})
    misled = mean(shop, "Thursday")
    shop.ok(message)
    assert misled < 39.5 < mean(shop, "Thursday") < 40.5
    assert "2027-01-12,Scone,4," in shop.export("sales")


def test_a_short_day_sells_its_share_of_the_hours(scones):
    scones.ok("hours 7:00 to 19:00")
    scones.ok("明日 営業時間 1時まで")
    assert mean(scones, "Thursday") == pytest.approx(20, rel=0.03)


def test_a_closing_day_with_a_start(scones):
    scones.ok("closed every Wednesday from 2027-02-01")
    scones.ok("3月から毎週水曜営業")
    days = scones.ok("forecast Jan 20 to Mar 10").column("date")
    wednesdays = ["2027-01-27", "2027-02-03", "2027-02-24", "2027-03-03"]
    assert [day in days for day in wednesdays] == [True, False, False, True]


def test_a_lean_moves_one_step_each_time_and_says_its_cost(steady):
    best = make(steady, "Friday")
    answer = steady.ok("prefer less waste")
    assert answer.totals["profit"] < 0 and answer.totals["wasted"] < 0
    one_step = make(steady, "Friday")
    steady.ok("prefer less waste")
    assert make(steady, "Friday") < one_step < best
    steady.ok("prefer profit")
    steady.ok("prefer fewer sell-outs")
    assert make(steady, "Friday") > best


def test_a_service_level_is_reached_unless_a_limit_forbids(steady):
    steady.ok("set service Scone 95%")
    assert 0.02 < steady.ok("plan Friday").of("Scone")["sellout_chance"] <= 0.05
    answer = steady.ok("plan Friday at most 40 pieces")
    assert sum(answer.column("make")) == 40
    assert "falls short of its service level" in answer.text


def test_what_is_made_to_order_is_forecast_and_bought_for_but_not_planned(scones):
    scones.ok("add item Toastie price 500 usual 10 made_to_order yes")
    scones.ok("recipe Toastie: cheese 100g")
    assert scones.ok("plan Friday").column("item") == ["Scone"]
    assert mean(scones, "Friday", "Toastie") == pytest.approx(10, rel=0.02)
    assert 7 < quantity(scones, "cheese") < 14


def test_drinks_are_taken_as_made_to_order_and_that_is_said(shop):
    shop.sell({name: noisy(20, 30) for name in ("Flat White", "Coffee Cake", "Latte (large)")})
    answer = shop.ok("plan Friday")
    assert answer.column("item") == ["Coffee Cake"]
    assert any("set made_to_order Flat White no" in note for note in answer.notes)
    shop.ok("set made_to_order Flat White no")
    assert shop.ok("plan Friday").column("item") == ["Flat White", "Coffee Cake"]


def booked(shop, days):
    return [(row["date"][5:], row["amount"]) for row in shop.ok(f"preorders {days}").rows]


def test_a_standing_order_comes_every_week_until_it_is_ended(scones):
    usual = make(scones, "Tuesday")
    scones.ok("preorder Scone 12 every Tuesday")
    scones.ok("cancel preorder Scone 2027-01-26")
    scones.ok('preorder Scone 3 2027-02-02 for "Tanaka"')
    assert make(scones, "Tuesday") == usual + 12
    assert booked(scones, "Jan 13 to Feb 2") == [("01-19", 12), ("02-02", 15)]
    scones.ok("cancel preorder Scone every Tuesday")
    assert booked(scones, "Jan 13 to Feb 2") == [("02-02", 3)]


def test_one_customers_order_is_changed_alone(scones):
    scones.ok('preorder Scone 3 Saturday for "Tanaka"')
    scones.ok("佐藤様 Scone 予約 5個 土曜")
    assert (
        "come to 9 (Tanaka 4, 佐藤 5)" in scones.ok('change preorder Scone 4 Sat for "Tanaka"').text
    )
    assert "come to 5 (佐藤 5)" in scones.ok('cancel preorder Scone Saturday for "Tanaka"').text


def test_a_limit_for_one_date_outweighs_the_minimum(scones):
    scones.ok("set min Scone 10")
    scones.ok("set limit Scone 0 on 2027-01-14")
    assert make(scones, "2027-01-14") == 0
    assert make(scones, "2027-01-21") > 30


def test_a_discount_lowers_the_takings_of_that_days_plan(scones):
    scones.ok("promo Scone 20% off 2027-01-15")
    answer = scones.ok("plan Friday Scone exactly 5")
    assert answer.totals["revenue"] == pytest.approx(5 * 224, rel=0.01)


def test_orders_by_phone_and_use_outside_the_recipes(scones):
    scones.ok("add ingredient butter unit kg")
    scones.ok("stock butter 12kg")
    scones.ok("used butter 2kg")
    assert scones.ok("stock butter").rows[0]["stock"] == 10
    assert scones.ask("delivery butter arrives Monday").kind == "error"
    scones.ok("ordered butter 10kg arrives 2027-01-15")
    assert "10 kg on order is now due Mon 18" in scones.ok("delivery butter arrives Monday").text
