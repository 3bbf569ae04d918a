"""Tills' exports and hand-kept sheets. All the sales are made up."""

import csv
import datetime as dt
import io
import itertools
import zipfile

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from bot.origin import Origin
from storage.importing.pipeline import read_file
from storage.importing.source import Hints, Upload
from storage.names import tidy
from storage.notes import Refusal
from tests.shop import CASES, TODAY, Shop, days_before

pytestmark = pytest.mark.both_databases
FILES = CASES / "files"
SAMPLES = sorted(path for path in FILES.iterdir() if path.name != "needs_a_question")


def sold(text):
    return {
        (row["date"], row["item"]): float(row["sold"]) for row in csv.DictReader(io.StringIO(text))
    }


def workbook(sheets):
    with xlsxwriter.Workbook(
        data := io.BytesIO(), {"in_memory": True, "default_date_format": "yyyy/m/d"}
    ) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return data.getvalue()


@pytest.mark.parametrize("path", SAMPLES, ids=range(len(SAMPLES)))
def test_each_layout_gives_the_same_sales_and_a_second_import_changes_nothing(shop, path):
    files = sorted(path.iterdir()) if path.is_dir() else [path]
    for file in files:
        shop.load(file.read_bytes(), file.name)
    assert sold(shop.export("sales")) == sold((FILES / "expected.csv").read_text())
    for file in files:
        totals = shop.load(file.read_bytes(), file.name).totals
        assert totals["added"] == totals["changed"] == 0


@pytest.mark.parametrize(
    ("name", "cause"), [("day_or*", "day-first or month-first"), ("商品*", "no daily figures")]
)
def test_a_file_that_needs_a_question_stores_nothing(shop, name, cause):
    (path,) = (FILES / "needs_a_question").glob(name)
    assert cause in shop.upload(path.read_bytes(), path.name).text
    assert shop.ok("status").totals["items"] == 0


@pytest.mark.parametrize(
    "file",
    [
        # Shopify, whose order-level cells are on an order's first line only
        "Name,Email,Financial Status,Created at,Lineitem quantity,Lineitem name,Lineitem price,Cancelled at,Billing Name\n"
        "#1,a@example.com,paid,2027-01-05 13:34:05 +0900,1,Bun,2.5,,SECRET\n#1,,,,2,Bun,2.5,,\n"
        "#2,,paid,2027-01-05 14:00:00 +0900,5,Bun,2.5,2027-01-05 15:00:00 +0900,SECRET\n#2,,,,7,Bun,2.5,,",
        "Date,Receipt number,Receipt type,Item,Variant,Quantity,Gross sales,Cashier name,Status\n"
        "2027-01-05 11:35 p. m.,1,Sale,Bun,,4.000,8.00,SECRET,Closed\n2027-01-05 11:36,2,Refund,Bun,,-1.000,-2.00,,Closed\n"
        "2027-01-05 11:37,3,Sale,Bun,,9.000,18.00,,Cancelled\n2027-01-05 11:38,4,Sale,Custom Amount,,1.000,5.00,,Closed",
        "取引No,取引日,取引種別,レジ担当者名,商品名,商品単価,商品数\n1,2027/01/05,会計,SECRET,Bun,200,5\n"
        "1,2027/01/05,会計,SECRET,レジ袋(大),5,1\n2,2027/01/05,返品,SECRET,Bun,200,2",
        "Date,Time,Transaction,Item\n2027-01-05,09:58,1,Bun\n2027-01-05,10:05,2,Bun\n2027-01-05,10:05,2,Bun",
        ',date,time,ticket_number,article,Quantity,unit_price\n0,2027-01-05,08:38,150040.0,Bun,3.0,"0,90 €"',
        "Sold at|Product|Qty|Status|Customer\n2027-01-05|Bun|3|ok|SECRET\n2027-01-05|Bun|8|VOID.|SECRET",
        "2027年1月 販売表\n商品名,5,6,合計\n,火,水,\nBun,3,休,3\n合計,3,0,3",
        "2027年1月\n品名,区分,1/5,1/6\nBun,生産数,5,\n,売れ残り,2,",
        "日付,Bun,,天気\n,生産数,販売数,\n2027/1/5,4,3,晴",
        "Weekly report\n\ndate,item,sold\n2027-01-05,Bun,4\n2027-01-05,Bun,▲1\n,,3\n",
        "date,item,sold\n46392,Bun,3\nPrinted by the till",
    ],
)
def test_three_buns_and_no_one_s_name(shop, file):
    shop.load(file)
    assert sold(shop.export("sales")) == {("2027-01-05", "Bun"): 3}
    assert b"SECRET" not in shop.all_that_is_stored()


