import datetime as dt

import numpy as np
import pytest

from tests.shop import TODAY, days_before, noisy

GOODS = [f"No.{n}" for n in (5, 8, 10, 11, 17, 18, 19, 23, 25, 26)]


@pytest.fixture
def home_centre(shop):
    shop.load_case("home_centre")
    return shop


@pytest.fixture
def tempura(shop):
    shop.at("2027-01-12")
    shop.load_case("tempura")
    return shop


def test_the_home_centres_optimum(home_centre):
    order = home_centre.ok("order next week budget 45226 compare")
    assert order.column("quantity") == [102, 9, 27, 18, 22, 18, 13, 6, 13, 13]
    assert order.totals["lost_margin"] == pytest.approx(4134.9, abs=0.5)
    assert order.totals["spend"] == pytest.approx(45_225.6)
    assert order.totals["splits"]["equal"]["lost_margin"] == pytest.approx(5990.5, abs=0.5)
    assert "The budget left out" in order.text
    assert order.reply.charts[0].render()[:4] == b"\x89PNG"
    assert order.reply.files[0].render()[:2] == b"PK"


@pytest.mark.parametrize(
    ("quantities", "spend", "lost"),
    [
        ("101 16 24 18 19 16 16 10 12 12", 45_296.0, 4186.8),
        ("52 23 27 15 23 18 20 16 15 14", 44_478.4, 4768.7),
        ("28 64 37 83 14 14 22 11 28 13", 44_444.8, 5990.5),
    ],
)
def test_the_home_centres_other_orders_are_priced(home_centre, quantities, spend, lost):
    fixed = ", ".join(map(" ".join, zip(GOODS, quantities.split(), strict=True)))
    totals = home_centre.ok(f"order next week {fixed}").totals
    assert (totals["spend"], totals["lost_margin"]) == pytest.approx((spend, lost), abs=0.5)


def test_budgets_standing_usual_and_supposed(home_centre):
    home_centre.ok("set budget 20000")
    assert 19_900 < home_centre.ok("order next week").totals["spend"] <= 20_000
    more = home_centre.ok("what if budget is 30000?").totals
    assert more["before"]["spend"] <= 20_000 < more["spend"] <= 30_000
    assert home_centre.ok("来週の発注 予算いつも").totals["budget"] == pytest.approx(50_516, abs=1)
    assert home_centre.ok("order next week no budget").totals["spend"] > 55_000


@pytest.mark.parametrize(
    ("levels", "stock_days", "outs"),
    [
        ("reorder at 500 and 200", 139_400, 3.39),
        ("reorder at 600 and 300", 175_200, 0.20),
        ("reorder at 800 and 400", 236_200, 0.0),
        ("reorder at 600 and 100", 160_900, 0.23),
        ("fill up", 236_600, 0.0),
        ("Wed 517 Fri 583 Sun 507", 138_900, 0.89),
    ],
)
def test_the_tempura_table(tempura, levels, stock_days, outs):
    row = tempura.ok(f"policy 小エビ {levels}").rows[0]
    assert row["stock_days"] == pytest.approx(stock_days, rel=0.02)
    assert row["stockout_days"] == pytest.approx(outs, rel=0.12, abs=0.05)


def test_the_recommended_rule_beats_the_papers_and_can_be_adopted(tempura):
    policy = tempura.ok("小エビの発注点は?")
    (best,) = (row for row in policy.rows if row["recommended"])
    assert best["stock_days"] <= 140_000
    assert best["stockout_days"] <= 1
    assert policy.reply.charts[0].render()[:4] == b"\x89PNG"
    assert (
        tempura.ok("what if the delivery is a day late?").totals["stock_days"] > best["stock_days"]
    )
    assert tempura.ok(policy.actions[0]["message"]).kind == "recorded"
    tempura.ok("adopt policy 小エビ reorder at 700 and 650")
    assert tempura.ok("order").rows[0]["packs"] == 1  # two would not fit
    tempura.ok("drop policy 小エビ")
    assert tempura.ok("order").rows[0]["packs"] == 0


@pytest.fixture
def deli(shop):
    shop.load(
        "item,price,cost,unit,pack,lead_days,order_days,supplier\nBun,200,60,,,,,\n"
        "Flour,,0.3,g,1000,1,Wed Sat,Mill\nMilk,150,100,,6,2,,Dairy"
    )
    shop.load("item,ingredient,amount\nBun,Flour,100")
    shop.sell({"Bun": noisy(50, 60), "Milk": noisy(10, 60)})
    return shop


