"""A shop's first day, from an empty database, typing only what the replies suggest."""

import re

import numpy as np
import pytest
from scipy import stats

from tests.shop import Shop, days_before


@pytest.fixture
def new(tmp_path):
    shop = Shop(tmp_path / "new.db")
    yield shop
    shop.db.close()


def suggested(answer, words):
    """The first message in a reply's text or buttons that has these words."""
    quoted = [a or b for a, b in re.findall("“(.+?)”|「(.+?)」", answer.text)]
    found = [text for text in [*quoted, *(a["message"] for a in answer.actions)] if words in text]
    assert found, answer.text
    return found[0]


def test_a_bakery_that_knows_only_its_usual_sales_gets_a_plan_and_a_flour_order(new):
    hello = new.ok("こんにちは")
    added = new.ok(suggested(hello, "商品追加").replace("クロワッサン", "メロンパン"))
    assert suggested(added, "いつも") == "メロンパン いつも 平日40 土日70"
    usual = new.ok(suggested(added, "いつも"))
    plan = new.ok(suggested(usual, "明日の計画"))

    # The newsvendor makes the quantile of demand at (price - cost) / price.
    # An estimate stands for a gamma: Poisson noise, 18% from day to day, and 30% doubt of its own.
    variance = 40 + (0.18**2 + 0.3**2) * 40**2
    demand = stats.gamma(40**2 / variance, scale=variance / 40)
    assert plan.of("メロンパン")["make"] == round(demand.ppf((250 - 90) / 250))

    recipe = new.ok(suggested(usual, "レシピ"))
    new.ok(suggested(recipe, "在庫").replace("10kg", "2kg"))
    order = new.ok(suggested(recipe, "発注"))
    week = 0.05 * (5 * 40 + 2 * 70)  # kg of flour
    assert week - 2 <= order.of("小麦粉")["quantity"] <= 1.6 * week


def test_an_english_cafe_sees_pounds_and_english_and_bakes_no_coffee(new):
    random = np.random.default_rng(0)
    menu = {"Scone": (30, 2.8), "Coffee Cake": (12, 3.5), "Flat White": (80, 3.4)}
    lines = [
        f"{day:%d/%m/%Y},{name},{random.poisson(mean)},£{price:.2f}"
        for day in days_before(365)
        for name, (mean, price) in menu.items()
    ]
    imported = new.load("\n".join(["Date,Item,Quantity,Price", *lines]))
    assert "currency GBP" in imported.text
    assert suggested(imported, "set cost") == "set cost Scone 1.00"
    new.ok(suggested(imported, "set cost"))
    plan = new.ok(suggested(imported, "plan"))
    assert plan.column("item") == ["Scone", "Coffee Cake"]
    assert "£" in plan.text and "Flat White" in " ".join(plan.notes)
    assert not re.search("[¥\u3040-\u9fff]", imported.text + plan.text)


@pytest.mark.parametrize(
    ("pattern", "bun", "deliveries", "status", "launch", "save"),
    [
        ("Shop {}", "Bun", "deliveries", "status", "forecast new", "save"),
        ("{}号店", "あんぱん", "配送", "状況", "新商品", "保存"),
    ],
)
def test_a_chain_gets_its_deliveries_and_tries_an_item_in_three_shops(
    new, pattern, bun, deliveries, status, launch, save
):
    random = np.random.default_rng(0)
    shops = [pattern.format(letter) for letter in "ABCDEFGHJKLM"]
    lines = [
        f"{day},{shop},{bun},{random.poisson(30)},200" for day in days_before(42) for shop in shops
    ]
    imported = new.load("\n".join(["date,shop,item,sold,price", *lines]))
    assert new.ok(suggested(imported, deliveries)).column("shop") == shops

    pilots = [shops[0], shops[4], shops[11]]
    message = suggested(new.ok(suggested(imported, status)), launch)
    forecast = new.ok(message.replace(shops[1], pilots[1]).replace(shops[2], pilots[2]))
    assert forecast.totals["stores"] == 3
    assert forecast.totals["total"] == pytest.approx(3 * 28 * 30, rel=0.35)
    assert new.ok(suggested(forecast, save)).kind == "recorded"

    sent = new.ok(suggested(imported, deliveries)).rows
    assert [row["shop"] for row in sent if row["item"] != bun] == pilots
    for shop, count in ((pilots[1], 2), (shops[1], 1)):
        assert len(new.ok(f'plan tomorrow at "{shop}"').rows) == count


@pytest.mark.parametrize(
    ("hello", "status", "steps"),
    [
        (
            "hello",
            "status",
            ["usual", "set price", "set cost", "recipe", "stock", "stock", "place"],
        ),
        ("こんにちは", "状況", ["いつも", "価格", "原価", "レシピ", "在庫", "在庫", "場所"]),
    ],
)
def test_status_leads_with_one_missing_fact_after_another_and_each_works(new, hello, status, steps):
    new.ok(hello)
    new.ok("add item Scone")
    for words in steps:
        message = suggested(new.ok(status), "")
        assert words in message
        assert new.ask(message).kind == "recorded"
    assert new.ask(suggested(new.ok(status), "")).kind == "plan"


@pytest.mark.parametrize("status", ["status", "状況"])
def test_stale_sales_come_before_prices(new, status):
    new.sell({"Scone": [20] * 14}, last=days_before(20)[0])
    assert new.ask(suggested(new.ok(status), "")).kind == "recorded"
    assert "250" in suggested(new.ok(status), "")


@pytest.mark.parametrize(
    ("message", "kind"),
    [("hi", "help"), ("ヘルプ", "help"), ("status", "status"), ("発注", "error")],
)
def test_an_empty_business_is_offered_three_ways_in(new, message, kind):
    answer = new.ask(message)
    assert (answer.kind, len(answer.actions)) == (kind, 3)
    assert all(new.ok(action["message"]).reply.form for action in answer.actions[:2])