def test_unknown_columns_are_asked_about_once(shop):
    file = "Päivä,Tuote,Kpl,Kassa\n05/01/2027,Bun,3,1"
    (reply,) = shop.assistant.import_files([Upload("a.csv", file.encode())], Origin("test"))
    assert "not sure what it holds" in reply.headline and "day-first" in reply.headline
    assert "quantity = Kpl" in reply.details[0] and "2027-01-05 | Bun | sold 3" in reply.details[0]
    assert shop.ask("1").kind == "imported"
    shop.load("Päivä,Tuote,Kpl,Kassa\n13/01/2027,Bun,4,1")
    assert sold(shop.export("sales")) == {("2027-01-05", "Bun"): 3, ("2027-01-13", "Bun"): 4}


def test_a_workbook_is_stored_whole_or_not_at_all(shop):
    good = [["date", "item", "sold"], [dt.date(2027, 1, 5), "Bun", 1.234]]
    for other, cause in (
        ([*good[:1], ["2027-01-06", "Bun", "lots"]], "In “b”: Line 2"),
        (good, "same item on the same day"),
    ):
        assert cause in shop.upload(workbook({"a": good, "b": other})).text
    assert shop.ok("status").totals["items"] == 0
    assert "“notes” was not used" in shop.load(workbook({"a": good, "notes": [["hello"]]})).text
    assert sold(shop.export("sales")) == {("2027-01-05", "Bun"): 1.234}


def test_gaps_wild_values_and_near_duplicates_are_pointed_out_and_can_be_merged(shop):
    text = shop.sell({"Croissant": [9] * 5 + [None] * 4 + [9, 900, 9], "Croisant": [2, 3]}).text
    assert all(
        words in text
        for words in ("No sales for Wed 6 Jan – Sat 9 Jan", "900 of Croissant", "may be one item")
    )
    before = shop.export("sales")
    shop.ok('merge "Croisant" into "Croissant"')
    assert sold(shop.export("sales"))["2027-01-12", "Croissant"] == 12
    shop.ok("undo")
    assert shop.export("sales") == before


def test_a_part_day_does_not_pass_for_a_slow_one(shop):
    lines = [f"{day} {hour}:00,Bun,5" for day in days_before(15) for hour in range(8, 18)]
    assert "looks unfinished" in shop.load("\n".join(["date,item,sold", *lines[:-8]])).text
    assert shop.ok("forecast today").totals["mean"] == pytest.approx(50, abs=1.5)
    assert "unfinished" not in shop.load("\n".join(["date,item,sold", *lines])).text


def test_a_zip_that_unpacks_too_large_is_refused_unread(shop, monkeypatch):
    monkeypatch.setattr("storage.importing.unpacking.containers.MOST_UNPACKED", 1 << 20)
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.csv", b"0" * (2 << 20))
    assert "unpacks to more than 1 MB" in shop.upload(data.getvalue()).text


DATES = ["%Y-%m-%d", "%Y/%m/%d", "%Y年%m月%d日", "%d.%m.%Y", "%m/%d/%Y", "%d %b %Y", "%Y%m%d"]
NAMES = ["食パン", "Pain au chocolat", "手巻 鮭", "Tea, iced", "No.5", 'The "Big" One', "=1+1"]


