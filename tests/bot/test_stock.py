"""What carries over, what is bought, and a kitchen for several shops."""

import csv
import io

import numpy as np
import pytest
from scipy.stats import norm

from benchmarks.top_up import Goods, best_top_up, demand_of, following_the_plan
from engine.ordering.lingering import periods_held
from tests.shop import days_before


def sales(shop, item):
    rows = csv.DictReader(io.StringIO(shop.export("sales")))
    return {row["date"][5:]: row["sold"] for row in rows if row["item"] == item}


def figures(shop, item, mean, sd, where=""):
    lines = (f"2027-01-{day},{item},{mean},{sd},{where}" for day in range(13, 32))
    shop.load("\n".join(["date,item,mean,sd,shop", *lines]))


@pytest.fixture
def cookies(shop):
    shop.load("item,price,cost,shelf_life\ncookie,200,80,3")
    shop.sell({"cookie": [40] * 14}, last=days_before(4)[0])
    shop.at("2027-01-13T19:00")
    return shop


@pytest.mark.parametrize("goods", [Goods(2, 60, 40, 20), Goods(4, 80, 3, 1.5, batch=12)], ids=str)
@pytest.mark.slow
def test_following_the_plan_earns_near_the_best_top_up_with_hindsight(goods, tmp_path):
    demand = demand_of(goods, days=42)
    assert following_the_plan(goods, demand, tmp_path) > 0.95 * best_top_up(goods, demand)


def test_a_missing_day_leaves_sales_blank_until_it_is_filled_in(cookies):
    cookies.ok("cookie made 60 left 20 Monday")
    cookies.ok("cookie made 30 Tuesday")
    assert "carried over, so the day's sales stay blank" in cookies.ok("cookie made 45 left 9").text
    assert sales(cookies, "cookie")["01-13"] == ""
    cookies.ok("cookie left 15 yesterday")
    assert [sales(cookies, "cookie")[f"01-{day}"] for day in (11, 12, 13)] == ["40", "35", "51"]
    cookies.ok("undo")
    assert sales(cookies, "cookie")["01-13"] == ""


def test_what_is_thrown_away_does_not_carry_over(cookies):
    cookies.ok("cookie made 60 left 10 廃棄 5 yesterday")
    assert sales(cookies, "cookie")["01-12"] == "45"
    cookies.load("date,item,made,廃棄\n2027-01-10,cookie,50,8\n2027-01-11,cookie,50,4")
    assert [sales(cookies, "cookie")[day] for day in ("01-10", "01-11", "01-12")] == [
        "42",
        "46",
        "45",
    ]


@pytest.mark.parametrize("items_first", [True, False])
def test_a_sheet_of_made_and_left_allows_for_what_was_carried_over(shop, items_first):
    files = [
        "item,shelf_life\ncookie,3",
        "date,item,made,left\n2027-01-11,cookie,50,20\n2027-01-12,cookie,10,5",
    ]
    for content in files if items_first else files[::-1]:
        shop.load(content)
    assert sales(shop, "cookie") == {"01-11": "30", "01-12": "25"}
    for content in (files[1], shop.export("sales")):
        assert shop.load(content).totals["changed"] == 0


def test_spoilage_the_morning_after_is_the_lot_that_expired(shop):
    shop.load("item,unit,shelf_life,supplier\nmilk,L,2,Dairy")
    shop.ok("received milk 5L Monday")
    shop.ok("received milk 8L yesterday")
    assert "already out of the stock" in shop.ok("spoiled milk 6L").text
    assert shop.ok("stock").of("milk")["stock"] == 7


def test_a_file_from_one_till_says_nothing_of_the_other_tills_steady_sellers(shop):
    shop.load("item,ingredient,amount\nbread,flour,250g")
    shop.sell({"bread": [40] * 14, "coffee": [20] * 14}, last=days_before(4)[0])
    shop.ok("stock flour 100kg 2027-01-09")
    shop.sell({"coffee": [20] * 3})
    assert shop.ok("stock").of("flour")["stock"] == 70_000


