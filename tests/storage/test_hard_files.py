"""Made-up files of the kinds that are easily misread, and what is right for each."""

import csv
import datetime as dt
import io
import shlex
import zipfile

import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook
from typer.testing import CliRunner

from bot.cli import app
from bot.origin import Origin
from storage.importing.source import Upload
from storage.importing.unpacking.workbook import closed_up
from tests.shop import CASES, Answer, days_before
from tests.storage.test_real_files import sold, workbook

pytestmark = pytest.mark.both_databases
FILES = CASES / "more_files"


def send(shop, *files):
    """As in a conversation, where a question can be answered. A str is a file of the cases."""
    uploads = [
        Upload.from_path(FILES / f) if isinstance(f, str) else Upload("a.csv", f) for f in files
    ]
    (reply,) = shop.assistant.import_files(uploads, Origin("test"))
    return Answer(reply)


def rows(shop, table, *columns):
    lines = csv.DictReader(io.StringIO(shop.export(table)))
    return [tuple(line[column] for column in columns) for line in lines]


def by_item(shop):
    totals = {}
    for (_, item), count in sold(shop.export("sales")).items():
        totals[item] = round(totals.get(item, 0) + count, 3)
    return totals


@pytest.mark.parametrize(
    ("file", "totals", "said"),
    [
        ("long_read_as_wide/umsatz.csv", {"1": 361.5, "2": 1230.6, "3": 264}, "look like money"),
        ("other_encodings/cp949.csv", {"단팥빵": 39, "소보로빵": 42, "우유식빵": 45}, "CP949"),
        ("other_encodings/gbk.csv", {"豆沙面包": 39, "菠萝包": 42, "蛋挞": 45}, "GBK"),
        (
            "other_encodings/cp1251.csv",
            {"Батон нарезной": 39, "Булочка с маком": 42, "Пирожок с капустой": 45},
            "Windows-1251",
        ),
        ("wide_dead_end/chinese.csv", {"月饼": 38, "星包": 29, "云卷": 34}, "items across"),
        ("wide_dead_end/helper.csv", {"Moon bun": 38, "Star roll": 29, "Cloud cake": 34}, "Hour"),
        ("sumup_refund/blank.csv", {"Mondsuppe": 2, "Sternkuchen": 2}, "refund that names no item"),
        ("plain_headers_asked/a.csv", {"Moon latte": 9}, "item = coffee_name, quantity = counts"),
        ("far_cell/sales.xlsx", {"食パン": 175}, "Read 7 lines"),
    ],
)
def test_read_at_once(shop, file, totals, said):
    assert said in send(shop, file).text
    assert by_item(shop) == totals


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        (["sumup_refund/named.csv"], {("03-16", "Wolkenbrot"): 2, ("03-17", "Wolkenbrot"): 1}),
        (["orders_and_lines/both.zip"], {("03-02", "moon_m"): 1, ("03-03", "star_l"): 2}),
        (
            ["orders_and_lines/orders.csv", "orders_and_lines/order_details.csv"],
            {("03-02", "moon_m"): 1, ("03-03", "star_l"): 2},
        ),
        (
            ["date_heading_rows/report.csv"],
            {("03-13", "Moon latte"): 2, ("03-13", "Star mocha"): 1, ("03-14", "Moon latte"): 3},
        ),
    ],
)
def test_each_day_is_right(shop, files, expected):
    send(shop, *files)
    assert sold(shop.export("sales")) == {
        (f"2026-{d}", item): n for (d, item), n in expected.items()
    }


@pytest.mark.parametrize("name", ["orders.csv", "orders_late_text.csv"])
def test_orders_with_an_item_in_each_column(shop, name):
    lines = list(csv.DictReader((FILES / "wide_dead_end" / name).read_text().splitlines()))
    items = lines[0].keys() - {"datetime", "dayofweek", "total", "place"}
    send(shop, f"wide_dead_end/{name}")
    assert by_item(shop) == {item: sum(int(line[item] or 0) for line in lines) for item in items}


def test_weather_events_and_day_totals_are_no_items(shop):
    for name, table in (("wetter", "weather"), ("fest", "events")):
        assert send(shop, f"totals_read_as_items/{name}.csv").totals["table"] == table
    assert rows(shop, "weather", "temperature") == [("3.5",), ("-2",), ("1",)]
    assert "Stadtfest" in shop.ok("events 2026-01-07").text
    asked = send(shop, "totals_read_as_items/journal.csv")
    assert asked.kind == "clarify" and by_item(shop) == {}
    shop.ok("1")
    assert by_item(shop) == {"Nb_Articles": 1235}


