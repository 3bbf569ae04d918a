import datetime as dt
import os
from threading import Event
from zoneinfo import ZoneInfo

import pytest

from bot.config import Config
from bot.slack.serving import running
from jobs.tills.link import Synced
from tests.fake_slack import FakeSlack
from tests.jobs.tills import Serving, partial_days, query, sync, totals
from tests.shop import CASES

PAST = "date,item,sold\n2027-01-11,Bun,10\n2027-01-12,Bun,12\n"


@pytest.fixture
def save(tmp_path, monkeypatch):
    monkeypatch.setattr("jobs.tills.inbox.QUIET_SECONDS", 0)
    monkeypatch.setenv("SHIKOMI_INBOX", str(tmp_path / "inbox"))
    (tmp_path / "inbox").mkdir()

    def save(name, text, at="13T06:00"):
        path = tmp_path / "inbox" / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, encoding="utf-8")
        time = dt.datetime.fromisoformat(f"2027-01-{at}").replace(tzinfo=ZoneInfo("Asia/Tokyo"))
        os.utime(path, (time.timestamp(),) * 2)

    return save


def imports(shop):
    return len(query(shop, "SELECT * FROM change WHERE imported"))


def test_each_new_or_changed_file_is_imported_once(shop, save):
    save("sales.csv", PAST)
    for name in ("more.csv.part", "~$sales.xlsx", ".hidden", "old/sales.csv"):
        save(name, PAST.replace("Bun", "Roll"))
    assert sync(shop, "2027-01-13T07:00").totals["files"] == 1
    version = shop.assistant.business().version
    save("sales.csv", PAST, at="13T06:30")
    assert "nothing new" in sync(shop).text and shop.assistant.business().version == version
    save("sales.csv", PAST.replace("12\n", "15\n"), at="13T06:40")
    sync(shop)
    assert totals(shop) == {("2027-01-11", "Bun"): 10, ("2027-01-12", "Bun"): 15}
    assert imports(shop) == 2


def test_a_file_that_is_still_growing_waits(shop, save):
    class Writing(Event):
        def wait(self, _seconds):
            save("sales.csv", PAST)

    save("sales.csv", PAST[:-2])
    Config().links()[0].pull(shop.assistant.business(), run := Synced("inbox"), Writing())
    assert not totals(shop) and [note.key for note in run.notes] == ["tills.still_growing"]
    sync(shop)
    assert totals(shop)["2027-01-12", "Bun"] == 12


def test_a_question_or_a_refusal_is_told_once_and_blocks_nothing(shop, save):
    unclear = (CASES / "files/needs_a_question/day_or_month_first.csv").read_text(encoding="utf-8")
    shop.load("item,price\nBun,100")
    save("dates.csv", unclear)
    save("items.csv", "item,price\nBun,1")
    save("sales.csv", PAST)
    serving = Serving(shop)
    serving.at("13T07:00", "13T07:20")
    save("dates.csv", unclear + "\n", at="13T07:30")
    serving.at("14T08:00")
    assert len(serving.told) == 2 and "a question" in serving.told[0]
    assert "items.csv" in serving.told[1] and query(shop, "SELECT price FROM item") == [(100,)]
    assert len(totals(shop)) == 2
    assert len(Config().links()[0].check(shop.assistant.business())) == 3


def test_an_export_that_is_saved_all_day_is_logged_once_at_closing(shop, save):
    shop.load(PAST)
    shop.ok("hours 8:00-18:00")
    shop.ok("made Bun 20")
    serving, version = Serving(shop), shop.assistant.business().version
    for time, sold in (("10:00", 3), ("14:00", 9), ("18:05", 11)):
        save("today.csv", f"{PAST}2027-01-13,Bun,{sold}", at=f"13T{time}")
        serving.at(f"13T{time}:30")
        assert totals(shop)["2027-01-13", "Bun"] == sold and partial_days(shop) == ["2027-01-13"]
    assert shop.assistant.business().version == version and imports(shop) == 1
    synced = query(shop, "SELECT value FROM setting WHERE key = '_synced_at:1'")
    assert synced == [("2027-01-13T18:05:00+09:00",)]
    shop.ok("undo")
    assert query(shop, "SELECT sold, made FROM sale WHERE date = '2027-01-13'") == [(11, None)]
    serving.at("13T18:40", "13T19:00")
    assert not partial_days(shop) and imports(shop) == 2 and not serving.told


def test_an_export_that_stopped_at_noon_stays_partial_until_a_later_one(shop, save):
    save("today.csv", PAST + "2027-01-13,Bun,5", at="13T12:00")
    sync(shop, "2027-01-13T12:10")
    assert "looks unfinished" in sync(shop, "2027-01-14T07:00").text
    assert partial_days(shop) == ["2027-01-13"]
    save("today.csv", PAST + "2027-01-13,Bun,13", at="14T07:30")
    sync(shop, "2027-01-14T08:00")
    assert not partial_days(shop) and totals(shop)["2027-01-13", "Bun"] == 13


def test_a_folder_for_each_shop_and_a_folder_that_is_gone(shop, save, monkeypatch):
    shop.load("date,shop,item,sold\n2027-01-10,East,Bun,1\n2027-01-10,West,Bun,2")
    save("West/sales.csv", PAST)
    sync(shop)
    assert query(shop, "SELECT SUM(sold) FROM sale GROUP BY shop_id ORDER BY 1") == [(1,), (24,)]
    monkeypatch.setenv("SHIKOMI_INBOX", "gone")
    assert "Check SHIKOMI_INBOX" in sync(shop).text


def test_serve_syncs(shop, save, monkeypatch):
    save("items.csv", "item\nBun")
    fake = FakeSlack()
    for name, value in fake.environment.items():
        monkeypatch.setenv(name, value)
    with running(shop.assistant, Config()):
        fake.wait(lambda: imports(shop))
    fake.close()
    assert query(shop, "SELECT name FROM item") == [("Bun",)]