def test_a_gap_inside_a_file_was_closed_and_one_between_files_is_estimated(shop):
    shop.load("item,ingredient,amount\nbread,flour,250g")
    shop.sell({"bread": [40] * 14 + [None, 40]}, last=days_before(3)[0])
    shop.sell({"bread": [40]})
    shop.ok("stock flour 100kg 2027-01-08")
    assert shop.ok("stock").of("flour")["stock"] == 70_000
    shop.ok("closed 2027-01-11")
    assert shop.ok("stock").of("flour")["stock"] == 80_000


def test_a_count_during_the_day_has_the_days_batch_in_it(cookies):
    cookies.at("2027-01-13T12:00")
    cookies.ok("made cookie 120")
    cookies.ok("stock cookie 100")
    assert cookies.ok("stock").of("cookie")["stock"] == 100
    cookies.ok("cookie left 70")
    assert sales(cookies, "cookie")["01-13"] == "50"


def test_a_stated_holding_cost_is_used_as_stated(shop):
    shop.load("item,price,cost,holding_cost,lead_days\nsoap,200,100,5,0")
    shop.load("date,days,item,mean,sd\n2027-01-18,7,soap,1000,200")
    best = 1000 + 200 * norm.ppf(100 / (100 + 7 * 5))
    for budget in ("", "budget 900000"):
        assert shop.ok(f"order next week {budget}").column("quantity") == [round(best)]


@pytest.fixture
def patisserie(shop):
    shop.load(
        "item,unit,price,cost,pack,lead_days,order_days\ncake,,500,,,,\nroll,,100,,,,\njuice,,200,150,1,1,\n"
        "flour,kg,,200,1,1,\nbutter,kg,,2000,1,1,Fri\ncream,kg,,1500,1,1,"
    )
    shop.load(
        "item,ingredient,amount\ncake,flour,0.1\ncake,butter,0.05\ncake,cream,0.05\nroll,flour,0.1"
    )
    for item in ("cake", "roll", "juice"):
        figures(shop, item, 100, 0)
    return shop


def test_a_budget_goes_first_to_what_earns_most_for_its_cost(patisserie):
    # For each yen, rolls earn 4, cakes 1.56 and juice 0.33. The 700 rolls cost 14,000.
    patisserie.ok("set order days butter none")
    order = patisserie.ok("order next week budget 33500")
    assert order.column("quantity") == [0, 70 + 10, 5, 5]
    assert order.totals["lost_margin"] == pytest.approx(600 * 305 + 700 * 50, abs=1)


def test_a_sale_that_lacks_several_ingredients_is_lost_once(patisserie):
    order = patisserie.ok("order next week flour 0, butter 0, cream 0")
    assert order.totals["lost_margin"] == pytest.approx(700 * (305 + 80), abs=1)


def test_an_order_leads_with_what_must_be_sent_today(patisserie):
    order = patisserie.ok("order")
    assert order.text.startswith("Order proposal: send today, 3 items")
    names = [row[0] for row in order.reply.table.rows]
    assert names == ["▼ Send today", "juice", "flour", "cream", "▼ Send Fri 15", "butter"]


@pytest.fixture
def chain(shop):
    shop.load("item,unit,price,cost,pack\nbun,,200,60,\nflour,kg,,200,1")
    shop.load("item,ingredient,amount\nbun,flour,0.1")
    figures(shop, "bun", 100, 0, "East")
    figures(shop, "bun", 50, 0, "West")
    return shop


def test_deliveries_show_the_plan_and_then_what_was_accepted(chain):
    assert chain.ok("deliveries tomorrow").rows == [
        {"date": "2027-01-14", "shop": "East", "item": "bun", "send": 100},
        {"date": "2027-01-14", "shop": "West", "item": "bun", "send": 50},
    ]
    shares = chain.ok("plan tomorrow all shops flour 9kg").rows[0]["shops"]
    chain.ok("accept")
    assert chain.ok("明日の配送表").column("send") == list(shares.values())
    assert chain.ok("deliveries tomorrow at West").column("send") == [shares["West"]]


def test_one_shops_own_limit_holds_for_its_share_alone(chain):
    chain.ok("set flour limit 2kg at West")
    plan = chain.ok("plan tomorrow all shops")
    assert plan.rows[0]["shops"] == {"East": 100, "West": 20}
    assert "Proved" not in " ".join(plan.notes)


