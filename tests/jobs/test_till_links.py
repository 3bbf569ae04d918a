import datetime as dt
import os
import subprocess
from threading import Event

import pytest

from bot.config import Config
from bot.doctor import examine
from bot.messages.voice import Voice
from engine.services.shop.sales_history import load_history
from storage.notes import Refusal
from tests.fake_tills import FakeSmaregi, FakeSquare
from tests.fake_tills.server import CUSTOMER, STAFF
from tests.jobs.tills import Serving, partial_days, query, rows, sync, totals, trade
from tests.shop import SHIKOMI, TODAY


@pytest.fixture
def link(monkeypatch):
    monkeypatch.setattr("jobs.tills.web.FIRST_WAIT", 0.001)
    monkeypatch.setattr("engine.services.tills.outlets.FETCHED_DAYS", 70)
    tills = []

    def link(kind, **named):
        tills.append(kind(**named))
        for name, value in tills[-1].environment.items():
            monkeypatch.setenv(name, value)
        return tills[-1]

    yield link
    for till in tills:
        till.close()
        assert not till.violations


@pytest.fixture(params=[FakeSquare, FakeSmaregi])
def till(request, link):
    return link(request.param)


@pytest.fixture
def square(link):
    return link(FakeSquare)


def version(shop):
    return shop.assistant.business().version


def test_totals_are_exact_after_each_thing_that_befalls_a_sale(shop, till):
    till.most = 2
    trade(till)
    only = till.sell("2027-01-12T10:00", {"Scone": 2})
    first = sync(shop, "2027-01-13T08:00")
    assert first.totals["receipts"] == 10 and "Ekimae" in first.text
    assert totals(shop) == till.totals() and totals(shop)["2027-01-10", "Croissant"] == 7
    assert {row["price"] for row in rows(shop)} == {"250"}

    sale = till.sales[0]
    for hour, happen in enumerate(
        [
            lambda now: till.edit(only, now, voided=True),
            lambda now: till.edit(sale, now, lines={"Croissant": 9, "Bagel": 1}),
            lambda now: till.edit(sale, now, at=till.time("2027-01-11T09:30")),
            lambda now: till.sell("2027-01-10T15:00", {"Baguette": 5}, arrives=now),
            lambda now: till.sell(now, {"Croissant": 6}),
            lambda now: till.sell(now, {"Croissant": -2, "Baguette": 1}),
        ],
        start=9,
    ):
        before = till.totals()
        happen(f"2027-01-13T{hour:02}:00")
        assert sync(shop, f"2027-01-13T{hour:02}:10").totals["receipts"] == 1
        assert totals(shop) == till.totals() != before

    before = version(shop), query(shop, "SELECT * FROM sale")
    assert "nothing new" in sync(shop, "2027-01-13T14:30").text
    assert (version(shop), query(shop, "SELECT * FROM sale")) == before
    assert query(shop, "SELECT what FROM change") == [("set language en",)]
    shop.db.close()
    stored = shop.all_that_is_stored()
    assert not [text for text in (till.secret, CUSTOMER, STAFF) if text.encode() in stored]


def test_a_file_of_the_same_days_doubles_nothing(shop, till):
    trade(till, 4)
    till.sell("2027-01-12T13:00", {"Croissant": -1})
    stale = till.export()
    shop.load(stale)
    till.edit(till.sales[0], "2027-01-13T07:00", voided=True)
    assert "now total" in sync(shop, "2027-01-13T08:00").text
    assert totals(shop) == till.totals()
    assert shop.load(till.export()).totals["changed"] == 0
    shop.load(stale)
    sync(shop)
    assert totals(shop) == till.totals()
    assert query(shop, "SELECT name FROM shop") == [("Ekimae",)]


def test_undoing_a_file_leaves_the_tills_sales(shop, square):
    trade(square)
    shop.load("item,price\nCroissant,\nBaguette,\nCoffee Large,300")
    shop.ok("hours 9:00-17:00")
    shop.load(square.export().replace(",Location", "").replace(",Ekimae", ""))
    sync(shop, "2027-01-13T08:00")
    assert shop.ask("undo").kind == "confirm"
    shop.ok("yes")
    sync(shop)
    assert totals(shop) == square.totals()
    assert query(shop, "SELECT price FROM item WHERE name = 'Coffee Large'") == [(300,)]


