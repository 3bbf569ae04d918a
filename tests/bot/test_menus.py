"""Rotating menus and seasonal items. The sales are made up."""

import datetime as dt
import shutil

import numpy as np
import pytest

from bot.origin import Origin
from tests.shop import CASES, Shop, days_before

DISHES = {
    "Karaage bento": 90,
    "Mackerel bento": 45,
    "Curry": 60,
    "Fish and chips": 60,
    "さば弁当": 45,
}


def prepared(folder, now, fill):
    shop = Shop(folder / "shop.db", now)
    fill(shop)
    shop.ok("forecast")
    shop.db.close()
    return shop.db.address, now


def opened(prepared, tmp_path):
    return Shop(tmp_path / shutil.copy(prepared[0], tmp_path / "copy.db").name, prepared[1])


@pytest.fixture(scope="module")
def counter_db(tmp_path_factory):
    def fill(shop):
        random = np.random.default_rng(0)
        served = random.choice(list(DISHES), 70)
        sales = {n: [mean if n == on else None for on in served] for n, mean in DISHES.items()}
        shop.sell(sales | {"Rice ball": [30] * 70})
        items = [f"{name},Lunch,,600" for name in DISHES]
        shop.load(
            "\n".join(["item,category,unit,price", *items, "Rice ball,Lunch,,150", "rice,,g,"])
        )
        shop.load("\n".join(["item,ingredient,amount", *(f"{name},rice,200" for name in DISHES)]))

    return prepared(tmp_path_factory.mktemp("counter"), "2027-01-13", fill)


@pytest.fixture
def counter(counter_db, tmp_path):
    return opened(counter_db, tmp_path)


@pytest.fixture(scope="module")
def frost_db(tmp_path_factory):
    sales = (CASES / "menus" / "seasonal_item_returns.csv").read_bytes()
    return prepared(tmp_path_factory.mktemp("frost"), "2025-11-28", lambda shop: shop.load(sales))


@pytest.fixture
def frost(frost_db, tmp_path):
    return opened(frost_db, tmp_path)


def menu(shop):
    return [(row["date"][-2:], row["item"]) for row in shop.ok("menu").rows]


def test_a_new_dish_each_day_is_about_53_a_day_whichever_it_is(tmp_path):
    shop = Shop(tmp_path / "shop.db", "2026-03-02")
    shop.load((CASES / "menus" / "rotating_menu.csv").read_bytes())
    assert shop.ok("forecast").column("mean") == pytest.approx([53] * 5, abs=1.5)
    for question in ("plan", "weekly report"):
        assert "about 53 a day, whichever it is" in shop.ok(question).text
    plan = shop.ok("plan")
    assert (plan.column("item"), plan.column("make")) == (
        ["Dish of the day"],
        [pytest.approx(53, abs=2)],
    )
    assert shop.ask("accept").kind == "error"
    assert "to watch" not in shop.ok("weekly report").text
    assert "日替わりは、どの品でも1日に約53" in shop.ok("今日の計画").text
    assert sum(shop.ok("accuracy").column("sold")) == 260
    assert shop.ok("order for Tuesday").column("item") == ["Dish of the day"]
    assert "Say what was on today" in shop.ask("closing form").text

    assert "New: karaage, mackerel" in shop.ok("menu Friday karaage, mackerel").text
    plan = shop.ok("plan Friday")
    assert plan.column("item") == ["karaage", "mackerel"]
    assert sum(plan.column("mean")) == pytest.approx(53, abs=2)
    assert shop.ok("accept").kind == "recorded"
    assert "Dish of the day" not in shop.export("items")


def test_a_named_dish_has_its_own_pull_and_steady_items_are_left_alone(counter):
    counter.ok("menu Thursday karaage, Friday mackerel")
    means = {
        (r["date"][-2:], r["item"]): r["mean"] for r in counter.ok("forecast next 3 days").rows
    }
    assert means == pytest.approx(
        {("13", "Lunch of the day"): 60, ("14", "Karaage bento"): 90, ("15", "Mackerel bento"): 45}
        | {(day, "Rice ball"): 30 for day in ("13", "14", "15")},
        rel=0.2,
    )
    assert counter.ok("why karaage bento Thursday").kind == "why"
    assert "on a day when it is on" in counter.ok("forecast curry Saturday").text
    assert sum(counter.ok("forecast Lunch Saturday").column("mean")) == pytest.approx(90, rel=0.15)


def test_unnamed_dishes_need_their_ingredients_and_are_on_home(counter):
    plan = counter.ok("plan Friday")
    make = plan.of("Lunch of the day")["make"]
    assert plan.totals["use"]["rice"] == pytest.approx(200 * make)
    assert plan.of("Lunch of the day")["revenue"] == pytest.approx(
        600 * plan.of("Lunch of the day")["sold"]
    )
    assert counter.ok("accept").column("item") == ["Rice ball"]
    assert counter.ok("forecast rice Friday").rows[0]["mean"] == pytest.approx(200 * make, rel=0.1)
    assert counter.ok("order for Friday").of("rice")["quantity"] > 200 * 55
    assert "どの品でも" in " ".join(counter.assistant.home(Origin("home"))[0].details)


