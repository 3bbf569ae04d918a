import datetime as dt
import shutil
import sqlite3
from contextlib import closing

import pytest
from typer.testing import CliRunner

from bot.cli import app
from bot.messages.voice import Voice
from storage.backups import back_up, checked_backups, rotate
from storage.database import Database
from storage.notes import Refusal
from storage.restoring import restore
from tests.damage import HARMS, empty_the_tables, mislead_an_index, spoil_a_page
from tests.shop import TODAY, Shop, days_before, run

YESTERDAY = TODAY - dt.timedelta(days=1)


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    shop = Shop(tmp_path_factory.mktemp("made") / "shop.db")
    shop.sell({"Bun": [5, 6, 7]})
    shop.db.close()
    return shop.db.address


@pytest.fixture
def path(made, tmp_path):
    """A closed database with three days' sales, and yesterday's backup."""
    path = shutil.copy(made, tmp_path / "shop.db")
    rotate(path, YESTERDAY)
    return path


@pytest.fixture
def folder(path):
    return path.with_name("shop.db.backups")


def files(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def sold(path):
    with closing(sqlite3.connect(path)) as db:
        return db.execute("SELECT sum(sold) FROM sale").fetchone()[0]


@pytest.mark.parametrize("harm", HARMS)
def test_a_harmed_database_is_no_backup_and_pushes_none_out(path, folder, tmp_path, harm):
    for day in days_before(10)[:-1]:
        shutil.copy(folder / f"{YESTERDAY}.db", folder / f"{day}.db")
    back_up(path, tmp_path / "copy.db")
    before = files(folder)
    harm(path)
    for attempt in (lambda: rotate(path, TODAY), lambda: back_up(path, tmp_path / "copy.db")):
        with pytest.raises(Refusal, match=r"not_taken|emptied"):
            attempt()
    assert files(folder) == before
    assert sold(tmp_path / "copy.db") == 18
    assert not list(tmp_path.glob("*.partial*"))

    restore(path, None, TODAY)
    assert sold(path) == 18


def test_undoing_the_only_import_is_not_a_loss(path):
    shop = Shop(path)
    shop.ask("undo")
    shop.ok("yes")
    rotate(path, TODAY)
    shop.db.close()
    assert [backup.holdings.sales for backup in checked_backups(path)] == [3, 0]


def test_days_weeks_and_months_are_kept_and_a_damaged_copy_takes_no_place(path, folder):
    for day in [*(dt.date(2026, month, 1) for month in range(1, 12)), *days_before(45)[:-1]]:
        shutil.copy(folder / f"{YESTERDAY}.db", folder / f"{day}.db")
    spoil_a_page(folder / "2027-01-10.db")
    shutil.copy(folder / "2027-01-10.db", folder / f"{TODAY}.db")
    rotate(path, TODAY)
    daily = [f"2027-01-{day:02}" for day in (6, 7, 8, 9, 11, 12, 13)]
    mondays = ["2026-12-14", "2026-12-21", "2026-12-28", "2027-01-04"]
    monthly = [*(f"2026-{month:02}-01" for month in range(2, 13)), "2027-01-01"]
    good = [str(backup.day) for backup in checked_backups(path) if backup.holdings]
    assert good == sorted(daily + mondays + monthly)


@pytest.mark.parametrize("harm", [spoil_a_page, mislead_an_index])
def test_damage_is_seen_by_a_database_that_was_open_before_it(path, harm):
    with closing(Database(path)) as db:
        assert db.is_sound()
        harm(path)
        assert not db.is_sound()


@pytest.mark.parametrize("left", [None, 0, 1, "no tables"])
def test_a_lost_database_is_not_a_new_business_until_its_backups_are_moved(path, folder, left):
    start = path.read_bytes()
    path.unlink()
    if left == "no tables":
        with closing(sqlite3.connect(path)) as db:
            db.execute("PRAGMA journal_mode = WAL")
    elif left is not None:
        path.write_bytes(start[:left])
    (link := path.with_name("link.db")).symlink_to(path)
    for name in (path, path, link):
        with pytest.raises(Refusal, match="lost"):
            Database(name)
    folder.rename(folder.with_name("old"))
    with closing(Database(path)) as db:
        assert db.is_sound()


def test_from_the_refusal_to_the_restored_business(path, folder, caplog):
    caplog.set_level("WARNING", "shikomi")  # put back afterwards, since `serve` changes it
    path.write_bytes(b"")
    for command in (
        "export sales",
        "backup copy.db",
        "ask help",
        "chat",
        "refit",
        "doctor",
        "serve",
    ):
        refused = CliRunner().invoke(app, command)
        assert refused.exit_code == 1
        assert "shikomi restore" in refused.output and f"move the folder {folder}" in refused.output
    restored = run("restore")
    assert restored.returncode == 0
    assert f"{YESTERDAY}.db, with 1 item and 3 rows of sales" in restored.stdout
    assert sold(path) == 18


def test_restore_passes_over_bad_copies_and_says_so(path, folder):
    for day, harm in (("2027-01-13", empty_the_tables), ("2027-01-14", spoil_a_page)):
        harm(shutil.copy(path, folder / f"{day}.db"))
    shutil.copy(path, folder / "2031-01-01.db")
    ahead, damaged, emptied, done, _ = Voice("en").notes(restore(path, None, TODAY))
    assert "2031-01-01.db (its date is in the future" in ahead
    assert "01-14.db (it is damaged" in damaged and "01-13.db (the items or sales" in emptied
    assert f"{YESTERDAY}.db" in done


def test_restore_keeps_each_replaced_file_with_its_log_and_plays_none_of_it(path, tmp_path):
    live = shutil.copy(path, tmp_path / "live.db")
    with closing(sqlite3.connect(live, isolation_level=None)) as db:
        db.execute("UPDATE sale SET sold = 100")
        for part in ("-wal", "-shm"):  # as a killed process leaves them
            shutil.copy(f"{live}{part}", f"{path}{part}")
    path.chmod(0o640)
    (link := tmp_path / "link.db").symlink_to(path)
    first = restore(link, None, TODAY)[-1].facts["path"]
    assert (sold(path), sold(first)) == (18, 300)
    assert link.is_symlink() and path.stat().st_mode & 0o777 == 0o640
    second = restore(path, tmp_path / first, TODAY)[-1].facts["path"]
    assert (sold(path), sold(first), sold(second)) == (300, 300, 18)


def test_restore_changes_nothing_when_it_refuses(path, folder, tmp_path):
    before = path.read_bytes()
    (tmp_path / "sales.csv").write_text("date,item,sold\n" * 100)
    with closing(sqlite3.connect(tmp_path / "diary.db")) as db:
        db.execute("CREATE TABLE diary (text)")
    spoil_a_page(folder / f"{YESTERDAY}.db")
    for source, words in [
        (None, "no sound backup"),
        (folder / f"{YESTERDAY}.db", "damaged"),
        (tmp_path / "sales.csv", "not a database"),
        (tmp_path / "diary.db", "another program's"),
        (tmp_path / "typo.db", "no file at"),
        (path, "the database itself"),
    ]:
        with pytest.raises(Refusal) as refusal:
            restore(path, source, TODAY)
        assert words in Voice("en").note(refusal.value.note)
    with closing(Database(path)), pytest.raises(Refusal, match="in_use"):
        restore(path, None, TODAY)
    assert path.read_bytes() == before
    assert not [*tmp_path.glob("*.replaced*"), *tmp_path.glob("*.partial*")]