def test_an_order_covers_ingredients_and_goods_until_the_following_delivery(deli):
    order = deli.ok("order")
    flour, milk = order.of("Flour"), order.of("Milk")
    assert (flour["arrives"], flour["until"], milk["until"]) == (
        "2027-01-14",
        "2027-01-16",
        "2027-01-21",
    )
    assert 15 < flour["packs"] <= 21
    assert 70 < milk["quantity"] == 6 * milk["packs"] < 100
    assert [row[0] for row in order.reply.table.rows] == ["■ Dairy", "Milk", "■ Mill", "Flour"]


@pytest.mark.parametrize(
    ("message", "low", "high"),
    [
        ("stock Milk 60", 30, 54),
        ("ordered Milk 10 boxes", 12, 42),
        ("set storage Milk 40", 36, 36),
        ("set min order Milk 200", 204, 204),
        ("set min stock Milk 150", 150, 150),
        ("set shelf life Milk 3", 24, 30),
        ("preorder Milk 60 Saturday", 130, 160),
    ],
)
def test_an_order_allows_for(deli, message, low, high):
    deli.ok(message)
    assert low <= deli.ok("order").of("Milk")["quantity"] <= high


def test_a_substitute_makes_running_out_cheaper_and_a_gap_is_warned_of(deli):
    deli.ok("stock Flour 1kg")
    before = deli.ok("order budget 4000")
    assert "Flour will probably run out on Wed 13 Jan" in before.text
    deli.ok("set substitute Flour Rye")
    assert deli.ok("order budget 4000").totals["lost_margin"] < 0.7 * before.totals["lost_margin"]


@pytest.mark.parametrize(
    ("message", "arrives"),
    [
        ("what if the delivery is a day late?", "2027-01-15"),
        ("what if we order on Mon and Fri?", "2027-01-16"),
    ],
)
def test_what_if_deliveries_move(deli, message, arrives):
    deli.ok("order")
    assert deli.ok(message).of("Flour")["arrives"] == arrives


def test_what_if_the_pack_is_another_size(deli):
    deli.ok("order")
    assert deli.ok("what if the Flour pack size is 25kg?").of("Flour")["quantity"] == 25_000


def test_the_ledger_balances_and_a_negative_stock_asks_for_a_recount(deli):
    for message in (
        "stock Flour 10kg",
        "ordered Flour 5 bags",
        "received Flour 3 bags",
        "spoiled Flour 500g",
        "Bun made 60 left 10",
    ):
        deli.ok(message)
    (row,) = deli.ok("stock").rows
    assert [row[n] for n in ("opening", "received", "used", "spoiled", "closing", "on_order")] == [
        10_000,
        3000,
        6000,
        500,
        6500,
        2000,
    ]
    deli.at("2027-01-29")
    deli.ok("sold Bun 90")
    text = deli.ok("order").text
    assert "count it again" in text
    assert "Last counted over 14 days ago" in text


def test_todays_practice_is_priced_from_the_ledger(deli):
    deli.ok(f"stock Milk 200 {days_before(42)[0]}")
    for day in days_before(42)[7::7]:
        deli.ok(f"received Milk 70 {day}")
    current = deli.ok("policy Milk").rows[-1]
    assert (current["rule"], current["stockout_days"]) == ("current", 0)
    assert current["stock_days"] == pytest.approx(365 * 170, rel=0.15)


def test_weekly_totals_are_read_as_such_and_can_be_ordered_from(shop):
    weeks = (TODAY - dt.timedelta(days=2 + 7 * n) for n in range(1, 30))
    shop.load("\n".join(["date,item,sold", *map("{},Soap,{}".format, weeks, noisy(70, 29))]))
    week = shop.ok("forecast next week")
    assert "totals for the week" in week.text
    assert np.sum(week.column("mean")) == pytest.approx(70, rel=0.08)
    assert 70 < shop.ok("order").rows[0]["quantity"] < 100
    shop.ok("open every Monday")
    assert shop.ok("forecast next week").column("mean") == pytest.approx([70], rel=0.1)


def test_a_late_delivery_changes_the_loss_and_not_the_order(deli):
    order, late = deli.ok("order"), deli.ok("what if the delivery is a day late?")
    assert late.column("quantity") == order.column("quantity")
    assert late.totals["lost_margin"] >= order.totals["lost_margin"]


def test_a_budget_can_be_supposed_larger_by_so_much(home_centre):
    home_centre.ok("order next week budget 20000")
    assert home_centre.ok("予算を1万円増やしたら?").totals["budget"] == 30_000


def test_adopt_asks_whose_rule_when_there_are_two(tempura):
    tempura.ok("policy 小エビ reorder at 600 and 300")
    assert tempura.ask("adopt").kind == "clarify"
    assert "Under 600" in tempura.ok("1").text


def test_up_to_still_means_a_level_beside_a_number_of_stockouts(tempura):
    assert tempura.ok("policy 小エビ stockouts 12 up to 600").rows[0]["rule"] == "weekday_levels"