@given(
    st.lists(st.lists(st.integers(1, 3000), min_size=3, max_size=3), min_size=2, max_size=5),
    st.permutations(NAMES),
    st.sampled_from(DATES),
    st.sampled_from(["lines", "items", "days"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp932"]),
    st.sampled_from(",\t;"),
    st.booleans(),
    st.sampled_from([("Date", "Item", "Qty", "Total"), ("日付", "商品名", "販売数", "合計")]),
)
def test_a_random_table_in_a_random_layout_reads_back_exactly(
    table, names, style, layout, encoding, separator, dressed, words
):
    days = [dt.date(2026, 10, 29) + dt.timedelta(days=n) for n in range(len(table))]
    dates, names, (date, item, quantity, total) = (
        [day.strftime(style) for day in days],
        names[:3],
        words,
    )
    cells = list(itertools.product(range(len(days)), range(3)))
    rows = {
        "lines": [[date, item, quantity], *([dates[d], names[n], table[d][n]] for d, n in cells)],
        "items": [[date, *names], *([dates[d], *table[d]] for d in range(len(days)))],
        "days": [[item, *dates], *([names[n], *(row[n] for row in table)] for n in range(3))],
    }[layout]
    rows = [["Sales report"], [], *rows, [total, "", 999]] if dressed else rows
    csv.writer(text := io.StringIO(), delimiter=separator).writerows(rows)
    ((found, _),) = read_file(
        Upload("a.csv", text.getvalue().encode(encoding)), Hints(TODAY, "Asia/Tokyo")
    )
    expected = {(days[d].isoformat(), tidy(names[n])): table[d][n] for d, n in cells}
    assert found.set_index(["date", "item"])["sold"].to_dict() == expected


@pytest.fixture(scope="module")
def stocked(tmp_path_factory):
    shop = Shop(tmp_path_factory.mktemp("damage") / "shop.db")
    shop.sell({"Bun": [3, 4]})
    return shop


@settings(max_examples=150)
@given(
    st.sampled_from([path for path in SAMPLES if path.is_file()]),
    st.floats(0, 1),
    st.binary(max_size=6),
    st.integers(0, 400),
)
def test_damaged_bytes_never_crash_the_reader_or_half_change_the_database(
    stocked, path, where, junk, cut
):
    data = path.read_bytes()
    data = data[: int(where * len(data))] + junk + data[int(where * len(data)) + cut :]
    try:
        read_file(Upload(path.name, data), Hints(TODAY, "Asia/Tokyo"))
    except Refusal:
        before = stocked.export("sales"), stocked.export("items")
        assert stocked.upload(data, path.name).reply.failed
        assert (stocked.export("sales"), stocked.export("items")) == before


@pytest.mark.parametrize(
    ("file", "table", "line"),
    [
        ("商品,材料,使用量(g),出来高\nBun,Flour,5000,100", "recipes", "Bun,Flour,0.05"),
        ("item,stock,unit\nFlour,900,g", "items", "Flour,,kg,,,,,,,,,,0.9,"),
        ("item,shelf_life,lead_days\nBun,12時間,2 weeks", "items", "Bun,,,,,,,,,,,1,,,,,,14,"),
        (
            "date,item,sold,unit\n2027-01-05,Flour,500,g\n2027-01-05,Flour,1.2,kg",
            "sales",
            "Flour,1.7,",
        ),
        (
            "日付,気温,客数,Bun,本日計\n2027/1/5,4,80,50完売,50",
            "sales",
            "run\r\n2027-01-05,Bun,50,main,,,1,,,,,,\r\n",
        ),
        ("date,temperature (°F),rain (in)\n2027-01-05,41,0.5", "weather", ",5,,12.7"),
    ],
)
def test_units_are_converted_wherever_they_are_written(shop, file, table, line):
    shop.load("item,unit\nFlour,kg")
    shop.load(file)
    assert line in shop.export(table)
    assert "unit does not fit" in shop.upload("item,cost\nBun,30%").text