@pytest.mark.parametrize(
    ("message", "listed"),
    [
        ("menu Friday karaage, mackerel", [("15", "Karaage bento"), ("15", "Mackerel bento")]),
        ("menu for Friday: fish and chips", [("15", "Fish and chips")]),
        ("Friday's menu is curry and mackerel", [("15", "Mackerel bento"), ("15", "Curry")]),
        ("menu curry on Friday", [("15", "Curry")]),
        (
            "menu Thu, Fri steak and ale pie",
            [("14", "steak and ale pie"), ("15", "steak and ale pie")],
        ),
        ('menu Friday "Sunday roast"', [("15", "Sunday roast")]),
        ("金曜のメニューは唐揚げ弁当", [("15", "唐揚げ弁当")]),
        ("明日の日替わりは月見そばです", [("14", "月見そば")]),
        (
            "メニュー 木曜はさば、金曜はのり弁とさば弁当",
            [("14", "さば弁当"), ("15", "さば弁当"), ("15", "のり弁")],
        ),
    ],
)
def test_ways_to_give_a_menu(counter, message, listed):
    counter.ok(message)
    assert menu(counter) == listed


@pytest.mark.parametrize(
    "message",
    [
        "menu curry",
        "menu Friday bento",
        "menu Friday curry 50",
        "menu Friday Currry",
        "menu yesterday curry",
        "menu Thursday curry Friday mackerel",
        "menu Friday curry?",
        "menu ideas for Friday",
        "金曜のメニューは何にしよう",
        "金曜のメニューを考えて",
    ],
)
def test_a_menu_in_doubt_is_not_stored(counter, message):
    counter.ask(message)
    assert menu(counter) == []


def test_a_menu_is_replaced_cleared_undone_and_merged(counter):
    counter.ok("menu Friday curry")
    assert "No longer on it: Curry" in counter.ok("menu Friday hotpot").text
    counter.ok("金曜のメニューを削除")
    assert menu(counter) == []
    counter.ok("undo")
    assert menu(counter) == [("15", "hotpot")]
    if counter.ask("merge hotpot into さば弁当").kind == "confirm":
        counter.ok("yes")
    assert menu(counter) == [("15", "さば弁当")]
    counter.ok("undo")
    counter.ok("undo")
    assert menu(counter) == [("15", "Curry")]
    assert "hotpot" not in counter.export("items")


def test_a_file_of_coming_dates_and_dishes_is_a_menu(counter):
    sales = counter.export("sales")
    counter.load("date,item\n2027-01-14,Curry\n2027-01-15,Curry")
    counter.load("日付,曜日,献立1,献立2\n1/15,金,さば弁当,のり弁\n1/18,月,さば弁当,")
    assert menu(counter) == [
        ("14", "Curry"),
        ("15", "さば弁当"),
        ("15", "のり弁"),
        ("18", "さば弁当"),
    ]
    counter.ask("undo")
    counter.ok("yes")
    receipts = "".join(f"{day},Curry\n" * 3 for day in days_before(5))
    assert "menus" not in counter.upload("date,item\n" + receipts, "till.csv").text
    assert menu(counter) == [("14", "Curry"), ("15", "Curry")]
    assert "のり弁" not in counter.export("items") and "2027-01-14" not in sales + counter.export(
        "sales"
    )


def test_a_seasonal_item_is_announced_and_starts_from_its_past_seasons(frost):
    for question in ("plan", "forecast"):
        answer = frost.ok(question)
        assert "Frost loaf sold about 40 a day" in answer.text
        assert "Frost loaf" not in answer.column("item")
    (button,) = (action for action in answer.reply.actions if action.label == "Resume Frost loaf")
    frost.ok(button.message)
    rows = [row for row in frost.ok("forecast next 35 days").rows if row["item"] == "Frost loaf"]
    assert (rows[0]["date"], rows[-1]["date"]) == ("2025-12-01", "2025-12-24")
    assert frost.ok("forecast Frost loaf next week").totals["mean"] == pytest.approx(280, abs=5)
    assert "due back" not in frost.ok("plan").text


def test_discontinuing_declines_it_and_resume_brings_it_back(frost):
    frost.ok("discontinue Frost loaf")
    assert "due back" not in frost.ok("plan").text
    frost.ok("resume Frost loaf")
    assert frost.ok("plan").of("Frost loaf")["mean"] == pytest.approx(40, abs=1)


def test_one_that_simply_sells_again_moves_from_past_seasons_to_this_one(frost):
    frost.at("2025-12-03")
    frost.sell({"Star roll": [32] * 5, "Frost loaf": [None] * 3 + [60] * 2}, dt.date(2025, 12, 2))
    assert frost.ok("forecast Frost loaf today").totals["mean"] == pytest.approx(48, abs=2)
    frost.at("2025-12-15")
    frost.sell({"Star roll": [32] * 12, "Frost loaf": [60] * 12}, dt.date(2025, 12, 14))
    assert frost.ok("forecast Frost loaf today").totals["mean"] == pytest.approx(59, abs=4)
