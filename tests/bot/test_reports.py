"""Today is Wednesday 2027-01-13."""

import datetime as dt
import io
import re

import pytest
from python_calamine import CalamineWorkbook

from tests.shop import days_before, noisy


def sheet(answer):
    (file,) = answer.reply.files
    book = CalamineWorkbook.from_filelike(io.BytesIO(file.render()))
    return book.get_sheet_by_index(0).to_python()


def own_forecast(shop, item, mean, days=42):
    dates = (dt.date(2027, 1, 13) + dt.timedelta(days=n) for n in range(days))
    shop.load("date,item,mean,sd\n" + "\n".join(f"{day},{item},{mean},0" for day in dates))


@pytest.fixture
def buns(shop):
    """Six weeks of 10 buns, 4 tarts and 3 pies a day. Pies have no price."""
    shop.load("item,category,price,cost\nBun,パン,100,30\nTart,Cake,300,\nPie,Cake,,")
    shop.sell({"Bun": [10] * 43, "Tart": [4] * 43, "Pie": [3] * 43})
    return shop


@pytest.fixture
def flour(shop):
    """1 kg a day."""
    shop.load("item,unit,lead_days,order_days\nFlour,kg,2,Mon Thu\nSalt,kg,1,")
    shop.load("item,ingredient,amount\nBun,Flour,0.1\nBun,Salt,0.001")
    own_forecast(shop, "Bun", 10)
    return shop


@pytest.mark.parametrize(
    "message",
    [
        "items",
        "orders",
        "cover",
        "takings last month",
        "takings next week",
        "rank waste",
        "takings this month vs last year",
        "rank profit",
        "trend",
        "sales",
        "export last",
    ],
)
def test_an_empty_business_is_told_what_is_missing(shop, message):
    answer = shop.ask(message)
    assert answer.kind == "error"
    assert "went wrong" not in answer.text


@pytest.mark.parametrize(
    ("english", "japanese"),
    [
        ("items", "商品一覧"),
        ("orders", "入荷予定"),
        ("orders", "発注残"),
        ("cover Flour", "Flourの在庫日数"),
        ("takings last month", "売上金額 先月"),
        ("rank profit パン", "ランキング 利益 パン"),
        ("rank sales last week", "先週の売上ランキング"),
        ("trend", "傾向"),
        ("sales Bun last week", "販売実績 Bun 先週"),
    ],
)
def test_each_has_a_japanese_form(buns, english, japanese):
    buns.load("item,ingredient,amount\nBun,Flour,50g")
    buns.ok("ordered Flour 5kg")
    first, second = buns.ok(english), buns.ok(japanese)
    assert first.rows == second.rows != []
    assert (first.kind, first.reply.language, second.reply.language) == ("status", "en", "ja")


@pytest.mark.parametrize("message", ["items", "商品一覧", "cover", "在庫日数", "rank profit"])
def test_what_a_reply_suggests_works_as_typed(buns, message):
    buns.load("item,ingredient,amount\nBun,Flour,50g\nBun,Salt,1g")
    buns.ok("stock Flour 2kg")
    suggested = re.findall("[“「](.+?)[”」]", buns.ok(message).text)
    assert suggested
    assert {buns.ok(text).kind for text in suggested} == {"recorded"}


def test_items_are_the_products_with_a_recipes_cost(buns):
    buns.load("item,ingredient,amount\nTart,Butter,20g")
    buns.ok("set cost Butter 2000 per kg")
    rows = [(row["item"], row["price"], row["cost"]) for row in buns.ok("items").rows]
    assert rows == [("Bun", 100, 30), ("Tart", 300, 40), ("Pie", None, None)]


def test_a_long_list_is_cut_and_attached_whole(shop):
    shop.load("item,price\n" + "\n".join(f"=Bread {n}x,{100 + n}" for n in range(20)))
    answer = shop.ok("items")
    assert (len(answer.reply.table.rows), len(answer.rows)) == (15, 20)
    assert "all 20" in answer.text
    assert sheet(answer)[-1] == ["=Bread 19x", 119, ""]


