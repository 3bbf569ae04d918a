"""No fault is silent: the person or the managers are told, and the log has a line."""

import sqlite3
import threading

import pytest
from sqlalchemy import event

from bot.config import Config
from bot.slack.serving import running
from tests.damage import spoil_a_page


@pytest.fixture
def disk(bakery):
    """While it is set, SQLite may add no page and finds none free, just as on a full disk."""
    full = threading.Event()

    @event.listens_for(bakery.db._engine, "checkout")
    def limit(connection, *_):
        pages = connection.execute("PRAGMA page_count").fetchone()[0]
        connection.execute(f"PRAGMA max_page_count = {pages if full.is_set() else 10**9}")

    with sqlite3.connect(bakery.db.address, isolation_level=None) as db:
        db.execute("VACUUM")
    db.close()
    return full


LONG = "sold 抹茶 12 " + "\N{IDEOGRAPHIC SPACE}" * 2000 + "left 1"  # it needs pages of its own


@pytest.mark.sqlite_only
def test_on_a_full_disk_the_asker_and_a_manager_are_told(fake, bakery, disk, caplog):
    with running(bakery.assistant, Config()):
        disk.set()
        again = fake.dm(LONG, "USTAFF")
        fake.event(again)
        told = fake.said("could not take that in (database or disk is full)")
        assert told.channel == "DUSTAFF"
        assert fake.said("Shikomi has a fault (database or disk is full)").channel == "DUADMIN"
        assert "disk is full" in caplog.text and "抹茶" not in bakery.export("sales")
        disk.clear()
        fake.dm("sold 抹茶 12", "USTAFF")
        fake.said("sold 12")
    assert sum("could not take" in post.text for post in fake.api.posts) == 1


@pytest.mark.sqlite_only
def test_a_request_that_is_stored_but_cannot_be_finished_is_answered_later(
    fake, bakery, monkeypatch
):
    monkeypatch.setattr("bot.slack.desk._QUIET_SECONDS", 0.3)
    locked = threading.Event()

    @event.listens_for(bakery.db._engine, "checkout")
    def limit(connection, *_):
        connection.execute(f"PRAGMA query_only = {int(locked.is_set())}")

    with running(bakery.assistant, Config()):
        fake.faults["users.info"].append(locked.set)
        fake.dm("preorder 抹茶 20 Saturday", "USTAFF")
        assert fake.said("I have your message").channel == "DUSTAFF"
        locked.clear()
        fake.wait(lambda: any("抹茶" in post.text for post in fake.api.posts))
    assert bakery.ok("preorders").column("amount") == [20]


def test_a_fault_in_background_work_reaches_a_manager_once(fake, bakery, monkeypatch, caplog):
    tries = []

    def broken(*_):
        tries.append(1)
        raise ZeroDivisionError

    monkeypatch.setattr("bot.slack.desk.due_tasks", broken)
    with running(bakery.assistant, Config()):
        fake.wait(lambda: len(tries) > 5 and fake.api.posts)
    (post,) = fake.api.posts
    assert post.channel == "DUADMIN" and "ZeroDivisionError" in post.text
    assert caplog.text.count("ZeroDivisionError") == 1


@pytest.mark.sqlite_only
def test_a_database_that_is_damaged_while_serving_is_told_of(fake, bakery):
    with running(bakery.assistant, Config()):
        bakery.db.close()
        spoil_a_page(bakery.db.address, "shop")
        bakery.db.close()  # so that no connection has the page in memory
        fake.dm("plan Friday", "USTAFF")
        told = {"DUADMIN", "DUSTAFF"}
        fake.wait(lambda: told <= {p.channel for p in fake.api.posts if "malformed" in p.text})
