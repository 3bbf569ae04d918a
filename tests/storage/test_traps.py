"""Files that are easily misread. All the figures are made up."""

import datetime as dt

import pytest

from tests.shop import CASES, days_before
from tests.storage.test_real_files import sold, workbook

pytestmark = pytest.mark.both_databases
JAN_5 = dt.date(2027, 1, 5)


@pytest.mark.parametrize(
    "file",
    [
        "Datum;Artikel;Bezeichnung;Anzahl\n2027-01-05;100;Bun;3\n2027-01-05;;Tagessumme;3",
        "Date,Article,Qté,Statut\n5 janvier 2027,Bun,3,Fermé\n5 janvier 2027,Bun,9,Annulé",
        "Date,Item,Items sold,Items refunded\n2027-01-05,Bun,4,1",
        "Date,Item,Net quantity,Items refunded\n2027-01-05,Bun,3,1",
        "年,月,日,商品名,販売数\n2027,1,5,Bun,3(完売)",
        (CASES / "old_excel.xls").read_bytes(),
        workbook({"2027-01-05": [["item", "sold"], ["Bun", 3]]}),
        workbook(
            {"製造数": [["日付", "Bun"], [JAN_5, 5]], "廃棄数": [["日付", "Bun"], [JAN_5, 2]]}
        ),
    ],
    ids=range(8),
)
def test_three_buns(shop, file):
    shop.load(file)
    assert sold(shop.export("sales")) == {("2027-01-05", "Bun"): 3}


def test_sheets_named_for_items_or_shops(shop):
    lines = [["date", "item", "sold"], [JAN_5, "Bun", 3]]
    shop.load(workbook({"本店": lines, "駅前店": lines}))
    days = [["date", "shop", "sold"], [JAN_5, "本店", 4]]
    shop.load(workbook({"Tart": days, "Pie": days}))
    assert all(line in shop.export("sales") for line in ("Bun,3,駅前店", "Pie,4,本店"))


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        ("date,item,sold\n2026-10-01,a,900\n2026-11-01,a,900\n2026-12-01,a,900", "monthly totals"),
        ("date,item,sold,,date,item,sold\n2027-01-05,a,1,,2027-01-06,a,2", "side by side"),
        ("date,item,sold\n2026-01-11,a,1\n2026-02-11,a,1\n13/11/2026,a,1", "swapped"),
        ("%PDF-1.7\né", "not a table"),
    ],
)
def test_what_would_be_misread_is_refused(shop, file, cause):
    assert cause in shop.upload(file).text
    assert shop.ok("status").totals["items"] == 0


def test_a_yield_on_the_first_line_and_a_cost_by_the_kilogram(shop):
    shop.load("item,unit,cost (per kg)\nFlour,g,300\nButter,g,2円/g")
    shop.load("item,ingredient,amount,yield\nTart,Flour,1000,20\n,Butter,200,")
    assert shop.ok("cost of Tart?").text.endswith(": ¥35")


def test_a_blank_leftover_is_none_only_where_the_sheet_never_writes_zero(shop):
    file = "date,item,made,left\n2027-01-05,Bun,5,\n2027-01-06,Bun,5,{}"
    assert "what sold is not known" in shop.load(file.format(0)).text
    assert "took those as sold out" in shop.load(file.format(1)).text
    assert sold(shop.export("sales"))["2027-01-05", "Bun"] == 5


@pytest.mark.parametrize("part", [slice(8, None), slice(-8)])
def test_part_of_a_day_does_not_replace_the_whole(shop, part):
    lines = [f"{day} {hour}:00,Bun,5" for day in days_before(8) for hour in range(8, 18)]
    shop.load("\n".join(["date,item,sold", *lines]))
    assert "kept the whole day" in shop.load("\n".join(["date,item,sold", *lines[part]])).text
    assert set(sold(shop.export("sales")).values()) == {50}


def test_what_a_file_replaces_and_what_it_leaves_out_are_said(shop):
    assert "New items: Bun, Tart" in shop.sell({"Bun": [30] * 20, "Tart": [9] * 16 + [""] * 4}).text
    assert "Tart sold steadily, but shows none" in shop.ok("forecast").text
    assert "60 sold became 10" in shop.sell({"Bun": [5, 5]}).text


def test_a_tills_own_name_for_its_shop_gives_way_to_the_owners(shop):
    shop.load("Date,Item,Qty,Gross Sales,Location\n2027-01-05,Bun,3,$6,L7", shop="Station")
    assert shop.ok("status").totals["shops"] == ["Station"]


def test_a_plural_can_be_merged_into_its_singular(shop):
    shop.sell({"Bun": [3], "Buns": [4]})
    shop.ok("merge Buns into Bun")
    assert sold(shop.export("sales")) == {("2027-01-12", "Bun"): 7}