def test_rate_limits_are_waited_out_and_no_day_is_stored_in_part(shop, till):
    till.most = 2
    trade(till)
    till.before_search = lambda: till.limited if till.searches > 4 else None
    assert "429" in sync(shop, "2027-01-13T08:00").text and not totals(shop)
    assert query(shop, "SELECT * FROM till_receipt")
    till.before_search = lambda: [None, till.limited, (503, {})][till.searches % 3]
    assert sync(shop).kind == "synced" and totals(shop) == till.totals()


def test_a_first_run_that_is_killed_goes_on_where_it_was(shop, till):
    till.most = 10
    till.sell("2023-06-01T10:00", {"Scone": 1}, arrives="2026-12-01T10:00")  # too old to be whole
    till.sell("2024-02-01T10:00", {"Scone": 3})
    trade(till, 20)
    halfway, killed = Event(), Event()

    def hang():
        if query(shop, "SELECT COUNT(*) FROM till_receipt")[0][0] > 25:
            halfway.set()
            killed.wait(60)

    till.before_search = hang
    command = [SHIKOMI, "--now", "2027-01-13T08:00", "sync", "--json"]
    with subprocess.Popen(command, env=os.environ) as process:
        assert halfway.wait(60)
        process.kill()
    killed.set()
    till.before_search = lambda: None
    assert not totals(shop)
    assert 0 < sync(shop, "2027-01-13T08:05").totals["receipts"] < 36
    del till.sales[0]
    assert totals(shop) == till.totals()


def test_an_expired_token_is_told_once_after_a_day_and_never_quoted(shop, till, caplog):
    trade(till)
    serving = Serving(shop)
    serving.at("13T10:00")
    assert any("is linked" in text for text in serving.told)
    serving.told.clear()
    till.secret = "another"
    till.sell("2027-01-13T12:00", {"Croissant": 2})
    serving.at("13T10:16", "13T20:00", "14T09:50")
    assert not serving.told
    serving.at("14T10:10", "14T10:30")
    Serving(shop).at("15T12:00")
    (told,) = serving.told
    assert "HTTP 401" in told and "13 Jan" in told
    findings = examine(shop.db.address, lambda: shop.assistant, Config(), TODAY)
    faults = " ".join(Voice("ja").note(note) for level, note in findings if level == "fault")
    assert "HTTP 401" in faults and type(till).secret not in told + faults + caplog.text
    del till.secret
    serving.at("15T12:30")
    assert totals(shop) == till.totals()
    assert "Ekimae" in Voice("en").note(Config().links()[0].check(shop.assistant.business())[0])


def test_today_is_partial_and_refits_nothing_until_after_closing(shop, square):
    trade(square, 14)
    serving = Serving(shop)
    serving.at("13T05:00")
    shop.ok("made Croissant 20")
    shop.ok("made Baguette 5")
    fitted, searches = version(shop), square.searches
    serving.at("13T05:20", "13T08:00")
    assert square.searches == searches
    for time in ("09:00", "12:00", "16:50"):
        square.sell(f"2027-01-13T{time}", {"Croissant": 3})
        serving.at(f"13T{time}:30", f"13T{time}:40")
    assert square.searches == searches + 3 and totals(shop) == square.totals()
    assert partial_days(shop) == ["2027-01-13"] and version(shop) == fitted
    ((until,),) = query(shop, "SELECT value FROM setting WHERE key = '_synced_at:1'")
    assert until == "2027-01-13T16:50:30+09:00"
    shop.ok("sold Coffee Large 1")
    business = shop.assistant.business()
    history = load_history(business, business.shops).history
    assert str(history.dates[history.past - 1]) == "2027-01-13"
    assert not (history.sold[:, -1] >= 0).any()

    fitted = version(shop)
    serving.at("13T17:35", "13T18:00", "13T23:00")
    assert square.searches == searches + 4 and not partial_days(shop) and version(shop) != fitted
    left = {row["item"]: row["leftover"] for row in rows(shop) if row["date"] == "2027-01-13"}
    assert left == {"Croissant": "11", "Baguette": "5", "Coffee Large": ""}
    assert len(query(shop, "SELECT * FROM sales_period")) == 1