def test_a_list_of_events_may_give_their_last_days(shop):
    file = "event,start,end\nFair,2027-02-06,2027-02-07\nMatch,2027-02-07,"
    assert shop.load(file).totals["added"] == 2
    assert "Fair, Match" in shop.ok("events 2027-02-07").text
    assert shop.load(file).totals["added"] == 0


@pytest.mark.parametrize("name", ["a.csv", "b.csv"])
def test_a_shops_number_makes_shops(shop, name):
    assert "as the shop" in send(shop, f"shop_id_dropped/{name}").text
    assert set(rows(shop, "sales", "shop", "sold")) == {("1", "40"), ("2", "10")}


@pytest.mark.parametrize(
    ("answer", "stored"),
    [
        ("It is the shop", {("Bun", "A", "40"), ("Bun", "B", "10")}),
        ("Add the lines up", {("Bun", "main", "50")}),
        ("Part of the item's name", {("Bun A", "main", "40"), ("Bun B", "main", "10")}),
    ],
)
def test_any_other_column_that_splits_the_lines_is_asked_about_once(shop, answer, stored):
    lines = (f"{day},Bun,{k},{n}" for day in days_before(3) for k, n in (("A", 40), ("B", 10)))
    file = "\n".join(["date,item,kst,sold", *lines]).encode()
    assert "“kst” (A, B) tells apart" in send(shop, file).text
    shop.ok(answer)
    assert set(rows(shop, "sales", "item", "shop", "sold")) == stored
    assert send(shop, file).kind == "imported"


def test_subtotals_are_known_by_their_sums(shop):
    send(shop, "subtotal_rows_as_items/menu-2026-03-02.csv")
    assert "Skipped 2 lines: a total" in shop.ok("1").text
    assert by_item(shop) == {"Moon pasta": 20, "Star salad": 10, "Comet lager": 12}


def test_a_total_by_any_name_goes_and_an_item_called_total_stays(shop):
    shop.sell({"Bun": [3, 4, 9], "Total yoghurt": [5, 1, 2], "Kaikki": [8, 5, 11]})
    assert by_item(shop) == {"Bun": 16, "Total yoghurt": 8}


def test_prices_are_found_by_their_words_and_an_unknown_figure_is_asked_about(shop):
    send(shop, "price_list_ignored/sales2.csv")
    assert set(rows(shop, "sales", "price")) == {("2.6",)}
    send(shop, "price_list_ignored/sales.csv")
    send(shop, "price_list_ignored/prices.csv")
    assert rows(shop, "items", "price") == [("2.6",), ("3.5",)]
    assert "What is “Hinta”?" in send(shop, b"item,Hinta\nMoon naan,1.1").text
    shop.ok("the cost")
    assert rows(shop, "items", "cost")[0] == ("1.1",)


def test_a_price_that_is_a_lines_total_is_divided_and_a_negative_one_is_a_refund(shop):
    lines = [f"2027-01-05 1{n}:00,Bun,{n},{4 * n}" for n in (1, 2, 3, 1, 5, 2)]
    shop.load("\n".join(["date,item,qty,price", *lines, "2027-01-05 18:00,Bun,1,-4"]))
    assert rows(shop, "sales", "sold", "price") == [("13", "4")]


@pytest.mark.parametrize("is_set_first", [True, False])
def test_a_late_night_goes_on_the_day_that_it_began(shop, is_set_first):
    shop.at("2026-03-02")
    if is_set_first:
        shop.ok("set day_starts 04:00")
    answer = send(shop, "after_midnight/bar.csv")
    if not is_set_first:
        assert "set day_starts 4:00" in answer.text
        shop.ok(answer.actions[0]["message"])
    days = sold(shop.export("sales"))
    assert len(days) == 15 and set(days.values()) == {50}
    assert shop.ok("forecast Sunday").rows == []


def test_a_figure_typed_after_midnight_is_for_the_evening(shop):
    shop.sell({"Bun": [3]})
    shop.ok("営業日の開始を4時に設定")
    shop.at("2027-01-14T01:30")
    shop.ok("sold Bun 4")
    assert sold(shop.export("sales"))["2027-01-13", "Bun"] == 4
    assert "before noon" in shop.ask("set day_starts 25:00").text


def test_smaregis_own_trading_day_outweighs_its_times(shop):
    shop.ok("set day_starts 05:00")
    shop.load(
        "取引ID,取引日時,端末取引日時,締め日,商品名,数量\n"
        "1,2027/01/08 09:00:00,2027/01/06 01:00:00,2027/01/05,Bun,1\n"
        "2,2027/01/08 09:00:00,2027/01/06 12:00:00,,Bun,2\n"
        "3,2027/01/08 09:00:00,2027/01/07 02:00:00,,Bun,4"
    )
    assert sold(shop.export("sales")) == {("2027-01-05", "Bun"): 1, ("2027-01-06", "Bun"): 6}


