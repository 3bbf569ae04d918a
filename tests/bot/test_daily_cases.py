"""Made-up shops over several days. Each test lives through a folder of tests/cases/daily."""

import csv
import io
from collections import defaultdict

import numpy as np
import pytest

from tests.shop import CASES


def live(shop, name, until=None):
    """Each message → its answers, in order. `@now` sets the clock, and `@import` imports a file."""
    folder, answers = CASES / "daily" / name, defaultdict(list)
    for line in (folder / "messages.txt").read_text().splitlines():
        if line.startswith("@now"):
            shop.at(line.split()[1])
        elif line.startswith("@import"):
            shop.load((folder / line.split()[1]).read_bytes())
        else:
            answers[line].append(shop.ask(line))
            if line == until:
                break
    return answers


def stored(shop, item, date="2027-01-13"):
    rows = csv.DictReader(io.StringIO(shop.export("sales")))
    return next(row for row in rows if (row["item"], row["date"]) == (item, date))


def quantities(answers, item):
    return [answer.of(item)["quantity"] for answer in answers]


def test_every_folder_has_a_test():
    folders = {path.name for path in (CASES / "daily").iterdir()}
    assert len(folders) == 16
    assert {f"test_{name}" for name in folders} <= globals().keys()


def test_keeps_for_a_week(shop):
    answers = live(shop, "keeps_for_a_week")
    (today,), (week,) = answers["plan today"], answers["plan next 7 days"]
    # One more is lost only to a day's holding, 0.6 against a margin of 80: 40 + 2.43 × 12.
    assert today.column("make") == [69]
    assert today.totals["profit"] == pytest.approx(3200, rel=0.01)
    assert week.column("make") == [69, 40, 40, 40, 40, 40, 40]
    assert "Proved" not in " ".join(today.notes)


def test_carried_over_then_counted(shop):
    answers = live(shop, "carried_over_then_counted", until="cookie left 3")
    made = answers["plan today"][0].of("cookie")["make"]
    assert float(stored(shop, "cookie")["sold"]) == 30 + made - 3
    shop.ok("undo")
    assert stored(shop, "cookie")["sold"] == ""
    shop.ok("cookie left 20")
    assert float(stored(shop, "cookie")["sold"]) == 30 + made - 20
    shop.ok("cookie sold 24")
    row = stored(shop, "cookie")
    assert (row["sold"], row["leftover"], row["sold_out"]) == ("24", "20", "")


def test_one_typed_line(shop):
    answers = live(shop, "one_typed_line")
    assert quantities(answers["order flour"], "flour") == [51, 51]
    assert answers["stock"][0].of("flour")["stock"] == 100 - 7 * 10
    assert "is an estimate" in answers["stock"][0].text


def test_prep_days(shop):
    answers = live(shop, "prep_days")
    assert answers["stock"][0].of("flour")["stock"] == 100 - 7 * 10
    assert quantities(answers["order flour"], "flour") == [51, 51]


def test_order_covers_the_plan(shop):
    answers = live(shop, "order_covers_the_plan")
    assert answers["plan next 8 days"][0].totals["use"] == {"flour": 120}
    advised, accepted = quantities(answers["order"], "flour")
    assert 105 <= advised <= 107
    assert accepted == 105
    assert shop.ok("forecast flour next 7 days").totals["mean"] == pytest.approx(105)


def test_budget_for_a_recipe(shop):
    (order,) = live(shop, "budget_for_a_recipe")["order next week budget 60000"]
    assert order.column("quantity") == [28, 14, 14, 14]
    assert order.totals["lost_margin"] == pytest.approx((700 - 280) * 290, abs=1)
    assert "280 of the 714 cake" in order.text


def test_short_by_saturday(shop):
    answers = live(shop, "short_by_saturday")
    (saturday,), (today,) = answers["plan Saturday"], answers["plan today"]
    assert "runs out on Thu 14 Jan" in saturday.text
    assert "Proved" not in " ".join(saturday.notes)
    assert (today.column("make"), today.totals["short_of"]) == ([5 / 0.25], ["flour"])
    assert shop.ok("plan today flour 20kg").column("make")[0] > 40