def test_undo_takes_back_what_was_typed_and_leaves_what_the_till_brought(shop, square):
    croissants = "FROM sale WHERE date = '2027-01-13' AND item_id = 1"

    def today():
        return query(shop, f"SELECT sold, made, partial {croissants}")

    trade(square)
    sync(shop, "2027-01-13T07:00")
    shop.ok("made Baguette 5")
    shop.ok("made Croissant 20")
    square.sell("2027-01-13T09:00", {"Croissant": 3})
    sync(shop, "2027-01-13T09:10")
    shop.ok("made Croissant 25")
    square.sell("2027-01-13T10:00", {"Croissant": 4})
    sync(shop, "2027-01-13T10:10")
    shop.ok("undo")
    assert today() == [(7, 20, 1)]
    shop.ok("undo")
    assert today() == [(7, None, 1)]
    square.sell("2027-01-13T11:00", {"Croissant": 1})
    sync(shop, "2027-01-13T11:10")
    shop.ok("redo")
    assert today() == [(8, 20, 1)]

    shop.ok("Croissant sold out at 11:05")
    square.sell("2027-01-13T11:02", {"Croissant": 12}, arrives="2027-01-13T11:20")
    sync(shop, "2027-01-13T11:25")
    noted = f"SELECT sold, sold_out, sold_out_minute {croissants}"
    assert query(shop, noted) == [(20, 1, 665)]
    shop.ok("undo 2")  # the baguettes, of which none has sold
    assert query(shop, "SELECT item_id FROM sale WHERE date = '2027-01-13'") == [(1,)]


def test_merged_items_stay_merged_until_that_is_undone(shop, square):
    trade(square)
    sync(shop, "2027-01-13T07:00")
    if shop.ask("merge Baguette into Croissant").kind == "confirm":
        shop.ok("yes")
    square.sell("2027-01-12T10:00", {"Baguette": 1}, arrives="2027-01-13T08:00")
    sync(shop, "2027-01-13T08:10")
    assert totals(shop)["2027-01-12", "Croissant"] == 11
    shop.ok("undo")
    sync(shop)
    assert totals(shop) == square.totals()


def test_a_new_business_takes_its_place_from_the_till_and_its_day_can_start_late(shop, link):
    till = link(FakeSquare, zone="America/New_York")
    till.country, till.currency = "US", "USD"
    till.sell("2027-01-10T22:00", {"Beer": 2})
    till.sell("2027-01-11T01:30", {"Beer": 3})
    text = sync(shop, "2027-01-13T08:00").text
    assert "I have guessed" in text and "America/New_York" in text and "USD" in text
    assert totals(shop) == till.totals() and rows(shop)[0]["price"] == "2.5"
    shop.ok("set day_starts 04:00")
    sync(shop)
    assert totals(shop) == {("2027-01-10", "Beer"): 5}
    shop.ok("set day_starts 00:00")
    sync(shop)
    assert totals(shop) == till.totals()


def test_the_owners_settings_stay_and_a_difference_is_said(shop, square):
    shop.ok("set timezone Europe/London")
    trade(square, 2)
    assert "set timezone Asia/Tokyo" in sync(shop, "2027-01-13T08:00").text
    assert shop.assistant.business().settings.timezone == "Europe/London"
    assert totals(shop) == square.totals()


def test_it_asks_which_shops_are_the_same(shop, link, monkeypatch):
    till = link(FakeSquare, shops=["Ekimae", "Market", "Test"])
    shop.load("date,item,sold\n2027-01-12,Croissant,99", shop="Station")
    trade(till, 1)
    till.sell("2027-01-12T10:00", {"Scone": 1}, shop="Market")
    till.sell("2027-01-12T10:00", {"Nothing": 1}, shop="Test")
    assert 'SHIKOMI_TILL_SHOPS="Ekimae=Station"' in sync(shop, "2027-01-13T08:00").text
    monkeypatch.setenv("SHIKOMI_TILL_SHOPS", "Ekimae=Staton")
    assert "Ekimae=Staton" in sync(shop).text and not till.searches
    monkeypatch.setenv("SHIKOMI_TILL_SHOPS", "Ekimae=Station; Test=")
    assert "New shop, from the till: Market" in sync(shop).text
    till.sales.pop()
    shop.load(till.export())
    assert query(shop, "SELECT name FROM shop ORDER BY id") == [("Station",), ("Market",)]
    assert totals(shop) == till.totals()


