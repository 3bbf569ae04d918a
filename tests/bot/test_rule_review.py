"""The Monday post's review of adopted rules, on made-up demand."""

import datetime as dt

import pytest

from storage.tables import ReorderRule
from tests.shop import TODAY


@pytest.fixture
def fryer(shop):
    """It orders daily. A level of 100 + 2.78 × 10 runs out on 1 day in 365."""
    shop.load("item,lead_days\nShrimp,1")
    expect(shop, 100)
    return shop


def expect(shop, mean, sd=10):
    days = (TODAY + dt.timedelta(days=n) for n in range(28))
    shop.load("\n".join(["date,item,mean,sd", *(f"{day},Shrimp,{mean},{sd}" for day in days)]))


def buttons(post):
    return [a["message"] for a in post.actions if "Shrimp" in a["message"]]


def levels(message):
    return [float(word) for word in message.split() if word.isdigit()][-7:]


def test_new_levels_are_offered_when_use_moves_and_count_once_adopted(fryer):
    fryer.ok("adopt policy Shrimp up to 128")
    post = fryer.ok("weekly report")
    assert not buttons(post)
    assert "No change is needed to 1 reorder rule" in post.text

    expect(fryer, 120)
    post = fryer.ok("weekly report")
    (button,) = buttons(post)
    assert levels(button) == pytest.approx([148] * 7, abs=4)
    assert f"Monday 128 → {levels(button)[0]:.0f}" in post.text
    assert "expect 120 a day to be used. It was 100" in post.text
    assert fryer.ok(button).totals["stockout_days"] == pytest.approx(0.9, abs=0.15)

    expect(fryer, 100)
    assert levels(*buttons(fryer.ok("weekly report"))) == pytest.approx([128] * 7, abs=4)


@pytest.mark.parametrize(("language", "report"), [("en", "weekly report"), ("ja", "週次レポート")])
def test_the_button_keeps_the_stockouts_that_were_allowed(fryer, language, report):
    fryer.ok("set order days Shrimp Mon Thu")
    fryer.ok("adopt policy Shrimp stockouts 12 Mon 320 Thu 425")
    fryer.ok(f"set language {language}")
    expect(fryer, 120)
    (button,) = buttons(fryer.ok(report))
    assert fryer.ok(button).totals["stockout_days"] == pytest.approx(11, abs=1.5)
    with fryer.db.read() as session:
        stored = session.get(ReorderRule, (1, 1))
        assert (stored.kind, stored.allowed) == ("weekday_levels", 12)


@pytest.mark.parametrize("level", [115, 200])
def test_a_lean_or_generous_rule_of_ones_own_is_left_alone_while_demand_is_steady(fryer, level):
    fryer.ok(f"adopt policy Shrimp up to {level}")
    assert not buttons(fryer.ok("weekly report"))


def test_a_rule_that_has_lapsed_or_cannot_cope_is_named(fryer):
    fryer.ok("adopt policy Shrimp up to 128")
    fryer.ok("set storage Shrimp 228")
    expect(fryer, 300)
    assert "new levels would hardly help" in fryer.ok("weekly report").text
    expect(fryer, 20, 2)
    fryer.ok("set order days Shrimp Mon Thu")
    post = fryer.ok("weekly report")
    assert "orders no longer follow the old rule" in post.text
    assert fryer.ok(*buttons(post)).kind == "recorded"


def test_a_rule_from_an_older_database_is_reviewed(fryer):
    with fryer.db.write() as session:
        session.add(ReorderRule(shop_id=1, item_id=1, kind="fill_up", levels="[]", lot=100))
    fryer.ok("set storage Shrimp 1000")
    assert "No change is needed" in fryer.ok("weekly report").text


def test_a_daily_rule_orders_for_a_day_and_allows_for_the_morning(fryer):
    """At 07:05, today's and tomorrow's use are both to come: 200 + 2.8 × 10√2 = 240."""
    fryer.ok("adopt policy Shrimp up to 128")
    fryer.at(f"{TODAY}T07:05")
    fryer.ok("stock Shrimp 150")
    order = fryer.ok("order")
    assert order.of("Shrimp")["quantity"] == pytest.approx(90, abs=2)
    assert "week's worth" not in order.text


def test_the_button_names_its_shop(shop):
    days = [TODAY + dt.timedelta(days=n) for n in range(7)]
    lines = [f"{day},{name},Shrimp,100,10" for day in days for name in ("North", "South")]
    shop.load("\n".join(["date,shop,item,mean,sd", *lines]))
    with shop.db.write() as session:
        levels = str([110] * 7)
        session.add(ReorderRule(shop_id=2, item_id=1, kind="weekday_levels", levels=levels, lot=1))
    assert shop.ok(*buttons(shop.ok("weekly report"))).kind == "recorded"
    with shop.db.read() as session:
        assert session.get(ReorderRule, (1, 1)) is None
        assert session.get(ReorderRule, (2, 1)).claimed == pytest.approx(0.9, abs=0.15)