def test_baked_today(shop):
    answers = live(shop, "baked_today")
    assert answers["plan tomorrow"][0].column("make") == [0]
    assert answers["plan next 2 days"][0].column("make") == [120, 0]


def test_count_keeps_the_age(shop):
    answers = live(shop, "count_keeps_the_age")
    assert answers["stock"][0].of("milk")["stock"] == 50
    assert quantities(answers["order"], "milk") == [11, 11]


def test_central_kitchen(shop):
    answers = live(shop, "central_kitchen")
    (plan,), (order,) = answers["plan today all shops"], answers["order all shops"]
    assert plan.totals["use"] == {"flour": 5}
    assert plan.rows[0]["shops"] == {"North": 0, "South": 20}
    assert order.of("flour")["quantity"] == 7 * 5
    shop.ok("set flour limit none")
    shares = shop.ok("plan today all shops").rows[0]["shops"]
    assert shares["North"] == pytest.approx(shares["South"] - 40, abs=4)


def test_prepared_stock(shop):
    answers = live(shop, "prepared_stock")
    # Milk for 8 days; then, with custard for 8 days that takes 2 to make, for 2 days.
    assert quantities(answers["order"], "milk") == pytest.approx([80 - 10, 20 - 10], abs=1)
    assert "Prep:" not in answers["plan today"][0].text


def test_new_price(shop):
    answers = live(shop, "new_price")
    (supposed,), (before, after) = answers["what if bun is 300 yen?"], answers["plan tomorrow"]
    assert after.rows == supposed.rows
    assert after.rows[0]["make"] == pytest.approx(54, rel=0.12)
    shop.ok("undo")
    assert shop.ok("plan tomorrow").rows == before.rows


def test_rule_in_the_morning(shop):
    answers = live(shop, "rule_in_the_morning")
    claimed = answers["policy shrimp"][0].totals["stockout_days"]
    levels = {3: 250 + answers["order"][0].of("shrimp")["quantity"]}
    shop.at("2027-01-18T07:05")
    shop.ok("stock shrimp 250")
    levels[0] = 250 + shop.ok("order").of("shrimp")["quantity"]

    random, years = np.random.default_rng(0), 4000
    stock, coming, outs = np.full(years, 600.0), 0.0, 0
    for day in range(365):
        stock = stock + coming
        coming = np.maximum(levels[day % 7] - stock, 0) if day % 7 in levels else 0.0
        stock -= random.normal(100, 30, years).clip(0)
        outs += (stock < 0).sum()
        stock = stock.clip(0)
    assert outs / years == pytest.approx(claimed, abs=0.15)


def test_min_stock_silently_missed(shop):
    answers = live(shop, "min_stock_silently_missed")
    (lid,), (flour,) = answers["order lid"], answers["order flour"]
    assert all(
        part in lid.text for part in ("min stock of 200", "packs of 100", "max stock of 250")
    )
    assert all(part in flour.text for part in ("packs of 25 kg", "max stock of 20 kg"))
    assert "nothing to order" not in lid.text + flour.text
    shop.ok("set max stock flour 25")
    assert shop.ok("order flour").column("quantity") == [25]


def test_bare_number_is_grams(shop):
    answers = live(shop, "bare_number_is_grams")
    assert answers["order"][0].of("flour")["packs"] == 3
    assert answers["received flour 2"][0].kind == "clarify"
    assert "50 kg received" in shop.ok("1").text
    assert "25 kg received" in shop.ok("received flour 1").text  # the pack that was still due


def test_week_of_bread_ordered(shop):
    (order,) = live(shop, "week_of_bread_ordered")["order"]
    assert all(part in order.text for part in ("bought in", "to keep", "Are they made here?"))
    shop.ok(next(a["message"] for a in order.actions if "made here" in a["label"]))
    assert "nothing that you buy" in shop.ask("order").text
    shop.ok("Moon baguetteは仕入品")
    assert "made here" not in shop.ok("order").text