def test_two_tills_in_one_shop_add_up(shop, link):
    tills = link(FakeSquare), link(FakeSmaregi)
    for till in tills:
        trade(till, 1)
    Serving(shop).at("13T08:00")
    assert totals(shop) == {key: 2 * sold for key, sold in tills[0].totals().items()}


def test_squares_weights_and_orders_that_are_collected_later(shop, square):
    shop.load("item,unit\nHam,g\nOil,g")

    def measured(name, **unit):
        line = {"name": name, "quantity": "0.25", "quantity_unit": {"measurement_unit": unit}}
        return line | {"gross_sales_money": {"amount": 500, "currency": "JPY"}}

    lines = [
        measured("Ham", weight_unit="METRIC_KILOGRAM"),
        measured("Oil", volume_unit="METRIC_LITER"),
    ]
    square.sell("2027-01-11T10:00", {}, extra={"line_items": lines})
    square.sell("2027-01-11T11:00", {"Cake": 1}, extra={"closed_at": "2027-01-12T03:00:00Z"})
    square.sell("2027-01-11T12:00", {"Cake": 5}, extra={"state": "OPEN"})
    assert "Oil are left out" in sync(shop, "2027-01-13T08:00").text
    assert totals(shop) == {("2027-01-11", "Ham"): 250, ("2027-01-11", "Cake"): 1}
    assert [row["price"] for row in rows(shop) if row["item"] == "Ham"] == ["2"]


def test_smaregis_closing_twins_and_short_lived_tokens(shop, link):
    till = link(FakeSmaregi)
    for minute in range(250):  # closing the day has updated them all in one second
        at = dt.datetime(2027, 1, 11, 21) + dt.timedelta(minutes=minute)
        till.sell(at, {"Beer": 1}, arrives="2027-01-12T02:00", day=dt.date(2027, 1, 11))
    original = till.sell("2027-01-12T18:00", {"Beer": 5})
    till.sell("2027-01-12T18:05", {"Beer": 3})
    till.sell("2027-01-12T18:10", {"Beer": 1}, extra={"returnSales": "1"})
    till.sell("2027-01-12T18:20", {"Beer": 9}, extra={"transactionHeadDivision": "10"})

    def expire():
        till.token += till.searches % 2

    till.before_search = expire
    sync(shop, "2027-01-13T08:00")
    assert totals(shop) == {("2027-01-11", "Beer"): 250, ("2027-01-12", "Beer"): 7}
    twin = {"disposeDivision": "2", "disposeServerTransactionHeadId": str(original.number)}
    till.sell("2027-01-13T09:00", {"Beer": -5}, extra=twin)
    sync(shop, "2027-01-13T09:10")
    assert totals(shop) == {("2027-01-11", "Beer"): 250, ("2027-01-12", "Beer"): 2}


def test_a_sale_edited_between_two_pages_hides_no_other(shop, link):
    till = link(FakeSmaregi)
    till.most = 3
    trade(till)

    def edit_the_first():
        if query(shop, "SELECT * FROM till_receipt"):
            till.edit(till.sales[0], "2027-01-13T08:30")

    till.before_search = edit_the_first
    sync(shop, "2027-01-13T08:00")
    assert totals(shop) == till.totals()


def test_what_cannot_work_says_why(shop, square, monkeypatch):
    square.before_search = lambda: (200, b"<html>Sign in to this network</html>")
    assert "not in the form that I know" in sync(shop).text
    square.before_search = lambda: (403, {})
    assert "permissions" in sync(shop).text
    monkeypatch.setenv("SQUARE_ACCESS_TOKEN", "ＥＡＡＡ")
    assert "SQUARE_ACCESS_TOKEN is missing, or has a character" in sync(shop).text
    with (
        shop.db.dialect.sole_use(Refusal("tills.none"), "sync"),
        pytest.raises(Refusal, match="busy"),
    ):
        sync(shop)
    monkeypatch.delenv("SQUARE_ACCESS_TOKEN")
    with pytest.raises(Refusal, match="none"):
        sync(shop)
