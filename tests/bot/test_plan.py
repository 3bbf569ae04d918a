import numpy as np
import pytest

from tests.phrases import BREADS
from tests.shop import days_before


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


def test_the_bakery_papers_least_waste_plan(bakery):
    plan = bakery.ok("plan Friday flour 15kg least waste profit at least 61000")
    assert plan.column("make") == [12, 11, 19, 22, 17, 38, 22, 21, 20, 4]
    assert plan.totals["waste"]["小麦粉"] == pytest.approx(331, abs=1)
    assert [chart.render()[:4] for chart in plan.reply.charts] == [b"\x89PNG"] * 2


def test_the_papers_own_plan_is_priced(bakery):
    made = zip(BREADS.split(), [11, 10, 15, 27, 20, 46, 21, 36, 33, 9], strict=True)
    totals = bakery.ok("plan Friday " + ", ".join(f"{name} {n}" for name, n in made)).totals
    assert totals["profit"] == pytest.approx(63_081, abs=1)
    assert totals["waste"]["小麦粉"] == pytest.approx(1553, abs=1)


@pytest.mark.parametrize(
    ("limits", "cause"),
    [
        ("flour 11kg", "need 11,295 g"),
        ("flour 15kg profit at least 64000", "cannot all hold: 小麦粉 at most 15 kg, a profit"),
        ("profit at least 90000", "No plan earns"),
        ("flour -3kg", "negative"),
        ("flour 3 stone", "unit “stone”"),
        ("flour 3 litres", "counted in g"),
        ("waste under 2L", "cannot turn"),
    ],
)
def test_an_impossible_limit_is_explained(bakery, limits, cause):
    answer = bakery.ask(f"plan Friday {limits}")
    assert answer.kind == "error"
    assert cause in answer.text


def test_the_smallest_change_that_is_offered_does_fit(bakery):
    needed = bakery.ask("plan Friday waste under 0.01% flour 15kg").totals["needed"]
    (share,) = needed.values()
    assert bakery.ask(f"plan Friday waste under {100.1 * share:.5f}% flour 15kg").kind == "plan"
    assert bakery.ask(f"plan Friday waste under {99 * share:.5f}% flour 15kg").kind == "error"


def test_waste_in_money_and_percent_and_the_limit_that_holds(bakery):
    for limit, said in (("1500 yen", "at selling prices"), ("2%", "share of retail value")):
        plan = bakery.ok(f"plan Friday flour 15kg waste under {limit}")
        prices = np.divide(plan.column("revenue"), plan.column("sold"))
        most = 1500 if "yen" in limit else 0.02 * prices @ plan.column("make")
        assert 0.95 * most < prices @ plan.column("leftover") <= most + 0.1
        assert f"{said} holds this plan back" in plan.text


@pytest.fixture
def kitchen(shop):
    shop.load(
        "item,price,cost,batch,prep_days,shelf_life,unit\nRoll,200,60,6,,,\nLoaf,400,100,,,3,\n"
        "Croissant,250,90,,2,,\nDough,,,,,,g\nFlour,,,,,,g\nOven,,,,,,min"
    )
    shop.load(
        "item,ingredient,amount\nRoll,Dough,50\nLoaf,Dough,400\nDough,Flour,0.5\nLoaf,Oven,2\nRoll,Oven,1"
    )
    names = ("Roll", "Loaf", "Croissant")
    shop.load(
        "\n".join(
            ["date,item,mean,sd", *(f"2027-01-{d},{n},30,5" for d in range(13, 25) for n in names)]
        )
    )
    return shop


def test_sub_recipes_batches_and_two_limits(kitchen):
    plan = kitchen.ok("plan Friday flour 6kg oven 1 hour")
    rolls, loaves = plan.of("Roll")["make"], plan.of("Loaf")["make"]
    assert rolls % 6 == 0
    assert plan.totals["use"] == {
        "Dough": 50 * rolls + 400 * loaves,
        "Flour": 25 * rolls + 200 * loaves,
        "Oven": 60,
    }


def test_standing_limits_hold_on_their_weekdays_unless_the_message_has_its_own(kitchen):
    kitchen.ok("set flour limit 5kg")
    kitchen.ok("土曜のFlourの上限を3kgに設定")
    used = [
        kitchen.ok(f"plan {when}").totals["use"]["Flour"]
        for when in ("Fri", "Sat", "Sat flour 6kg")
    ]
    assert used == pytest.approx([4900, 2900, 5900], abs=100)
    kitchen.ok("set flour limit none")
    assert kitchen.ok("plan Saturday").totals["use"]["Flour"] > 7000