def test_orders_are_what_is_on_its_way(flour):
    assert flour.ok("orders").rows == []
    flour.ok("ordered Flour 25kg Saturday")
    (row,) = flour.ok("orders").rows
    assert (row["item"], row["quantity"], row["arrives"]) == ("Flour", 25, "2027-01-16")
    assert flour.ok("order").kind == flour.ok("orders for next week").kind == "order"


def cover_of(shop, item):
    row = shop.ok(f"cover {item}").of(item)
    return row["stock"], row["runs_out"], row["order_by"]


def test_cover_gives_the_last_order_day_that_is_in_time(flour):
    flour.ok("stock Flour 6.5kg")  # for the 13th to the 18th; Monday's order would come on the 20th
    assert cover_of(flour, "Flour") == (6.5, "2027-01-19", "2027-01-14")
    flour.ok("ordered Flour 5kg Saturday")
    assert cover_of(flour, "Flour") == (6.5, "2027-01-24", "2027-01-21")


def test_cover_ends_when_the_stock_expires(flour):
    flour.ok("set shelf life Flour 5")
    flour.ok("stock Flour 20kg")
    assert cover_of(flour, "Flour") == (20, "2027-01-18", "2027-01-14")
    assert "expire before it is used: Flour 15 kg" in flour.ok("cover").text


def test_cover_says_when_it_is_too_late_or_was_never_counted(flour):
    flour.ok("stock Flour 1.5kg")
    answer = flour.ok("cover")
    assert "too late. It would bring Flour on Sat 16 Jan" in answer.text
    assert "Never counted, so I cannot tell how long it will last: Salt" in answer.text
    assert cover_of(flour, "Salt") == (None, None, None)


def test_plenty_lasts_only_as_far_as_the_forecast_goes(flour):
    flour.ok("stock Flour 100kg")
    assert cover_of(flour, "Flour") == (100, None, None)
    assert "lasts past Tue 23 Feb" in flour.ok("cover").text


def test_takings_name_what_has_no_price(buns):
    answer = buns.ok("takings last month")
    assert answer.column("taken") == [2200] * 31
    assert (answer.totals["takings"], answer.totals["unpriced"]) == (68200, ["Pie"])
    assert "for want of a price: Pie" in answer.text
    assert buns.ok("takings Tart yesterday").totals["takings"] == 1200
    assert buns.ask("takings Pie yesterday").kind == "error"


def test_takings_use_the_tills_price_and_the_price_of_the_time(buns):
    buns.load("date,item,sold,price\n2027-01-12,Bun,10,80")
    buns.ok("set price Bun 150")
    assert buns.ok("takings Bun 2027-01-11 to 2027-01-12").column("taken") == [1000, 800]


@pytest.mark.parametrize("days", ["this week", "2027-01-11 to 2027-01-17"])
def test_takings_say_the_past_and_the_rest_apart(buns, days):
    own_forecast(buns, "Bun", 20)
    buns.ok("preorder Bun 5 Saturday")
    answer = buns.ok(f"takings Bun {days}")
    assert answer.column("taken") == [1000, 1000, *[None] * 5]
    assert answer.column("expected") == [None, None, 2000, 2000, 2000, 2500, 2000]
    assert "¥2,000 taken so far, and about ¥10,500 more expected" in answer.text


def test_a_line_typed_today_is_not_expected_again(buns):
    own_forecast(buns, "Bun", 20)
    own_forecast(buns, "Tart", 5)
    buns.at("2027-01-13T18:00")
    buns.ok("sold Bun 12")
    totals = buns.ok("takings today").totals
    assert (totals["taken"], totals["expected"]) == (1200, 1500)


def test_expected_takings_have_a_range(shop):
    shop.load("item,price\nBun,100")
    shop.load("date,item,mean,sd\n2027-01-18,Bun,100,10")
    totals = shop.ok("takings next week").totals  # 10,000 ± 1.28 × 1,000
    assert (totals["q10"], totals["expected"], totals["q90"]) == pytest.approx(
        (8718, 10000, 11282), rel=0.01
    )