def test_a_slip_in_the_year_is_asked_about(shop):
    shop.at("2027-01-18")
    assert "Line 3 is dated 2026-01-17" in send(shop, "year_slip/sales.csv").text
    shop.ok("1")
    assert rows(shop, "sales", "date") == [("2027-01-16",), ("2027-01-17",)]


def test_so_is_one_inside_a_long_history_but_not_two_januaries_side_by_side(shop):
    days = [str(day) for day in days_before(400)]
    slipped = [day.replace("2027-01-0", "2026-01-0") if "01-03" in day else day for day in days]
    assert (
        "dated 2026-01-03" in shop.upload("date,item,sold\n" + ",Bun,3\n".join([*slipped, ""])).text
    )
    shop.load("date,item,sold\n" + ",Bun,3\n".join([*(day for day in days if "-01-" in day), ""]))


def test_a_few_bad_lines_are_counted_shown_and_given_back(shop):
    answer = send(shop, "one_blank_date_refuses_all/till.csv")
    assert sum(by_item(shop).values()) == 11 and answer.totals["skipped"] == 1
    assert "Line 10 has nothing under “order_date”" in answer.text
    sheet = answer.reply.files[0].render()
    cells = CalamineWorkbook.from_filelike(io.BytesIO(sheet)).get_sheet_by_index(0).to_python()
    assert cells[1][0] == 10 and "Moon latte" in cells[1]
    assert "my list of skipped lines" in shop.upload(sheet).text


def test_many_bad_lines_of_every_kind_stop_it_until_they_are_skipped(shop):
    bad = ["2027-02-30,Bun,1", "2027-01-05,Bun,lots", "2027-01-05,ERROR,1", "2027-01-05,Bun,1,260"]
    answer = send(shop, "\n".join(["date,item,sold", *["2027-01-05,Bun,1"] * 9, *bad]).encode())
    assert "4 of its 13 lines cannot be read" in answer.text and by_item(shop) == {}
    assert shop.ok("1").totals["skipped"] == 4 and by_item(shop) == {"Bun": 9}


def test_a_line_that_does_not_fit_what_is_stored_is_set_aside_too(shop):
    lines = [f"Item {n},1,5" for n in range(12)]
    assert "would be above max" in shop.load("\n".join(["item,min,max", *lines, "Odd,9,5"])).text
    assert len(rows(shop, "items", "item")) == 12


def test_a_recipe_with_a_bad_line_is_left_out_whole(shop):
    lines = [f"Item {n},flour,5" for n in range(20)]
    shop.load("\n".join(["item,ingredient,amount", *lines, "Pie,flour,9", "Pie,egg,some"]))
    assert ("Pie",) not in rows(shop, "recipes", "item")


@pytest.mark.parametrize(
    ("file", "amount"),
    [
        *(("tbsp.csv", 15), ("floz.csv", 237), ("mixed.csv", 1.5), ("lboz.csv", 567)),
        *(("egg,1 dozen", 12), ("butter,2 x 425g", 850), ("milk,1½ cups", 355)),
        *(("milk,大さじ2", 30), ("milk,小さじ1と1/2", 7.5), ("butter,1/2 kg", 500)),
    ],
)
def test_kitchen_amounts(shop, file, amount):
    send(shop, "kitchen_units_refused/items.csv")
    typed = f"item,ingredient,amount\nMoon bun,{file}".encode()
    send(shop, f"kitchen_units_refused/{file}" if file.endswith("csv") else typed)
    assert float(rows(shop, "recipes", "amount")[0][0]) == pytest.approx(amount, rel=0.002)


def test_a_spoon_of_what_is_weighed_is_not_guessed_at(shop):
    send(shop, "kitchen_units_refused/items.csv")
    assert (
        "cannot turn tbsp into g" in shop.upload("item,ingredient,amount\nPie,butter,1 tbsp").text
    )