def test_a_range_carries_what_keeps_and_can_share_a_limit(kitchen):
    loaves = [row for row in kitchen.ok("plan next week").rows if row["item"] == "Loaf"]
    assert (
        loaves[1]["stock"]
        == int(loaves[0]["leftover"])
        == loaves[0]["make"] - loaves[1]["make"]
        > 0
    )
    assert (
        19_500 < kitchen.ok("plan next week flour 20kg in total").totals["use"]["Flour"] <= 20_000
    )


def test_yesterdays_leftovers_count_only_for_items_that_keep(kitchen):
    usual = kitchen.ok("plan today")
    kitchen.load("date,item,sold,leftover\n2027-01-12,Loaf,20,10\n2027-01-12,Roll,20,12")
    assert np.subtract(usual.column("make"), kitchen.ok("plan today").column("make")).tolist() == [
        0,
        10,
        0,
    ]


def test_dough_appears_on_the_day_it_is_started(kitchen):
    plan = kitchen.ok("plan Friday")
    assert "Start on Wed 13 Jan: Croissant 32 (for Fri 15 Jan)" in plan.text
    assert "Start on Fri 15 Jan: Croissant 32 (for Sun 17 Jan)" in plan.text


def test_a_factorys_plan_is_split_by_delivery_run(shop):
    lines = (
        f"{day},手巻,{run},{n}"
        for day in days_before(30)
        for run, n in ((1, 600), (2, 300), (3, 100))
    )
    shop.load("\n".join(["date,item,run,sold", *lines]))
    (row,) = shop.ok("plan Friday").rows
    assert sum(row["runs"].values()) == row["make"]
    assert row["runs"]["1"] == pytest.approx(0.6 * row["make"], abs=1)


def test_a_central_kitchen_shares_its_limit_and_its_batches_between_shops(shop):
    shop.load("item,price,cost,batch,unit\nBun,200,60,12,\nFlour,,,,g")
    shop.load("item,ingredient,amount\nBun,Flour,100")
    shop.load("date,item,mean,sd,shop\n2027-01-15,Bun,100,10,East\n2027-01-15,Bun,50,20,West")
    assert shop.ask("plan Friday").actions[-1]["label"] == "All shops"
    assert shop.ok("All shops").rows[0]["make"] == 168
    (row,) = shop.ok("金曜の全店の計画 Flour 12kg").rows
    assert (row["make"], row["shops"]) == (120, {"East": 90, "West": 30})  # each 1 sd short
    assert shop.ok("forecast Friday all shops").totals["mean"] == pytest.approx(150, abs=0.1)


def test_a_plan_warns_of_an_ingredient_that_is_short(bakery):
    bakery.ok("stock flour 3kg")
    assert "There is 3 kg of 小麦粉" in bakery.ok("plan Friday").text


def test_limits_on_several_items(bakery):
    def made(limits):
        plan = bakery.ok(f"plan Friday {limits}")
        return plan.of("抹茶")["make"], plan.of("ウインナー")["make"], plan.totals["make"]

    assert made("抹茶とウインナーは各20個")[:2] == (20, 20)
    assert sum(made("抹茶とウインナー合わせて40個まで")[:2]) == 40
    assert made("抹茶 between 17 and 19")[0] == 19
    assert made("at most 200 pieces")[2] == 200
    assert bakery.ask("plan Friday 抹茶 and ウインナー 20").kind == "clarify"
    assert bakery.ask("plan Friday flour 15kg flour 12kg").kind == "clarify"


@pytest.mark.parametrize(
    "limits",
    ["Friday flour 1kg, Saturday flour 2kg", "flour 1kg on Friday and flour 2kg on Saturday"],
)
def test_each_day_keeps_its_own_limit(shop, limits):
    shop.sell({"Bun": [50] * 14})
    shop.load("item,ingredient,amount\nBun,flour,100g")
    assert shop.ok(f"plan {limits}").column("make") == [10, 20]


def test_stock_counted_in_the_morning_is_sold_that_day(shop):
    shop.sell({"Cookie": [40] * 14})
    shop.at("2027-01-13T08:00")
    shop.ok("stock Cookie 15")
    assert [shop.ok(f"plan {day}").rows[0]["stock"] for day in ("today", "tomorrow")] == [15, 0]


def test_accepting_a_kitchens_plan_records_each_shops_share(shop):
    for name, sold in (("East", 20), ("West", 60)):
        shop.sell({"Bun": [sold] * 14}, shop=name)
    shares = shop.ok("plan Friday all shops").rows[0]["shops"]
    shop.ok("accept")
    assert all(f"15,Bun,,{name},{made}," in shop.export("sales") for name, made in shares.items())
