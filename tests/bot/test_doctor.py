import datetime as dt
import resource
import shutil
import subprocess

import pytest

from bot.config import Config
from bot.doctor import examine
from bot.messages.voice import Voice
from storage.backups import rotate
from tests.damage import spoil_a_page
from tests.shop import SHIKOMI, TODAY


def findings(shop, level, today=TODAY):
    found = examine(shop.db.address, lambda: shop.assistant, Config(), today)
    return "\n".join(Voice("en").note(note) for given, note in found if given == level)


@pytest.mark.sqlite_only
def test_a_disk_that_takes_no_more_is_a_fault(shop):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (500_000, 500_000))

    result = subprocess.run([SHIKOMI, "doctor"], capture_output=True, text=True, preexec_fn=limit)
    assert f"fault  I cannot write to {shop.db.address.parent} (File too large)" in result.stdout


@pytest.mark.sqlite_only
def test_a_database_that_can_be_read_but_not_written_is_a_fault(shop):
    assert "can be written to" in findings(shop, "ok")
    with shop.db.read() as session:
        session.connection().exec_driver_sql("PRAGMA query_only = ON")
    assert f"cannot write to {shop.db.address} (attempt to write" in findings(shop, "fault")


@pytest.mark.sqlite_only
def test_a_nearly_full_disk_is_named(shop, monkeypatch, tmp_path):
    usage = shutil.disk_usage(tmp_path)._replace(free=20_000_000)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage)
    assert "nearly full, with 20 MB free" in findings(shop, "advice")


@pytest.mark.sqlite_only
def test_missing_stale_and_damaged_backups_are_named(shop, tmp_path):
    assert "no sound backup" in findings(shop, "advice")
    rotate(shop.db.address, TODAY)
    assert "backup is from Wed 13 Jan" in findings(shop, "ok")
    assert "backup is from Wed 13 Jan" in findings(shop, "advice", dt.date(2027, 1, 16))
    spoil_a_page(tmp_path / "shop.db.backups" / f"{TODAY}.db")
    assert f"{TODAY}.db cannot be used (it is damaged" in findings(shop, "fault")


@pytest.mark.parametrize(("contact", "asked"), [("", True), ("owner@example.com", False)])
def test_a_weather_contact_is_asked_for_once_there_is_a_place(shop, monkeypatch, contact, asked):
    monkeypatch.setenv("SHIKOMI_CONTACT", contact)
    assert "SHIKOMI_CONTACT" not in findings(shop, "advice")
    shop.ok("set location 35.33 136.87")
    assert ("SHIKOMI_CONTACT" in findings(shop, "advice")) == asked
