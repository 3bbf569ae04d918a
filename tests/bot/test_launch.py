import datetime as dt

import numpy as np
import pytest

from tests.shop import TODAY, days_before, noisy

CURVE = 0.4 + 0.6 * np.exp(-np.arange(100) / 5)


@pytest.fixture
def factory(shop):
    """Salmon sells twice as well as plum, and lasts. Stores grow from 200 to 315."""
    lines = [f"{day},定番,弁当,1,900,300" for day in days_before(460)]
    for number in range(24):
        name, start = (
            f"{'紅鮭' if number % 2 else '梅干'}{number}",
            dt.date(2026, 1, 6) + dt.timedelta(weeks=number),
        )
        stores, life = 200 + 5 * number, 70 if number % 2 else 24
        for age in range(life):
            sold = stores * (8 if number % 2 else 4 * 0.95**age) * CURVE[age]
            day = start + dt.timedelta(days=age)
            lines += [
                f"{day},{name},手巻,{run},{round(share * sold)},{stores}"
                for run, share in ((1, 0.75), (2, 0.25))
            ]
    shop.load("\n".join(["date,item,category,run,sold,stores", *lines]))
    return shop


def test_a_bare_question_says_what_it_assumed(factory):
    new = factory.ok("forecast new 手巻 item")
    assert (new.kind, new.column("day"), new.rows[0]["date"]) == (
        "launch",
        list(range(1, 29)),
        "2027-01-19",
    )
    assert all(
        said in " ".join(new.notes)
        for said in ("usually start on that weekday", "315 stores", "a name and a price")
    )
    assert new.rows[0]["runs"]["1"] == pytest.approx(0.75 * new.rows[0]["q50"], rel=0.01)
    assert new.reply.charts[0].render()[:4] == b"\x89PNG"


def test_the_name_picks_the_launches_to_lean_on(factory):
    new = factory.ok("手巻の新商品「炙り紅鮭」を予測 350店舗")
    assert new.totals["total"] == pytest.approx(350 * 8 * CURVE[:28].sum(), rel=0.25)
    assert all("紅鮭" in name for name in new.totals["similar"])
    assert "中央値" not in new.text  # names say much here, so it does not lean on the median
    paper = factory.ok('forecast new 手巻 "紅鮭" 100 stores with paper')
    assert paper.rows[0]["q50"] == pytest.approx(800, rel=0.02)


def test_groups_and_an_impossible_d(factory):
    groups = factory.ok("groups 手巻 2")
    assert [{name[:2] for name in row["items"]} for row in groups.rows] == [{"紅鮭"}, {"梅干"}]
    assert groups.reply.charts[0].render()[:4] == b"\x89PNG"
    factory.load(
        "date,item,category,sold\n" + "\n".join(f"{day},特大,手巻,50" for day in days_before(40))
    )
    assert "The least D that works is 2.4" in factory.ok("groups 手巻 2 D 1").text


def test_a_saved_launch_is_planned_corrected_and_handed_over(factory):
    new = factory.ok('forecast new 手巻 "炙り紅鮭" from Thursday 100 stores')
    factory.ok(new.actions[0]["message"])
    assert "炙り紅鮭" not in factory.ok("plan today").column("item")
    assert factory.ok("plan Thursday").of("炙り紅鮭")["mean"] == pytest.approx(
        new.rows[0]["mean"], rel=0.03
    )
    for age in (3, 15, 30):
        days = [TODAY + dt.timedelta(days=1 + n) for n in range(age)]
        lines = (
            f"{day},炙り紅鮭,{round(400 * CURVE[n])},100\n{day},定番,900,300"
            for n, day in enumerate(days)
        )
        factory.at(days[-1] + dt.timedelta(days=1))
        factory.load("\n".join(["date,item,sold,stores", *lines]))
        today = factory.ok("forecast 炙り紅鮭 today")
        assert today.totals["mean"] == pytest.approx(400 * CURVE[age], rel=0.2)
        assert ("follows its launch forecast" in today.text) == (age < 28)


