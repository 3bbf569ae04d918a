import csv
import io

import pytest

from storage.exporting import EXPORTS
from tests.shop import Shop

pytestmark = pytest.mark.both_databases


def table(shop, name, *columns):
    rows = csv.DictReader(io.StringIO(shop.export(name)))
    return [tuple(row[column] for column in columns) for row in rows]


def sales(shop):
    return table(shop, "sales", "date", "item", "sold")


def test_lines_for_one_day_add_up_and_a_second_upload_changes_nothing(shop):
    file = "date,item,sold,price\n2027-01-05,Bun,3,100\n2027-01-05,ＢＵＮ,1,200\n2027-01-05,Pie,2,"
    first, second = shop.load(file), shop.load(file)
    assert first.totals == {"table": "sales", "read": 3, "added": 2, "changed": 0, "skipped": 0}
    assert (second.totals["added"], second.totals["changed"]) == (0, 0)
    assert table(shop, "sales", "item", "sold", "price") == [("Bun", "4", "125"), ("Pie", "2", "")]


def test_a_later_file_replaces_the_days_it_covers_for_the_items_it_names(shop):
    shop.sell({"Bun": [1, 2, 3], "Pie": [4, 5, 6], "Tart": [7, 8, 9]})
    shop.load("date,item,sold\n2027-01-11,Bun,20\n2027-01-12,Pie,60")
    assert [f"{item} {sold}" for _, item, sold in sales(shop)] == [
        *("Bun 1", "Pie 4", "Tart 7"),
        *("Bun 20", "Tart 8"),
        *("Pie 60", "Tart 9"),
    ]


def test_any_two_of_sold_made_and_leftover_give_the_third(shop):
    shop.load(
        "日付,商品名,販売数,生産数,売れ残り\n2027/1/5,A,,10,3\n2027/1/5,B,7,,3\n2027/1/5,C,7,10,"
    )
    assert set(table(shop, "sales", "sold", "made", "leftover")) == {("7", "10", "3")}


def test_delivery_runs_and_shops_are_kept_apart(shop):
    shop.load(
        "date,item,sold,shop,run\n2027-01-05,A,1,East,1\n2027-01-05,A,2,East,2\n2027-01-05,A,4,West,"
    )
    assert table(shop, "sales", "shop", "run", "sold") == [
        ("East", "1", "1"),
        ("East", "2", "2"),
        ("West", "", "4"),
    ]
    assert shop.upload("date,item,sold\n2027-01-06,A,1").kind == "clarify"
    shop.load("date,item,sold\n2027-01-06,A,9", shop="west")
    assert table(shop, "sales", "shop", "sold")[-1] == ("West", "9")


def test_a_blank_keeps_an_items_value_and_a_dash_clears_it(shop):
    shop.load("item,price,max\nBun,100,50")
    answer = shop.load("item,price,max\nBun,,-")
    assert table(shop, "items", "price", "max") == [("100", "")]
    assert "Bun (price)" in answer.text


def test_recipe_amounts_are_restated_in_the_ingredients_unit(shop):
    shop.load("item,unit\nflour,g")
    shop.load("item,ingredient,amount\nLoaf,flour,0.25kg\nLoaf,milk,30ml")
    assert table(shop, "recipes", "ingredient", "amount") == [("flour", "250"), ("milk", "30")]
    assert "cannot turn L into g" in shop.upload("item,ingredient,amount\nLoaf,flour,1L").text


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        ("", "empty"),
        ("date,item,sold\n", "no usable lines"),
        ("apples,pears\n1,2", "apples"),
        ("date,item\n2027-01-05,Bun", "sold"),
        ("date,item,sold\n2027-01-05,Bun,3\n2027-02-30,Bun,4", "Line 3: “2027-02-30”"),
        ("date,item,sold\n2027-01-05,Bun,3\n2027-01-06,Bun,lots", "Line 3: “lots”"),
        ("date,item,sold\n2027-01-05,Bun,3\n2027-01-06,Bun,inf", "Line 3: “inf”"),
        ("date,item,sold\n2027-01-05,Bun,3\n2027-01-06,Bun,1,260", "Line 3 has more cells"),
        ('date,item,sold\n2027-01-05,"Bun,3\n2027-01-06,Bun,1', "never closed"),
        ("date,item,made,leftover\n2027-01-05,Bun,3,5", "more was left over than was made"),
        ("date,item,sold\n03/04/2026,Bun,3", "day-first or month-first"),
        ("item,price\nBun,-5", "cannot be negative"),
        ("item,min,max\nBun,9,5", "min (9) would be above max (5)"),
        ("item,price\nBun,5\nBun,6", "Line 3 gives other values"),
        ("item,order_days\nBun,Someday", "should be weekdays"),
        ("item,ingredient,amount\nA,B,1\nB,A,1", "contains itself"),
        ("date,temperature\n2027-01-05,120", "between -60 and 50"),
        ("date,item,mean,days\n2027-01-05,A,7,7\n2027-01-06,A,1,1", "gives other values"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "CSV"),
    ],
)
def test_a_malformed_file_names_its_fault_and_stores_nothing(shop, file, cause):
    before = [shop.export(name) for name in EXPORTS]
    answer = shop.upload(file)
    assert answer.kind in ("error", "clarify")
    assert cause in answer.text
    assert [shop.export(name) for name in EXPORTS] == before


def test_every_export_imports_unchanged_here_and_into_a_new_database(bakery, tmp_path):
    bakery.load('item,aliases,order_days,stock\n=1+1,"a;@b",水・金,1.234\n\'-x,,,')
    bakery.load(
        "date,item,sold,made,price,promo,run\n2027-01-05,=1+1,1.909,3,16.5,yes,1便\n2027-01-20,抹茶,,,,1,"
    )
    bakery.load("date,temperature,rain\n2027-01-05,-1.5,0")
    bakery.load("date,temperature,shop\n2027-01-05,3,main")
    copy = Shop(tmp_path / "copy.db")
    for name in ("items", "sales", "recipes", "weather", "forecast"):
        exported = bakery.export(name)
        again = bakery.load(exported).totals
        assert (again["table"], again["added"], again["changed"]) == (name, 0, 0)
        copy.load(exported)
        assert copy.export(name) == exported
    assert "\n'=1+1," in bakery.export("items")