def test_last_year_is_the_same_days_of_the_same_shops(shop):
    shop.load("item,price\nBun,100")
    shop.sell({"Bun": [10] * 100 + [12] * 300}, shop="North")
    shop.sell({"Bun": [50] * 30}, shop="South")
    answer = shop.ok("takings this month vs last year")
    assert [answer.totals[key] for key in ("taken", "last_year", "change")] == [14400, 12000, 0.2]
    assert answer.column("last_year_date")[-1] == "2026-01-12"
    assert "no sales for both years: South" in answer.text
    assert shop.ask("takings this month vs last year at South").kind == "error"
    assert shop.ok("takings yesterday at South").totals["takings"] == 5000
    assert shop.ok("売上金額 2027-01-04〜2027-01-10 前年比").totals["difference"] == 1400


def ranked(shop, message):
    return [(row["item"], row["amount"], row["money"]) for row in shop.ok(message).rows]


def test_ranks_are_of_the_last_28_days(buns):
    assert ranked(buns, "rank sales") == [
        ("Tart", 112, 33600),
        ("Bun", 280, 28000),
        ("Pie", 84, None),
    ]
    buns.ok("sold Tart 4 left 6 yesterday")
    buns.ok("spoiled Bun 2 yesterday")
    # A tart is taken to cost 40% of 300.
    assert ranked(buns, "rank waste") == [("Tart", 6, 720), ("Bun", 2, 60)]
    assert ranked(buns, "rank profit")[:2] == [
        ("Bun", 280, 28000 - 282 * 30),
        ("Tart", 112, 33600 - 118 * 120),
    ]
    assert ranked(buns, "rank profit パン last month") == [("Bun", 310, 310 * 70)]


def test_what_keeps_is_wasted_once_when_it_expires(shop):
    shop.load("item,price,cost,shelf_life\nCookie,100,40,3")
    for day, message in enumerate(["made Cookie 30 sold 10", "sold Cookie 8", "sold Cookie 7"], 13):
        shop.at(f"2027-01-{day}T18:00")
        shop.ok(message)
    shop.at("2027-01-16T08:00")
    assert ranked(shop, "rank waste this week") == [("Cookie", 5, 200)]
    shop.ok("spoiled Cookie 5")
    assert ranked(shop, "rank waste this week") == [("Cookie", 5, 200)]


def test_trend_tells_a_fall_from_noise(shop):
    falling = [noisy(60 - 30 * n / 83, 1, seed=n)[0] for n in range(84)]
    shop.sell({"Bun": noisy(40, 84), "Melon pan": falling, "Pie": [None] * 74 + [5] * 10})
    answer = shop.ok("trend")
    assert [(row["item"], row["direction"]) for row in answer.rows] == [
        ("Melon pan", "falling"),
        ("Bun", "steady"),
    ]
    assert answer.of("Melon pan")["change"] == pytest.approx(-0.5, abs=0.07)
    assert "too early to tell: Pie" in answer.text
    assert shop.ok("trend melon pan").reply.charts[0].render().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("message", "sold"),
    [
        ("sales", 119),
        ("sales Bun", 70),
        ("sales Bun this week", 20),
        ("sales Bun last 3 days", 30),
        ("sales Cake 2027-01-04 to 2027-01-05", 14),
        ("what did we sell on 2027-01-12?", 17),
        ("what did we sell 2026-12-01 to 2026-12-31?", 527),
        ("how many Bun did we sell 2027-01-04 to 2027-01-10?", 70),
        ("how many Tart did we sell?", 28),
    ],
)
def test_past_sales(buns, message, sold):
    assert buns.ok(message).totals["sold"] == sold


def test_sales_keeps_its_other_meanings(buns):
    for message in ("sales next week", "sales Friday", "sales next 7 days", "sales forecast"):
        assert buns.ok(message).kind == "forecast"
    assert buns.ok("export sales").totals["table"] == "sales"
    assert buns.ok("export items").totals["table"] == "items"
    assert buns.ok("sales Bun 12 yesterday").kind == "recorded"