def test_a_far_cell_with_words_in_it_costs_no_more_than_a_near_one(shop):
    with xlsxwriter.Workbook(data := io.BytesIO(), {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["date", "item", "sold"])
        for n, day in enumerate(days_before(12)):
            sheet.write_row(1 + 50_000 * n, 0, [str(day), "Bun", 3 if n < 11 else "lots"])
        sheet.write("XFD1048576", "hello")
    book = CalamineWorkbook.from_filelike(io.BytesIO(closed_up(data.getvalue())))
    assert book.get_sheet_by_index(0).end == (14, 4)
    assert "Line 550002: “lots”" in shop.load(data.getvalue()).text and by_item(shop) == {"Bun": 33}


def test_codes_get_their_names_from_a_list_of_products(shop):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("lines.csv", "order_id,order_date,item_id\n1,2027-01-05,7\n2,2027-01-05,7")
        archive.writestr("menu.csv", "menu_item_id,item_name,price\n7,Bun,2.5\n8,Pie,4")
    shop.assistant.import_files([Upload("a.zip", data.getvalue())])
    assert by_item(shop) == {"Bun": 2}


@pytest.mark.parametrize(
    "file",
    [
        b"date,item,sold\n2027-01-05,Total,3",
        b"date,item,sold\n2027-01-05,Bun,",
        workbook({"a": [["date", "Bun"], [dt.date(2027, 1, 5), "closed"]]}),
    ],
    ids=range(3),
)
def test_a_file_from_which_nothing_is_stored_is_not_called_imported(shop, file):
    assert shop.upload(file).reply.failed


def test_the_flags_that_a_question_gives_import_what_its_preview_showed(shop, tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("Päivä;Tuote;Kpl\n03/04/2026;Bun;1.260\n04/04/2026;Bun;900", encoding="utf-8")
    asked = shop.upload(path.read_bytes())
    firsts = {(row["date"], row["sold"]) for row in asked.rows[:8:2]}
    assert firsts == {(day, sold) for day in ("2026-04-03", "2026-03-04") for sold in (1.26, 1260)}
    row = asked.rows[6]
    arguments = ["--now", "2027-01-13", "import", str(path), *shlex.split(row["flags"])]
    assert CliRunner().invoke(app, arguments).exit_code == 0
    assert sold(shop.export("sales"))[row["date"], "Bun"] == row["sold"]


TEN_DAYS = days_before(10)


@pytest.mark.parametrize(
    ("header", "line", "totals", "said"),
    [
        ("date,Bun,Enum", lambda d: f"{d},3,{d.isoweekday()}", {"Bun": 30}, "not used: Enum"),
        ("Datum,Artikel,Verkauf_Ist,Forecast", lambda d: f"{d},Bun,3,9", {"Bun": 30}, "Forecast"),
        ("영업일자,메뉴명,매출수량", lambda d: f"{d},Bun,3", {"Bun": 30}, "매출수량"),
        (
            "Date,Qty,Items",
            lambda d: f'{d},2,"2xBun , 1x Tea"',
            {"Bun": 20, "Tea": 10},
            "several items",
        ),
        ("Date,Number Sold,\n,Bun,Tea", lambda d: f"{d},3,4", {"Bun": 30, "Tea": 40}, "across"),
        ("Date,Item,Qty,Revenue,Cost", lambda d: f"{d},Bun,9,90,27", {"Bun": 90}, "line's cost"),
        ("date,item,qty", lambda d: f"{d:%m/%d/%Y},Bun,3", {"Bun": 30}, "month/day/year"),
        ("date,day,Bun", lambda d: f"{d - dt.timedelta(728):%m/%d,%a},3", {"Bun": 30}, "in 2025"),
    ],
)
def test_kinds_of_file_that_are_public(shop, header, line, totals, said):
    text = shop.load("\n".join([header, *map(line, TEN_DAYS)])).text
    assert by_item(shop) == totals and said in text and "like money" not in text


@pytest.mark.parametrize(
    ("file", "said"),
    [
        ("年月,種類,個数\n2026-07,Bun,2\n2026-08,Bun,3", "monthly totals"),
        ("pedido,producto,valor\n1,Bun,30\n2,Bun,30\n3,Pie,9", "no date column"),
        (
            "date,store,item,price,recorded_at\n2026-12-28,Landlord,Rent,900,2027-01-04 17:01\n"
            "2026-12-31,Telco,Phone,40,2027-01-04 17:09",
            "not sure what it holds",
        ),
    ],
)
def test_kinds_of_public_file_that_are_not_stored(shop, file, said):
    assert said in shop.upload(file).text and by_item(shop) == {}


def test_a_line_that_is_there_twice_is_pointed_out(shop):
    lines = [f"{day},Bun,40" for day in (*TEN_DAYS, TEN_DAYS[3])]
    assert "given twice" in shop.load("\n".join(["date,item,sold", *lines])).text


def test_a_list_of_items_may_have_other_prices_and_counts(shop):
    assert shop.load("商品名,原価,販売単価,ケース数\nBun,40,120,6").totals["table"] == "items"
    assert rows(shop, "items", "cost", "price") == [("40", "120")]


@pytest.mark.parametrize("encoding", ["gbk", "euc_jp", "cp932"])
def test_japanese_in_another_countrys_code_page(shop, encoding):
    shop.load("item,price\n食パン1斤,356\nクロワッサン,252\n抹茶,342\n小麦粉,1".encode(encoding))
    assert ("小麦粉",) in rows(shop, "items", "item")


def test_a_header_alone_with_a_price(shop):
    assert "no usable lines" in shop.upload("date;item;sold;price\n").text