def test_outlook_tells_the_fading_from_the_lasting(factory):
    lines = [
        f"{day},{name},{round(300 * size * fade**age * CURVE[age])},300"
        for name, size, fade in (("昆布", 4, 0.95), ("焼肉", 8, 1))
        for age, day in enumerate(days_before(21))
    ]
    factory.load("\n".join(["date,item,sold,stores", *lines]))
    factory.load("item,ingredient,amount\n焼肉,カルビ,20\n焼肉,米,90\n定番,米,100")
    outlook = factory.ok("outlook")
    fading, lasting = outlook.of("昆布"), outlook.of("焼肉")
    assert fading["ends_month_1"] > 0.7 < lasting["lasts"]
    assert sum(fading[name] for name in ("ends_month_1", "ends_month_2", "lasts")) == pytest.approx(
        1, abs=1e-5
    )
    assert lasting["safe_to_buy"] == {"カルビ": 20 * lasting["q10"]}
    assert factory.ok("will 焼肉 last?").column("item") == ["焼肉"]
    assert outlook.reply.charts[0].render()[:4] == b"\x89PNG"


def test_with_no_past_launches_present_items_and_base_rates_stand_in(shop):
    shop.sell(
        {"Bun": noisy(40, 90), "Tart": noisy(10, 90), "Seasonal": [9] * 20 + [None] * 55 + [9] * 15}
    )
    shop.ok("set category Tart Cakes")
    for message, total, said in (
        ("item like Bun", 1120, "how it sells now"),
        ("Cakes item", 280, "present items"),
    ):
        new = shop.ok(f"forecast new {message}")
        assert new.totals["total"] == pytest.approx(total, rel=0.12)
        assert said in new.text
    shop.sell({"Pie": noisy(12, 16)})
    outlook = shop.ok("outlook")
    assert outlook.column("item") == ["Pie"]
    assert "base rates" in outlook.text


def test_typed_sales_of_a_saved_launch_are_for_its_stores(factory):
    first = factory.ok('forecast new 手巻 "炙りカルビ" 350 stores').rows[0]["q50"]
    factory.ok("save")
    factory.at("2027-01-19T20:00")
    assert "far above" not in factory.ok(f"sold 炙りカルビ {round(first)}").text
    again = factory.ok('forecast new 手巻 "炙りカルビ" 350 stores')
    assert 0.5 * first < again.rows[1]["q50"] < 1.2 * first


def launch_buns(shop, daily):
    """A bun each week, beside a loaf and a cake that have always been sold."""
    days = days_before(100 + 7 * len(daily))
    lines = [f"{day},Loaf,Bread,50\n{day},Gateau,Cakes,2" for day in days]
    for number, (name, sold) in enumerate(daily.items()):
        lines += [f"{day},{name},Buns,{sold}" for day in days[60 + 7 * number :][:28]]
    shop.load("\n".join(["date,item,category,sold", *lines]))


def test_the_reply_says_when_and_why_it_leans_on_the_median(shop):
    launch_buns(shop, {"Fig": 30, "Nut": 40, "Yam": 44})
    few = shop.ok('forecast new Buns "Pear"')
    assert "on the median of your 3 launches in Buns: there are too few" in few.text
    assert "件数がまだ少ないため" in shop.ok("Bunsの新商品「梨」を予測").text
    # A category's first launch stays with its present items, when other launches are far off.
    cake = shop.ok('forecast new Cakes "Torte"')
    assert cake.totals["total"] == pytest.approx(56, rel=0.15)
    assert "median" not in cake.text
    assert "launches in other categories" in " ".join(shop.ok('forecast new Bread "Rye"').notes)


def test_flops_do_not_drag_a_launch_under_the_median(shop):
    names = [
        "Fig",
        "Nut",
        "Yam",
        "Oat",
        "Egg",
        "Ham",
        "Jam",
        "Tea",
        "Soy",
        "Cod",
        "Rum",
        "Pea",
        "Ume",
        "Goma",
    ]
    launch_buns(shop, dict(zip(names, [40, 41, 2, 39] * 3 + [40, 42], strict=True)))
    new = shop.ok('forecast new Buns "Kiwi"')
    assert new.totals["total"] == pytest.approx(28 * 40, rel=0.15)
    assert "names and prices added little" in new.text