def test_export_last_skips_replies_with_no_table_and_changes_nothing(buns):
    buns.ok("rank sales yesterday")
    buns.ok("help")
    buns.ok("preorder Bun 5 Saturday")
    answer = buns.ok("export last")
    assert answer.kind == "export"
    assert sheet(answer)[1:] == [["Tart", 4, 1200], ["Bun", 10, 1000], ["Pie", 3, "-"]]
    assert buns.ok("preorders").column("amount") == [5]
    assert buns.ask("export last", "another thread").kind == "error"


def test_export_last_is_of_the_follow_up_and_its_own_dates(buns):
    buns.ok("forecast Bun")
    buns.ok("and next week?")
    assert buns.ok("さっきの表をエクスポート").totals["rows"] == 7
    assert "Mon 18 Jan – Sun 24 Jan" in buns.ok("export last").text
    buns.ok("plan Friday")
    buns.ok("what if demand is up 20%?")
    assert sheet(buns.ok("export last"))


def test_a_report_can_be_scheduled(buns):
    assert buns.ok('schedule "takings yesterday" daily 07:00').kind == "schedule"


def steady_buns(shop, **columns):
    shop.load("item,price,cost\nBun,100,30")
    lines = [",".join(map(str, [day, "Bun", 10, *columns.values()])) for day in days_before(56)]
    shop.load("\n".join([",".join(["date,item,sold", *columns]), *lines]))
    answer = shop.ok("accuracy")
    (worth,) = answer.totals["worth"]
    return answer.column("plan"), worth


def test_the_plans_are_set_against_what_was_really_made(shop):
    plans, worth = steady_buns(shop, made=16)
    assert (worth["against"], worth["other_profit"]) == ("actual", 7 * (1000 - 16 * 30))
    assert worth["plan_profit"] == sum(100 * min(plan, 10) - 30 * plan for plan in plans)
    assert worth["least_gain"] == worth["gain"] == worth["most_gain"] > 0


def test_or_else_against_last_weeks_sales(shop):
    _, worth = steady_buns(shop)
    assert (worth["against"], worth["other_profit"]) == ("last_week", 7 * 700)


def test_what_more_would_have_earned_on_sold_out_days_is_a_range(shop):
    plans, worth = steady_buns(shop, leftover=0)
    extra = sum(plans) - 70
    assert extra > 0
    assert (worth["least_gain"], worth["most_gain"]) == (-30 * extra, 70 * extra)


def test_without_prices_advice_has_no_worth_in_money(shop):
    shop.sell({"Bun": noisy(20, 35)})
    answer = shop.ok("accuracy")
    assert answer.totals["worth"] == []
    assert "earned" not in answer.text


@pytest.mark.parametrize(
    ("sold", "verdict", "errors"), [(150, "helped", (0, 1 / 3)), (100, "did not help", (0.5, 0))]
)
def test_adjustments_are_scored_with_and_without(shop, sold, verdict, errors):
    shop.sell({"Bun": [100] * 56})
    shop.ok("adjust +50% 2027-01-13")
    shop.at("2027-01-14")
    shop.ok(f"sold Bun {sold} yesterday")
    answer = shop.ok("accuracy")
    review = answer.totals["adjustments"]
    assert (review["error_with"], review["error_without"]) == pytest.approx(errors, abs=0.03)
    assert f"Your adjustments on 1 day {verdict}" in answer.text


def test_takings_allow_for_a_promotions_discount(buns):
    own_forecast(buns, "Bun", 20)
    buns.ok("promo Bun 20% off 2027-01-14")
    (row,) = buns.ok("forecast Bun 2027-01-14").rows
    assert buns.ok("takings Bun 2027-01-14").totals["expected"] == pytest.approx(80 * row["mean"])
    buns.at("2027-01-15")
    buns.ok("sold Bun 30 yesterday")
    assert buns.ok("takings Bun yesterday").totals["taken"] == 2400


def test_items_that_were_added_in_chat_are_listed_without_the_ingredients(shop):
    for message in ("add item Scone price 280 cost 85", "add ingredient Sugar unit kg"):
        shop.ok(message)
    assert [(row["item"], row["price"]) for row in shop.ok("items").rows] == [("Scone", 280)]