def test_the_kitchens_ingredients_go_into_what_every_shop_sells(chain):
    chain.ok("set kitchen East")
    chain.ok("stock flour 40kg at East")
    chain.ok("plan today all shops")
    chain.ok("accept")
    assert chain.ok("stock at East").of("flour")["stock"] == 40 - 15
    assert chain.ok("order").of("flour")["quantity"] == 8 * 15 - 40
    assert "at the kitchen" in chain.ask("order at West").text


@pytest.fixture
def loaves(shop):
    shop.at("2027-01-13T08:00")
    shop.load("item,unit,price,cost,lead_days,pack\nbread,pc,300,,,\nflour,kg,,200,5,1")
    shop.load("item,ingredient,amount\nbread,flour,0.5")
    figures(shop, "bread", 20, 0)
    return shop


def test_scarce_flour_is_kept_for_a_later_pre_order(loaves):
    loaves.ok("stock flour 10")
    loaves.ok("preorder bread 20 tomorrow")
    assert loaves.ok("plan next 2 days").column("make") == [0, 20]


def test_a_minimum_gives_way_to_the_flour_in_stock(loaves):
    loaves.ok("stock flour 12")
    loaves.ok("set min bread 10")
    answer = loaves.ok("plan next 3 days")
    assert answer.column("make") == [20, 4, 0]
    assert any("too few ingredients in stock for the minimum" in note for note in answer.notes)


def test_more_stock_is_counted_once_however_many_days_are_short(loaves):
    loaves.ok("stock flour 15")
    assert "0.5 kg more earns about ¥200" in loaves.ok("plan next 4 days").text


def test_a_pre_order_after_the_plan_is_pointed_out_and_ordered_for(loaves):
    for message in ("set lead_days flour 1", "stock flour 10", "plan Friday", "accept"):
        loaves.ok(message)
    assert "does not include this" in loaves.ok("preorder bread 100 Friday").text
    assert loaves.ok("order").rows[0]["quantity"] == 110


def test_a_count_after_the_bake_has_that_bake_out_of_it(loaves):
    loaves.ok("made bread 20")
    loaves.ok("stock flour 10")
    assert loaves.ok("stock flour").rows[0]["stock"] == 10


@pytest.mark.parametrize(
    ("question", "after"),
    [
        ("what if we close on Saturday?", 60),
        ("what if demand is up 50% on Saturday?", 75),
        ("what if we drop bread?", 0),
    ],
)
def test_a_what_if_on_an_order_keeps_the_orders_days(loaves, question, after):
    for message in ("set lead_days flour 2", "stock flour 20", "order"):
        loaves.ok(message)
    assert f"flour (kg) 70 {after} " in " ".join(loaves.ok(question).text.split())


def test_a_part_is_prepared_in_whole_batches(shop):
    shop.load("item,unit,price,batch,shelf_life\nbun,,300,,\ncream,kg,,5,1\nmilk,L,,,")
    shop.load("item,ingredient,amount\nbun,cream,0.1\ncream,milk,1")
    shop.ok("stock milk 50")
    shop.ok("made bun 30")
    shop.at("2027-01-14T08:00")
    assert shop.ok("stock milk").rows[0]["stock"] == 45


def test_a_slow_seller_is_charged_holding_for_as_long_as_it_would_stay():
    need = use = np.random.default_rng(0).poisson([[0.3], [100]], (2, 2000)).astype(float)
    slow, fast = (periods_held(need[n], use[n], margin=1, holding=0.1) for n in (0, 1))
    # The first unit waits through each further period with chance exp(-0.3).
    assert (slow, fast) == (pytest.approx(sum(np.exp(-0.3 * np.arange(9))), rel=0.1), 1)


def test_nested_parts_start_in_turn_in_whole_batches(shop):
    shop.load("item,unit,price,prep_days,batch\nbun,,300,,\ncream,kg,,1,5\nbase,kg,,2,\nmilk,L,,,")
    shop.load("item,ingredient,amount\nbun,cream,0.1\ncream,base,1\nbase,milk,1")
    figures(shop, "bun", 30, 0)
    lines = shop.ok("plan Sunday").text.splitlines()
    assert [line for line in lines if line.startswith("•")] == [
        "• cream 5 kg (start Sat 16 Jan)",
        "• base 5 kg (start Thu 14 Jan)",
        "• milk 5 L",
    ]
    assert "had to be started on Tue 12 Jan" in shop.ok("plan today").text
