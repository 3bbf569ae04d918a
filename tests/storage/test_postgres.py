"""What is PostgreSQL's own, and moving a business between the two databases."""

import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from random import Random

import psycopg
import pytest
from sqlalchemy import inspect
from typer.testing import CliRunner

from bot.cli import app
from engine.services.lessons import Lesson, learn, lessons
from storage import copying
from storage.address import address_of
from storage.database import Database
from storage.dialects import dialect_for
from storage.exporting import EXPORTS
from storage.notes import Refusal
from storage.sql import run
from tests.postgres import PASSWORD
from tests.shop import TODAY, Shop, noisy
from tests.storage.test_database import DATABASES

on_postgres = pytest.mark.parametrize("database", ["postgres"], indirect=True)
pytestmark = pytest.mark.sqlite_only  # each says for itself which database it wants


def shikomi(*arguments):
    return CliRunner().invoke(app, ["--now", str(TODAY), *map(str, arguments)])


def execute(address, statements):
    with psycopg.connect(address.url) as connection:
        connection.execute(statements)


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("postgresql://ann:hush@db.example:5433/shop", "postgresql://ann@db.example:5433/shop"),
        ("postgres://ann:hu%40sh:@db/shop?sslmode=require", "postgresql://ann@db/shop"),
        ("postgresql://db/shop?user=ann&password=hush", "postgresql://db/shop"),
        ("postgresql:///shop?host=/run/postgresql", "postgresql:///shop"),
        ("postgresql://ann@[::1]:5432,b:5433/shop", "postgresql://ann@[::1]:5432,b:5433/shop"),
    ],
)
def test_an_address_is_shown_without_its_password(text, shown):
    address = address_of(text)
    assert (address.url, str(address), f"{[address]}") == (text, shown, f"[{shown}]")


@pytest.mark.parametrize(
    "text",
    [
        "postgresql://ann:hush@hush@127.0.0.1:1/shop",
        "postgresql://ann:hush/hush@127.0.0.1:1/shop",
        "postgresql://ann:12/hush@127.0.0.1:1/shop",
        "postgresql://ann:12?hush=hush@127.0.0.1:1/shop",
        "postgresql://ann:hush%zz@127.0.0.1:1/shop",
        "postgresql://ann:hush",
        "postgresql://127.0.0.1:1/shop?hush=1",
        "postgress://ann:hush@127.0.0.1:1/shop",
        "postgresql:/ann:hush@127.0.0.1:1/shop",
        "host=127.0.0.1 password=hush",
    ],
)
def test_a_faulty_address_is_neither_quoted_nor_taken_for_a_file(text, tmp_path):
    result = shikomi("--db", text, "ask", "status")
    assert result.exit_code == 1 and "cannot read that database address" in result.output
    assert "hush" not in result.output and not list(tmp_path.iterdir())


def test_no_command_shows_the_password(postgres, caplog):
    good = postgres.address().url
    for url, cause in [
        (good.replace("made", "wrong"), "password authentication failed"),
        (postgres.url("absent"), "does not exist"),
    ]:
        for command in ("ask status", "doctor", "refit", "serve", "export sales", "backup x.db"):
            output = shikomi("--db", url, *command.split()).output
            assert cause in output and PASSWORD[:6] not in output + caplog.text


@on_postgres
def test_doctor_and_a_server_that_goes_away(shop, postgres, caplog):
    output = shikomi("doctor").output
    assert f"ok     The database {shop.db.address} is sound" in output
    assert "no daily backups of PostgreSQL" in output and PASSWORD[:6] not in output
    shop.sell({"Bun": noisy(40, 5)})
    taken = Refusal("database.already_served")
    with shop.db.dialect.sole_use(taken) as keep:
        with pytest.raises(Refusal), dialect_for(shop.db.address).sole_use(taken):
            pass
        postgres.stop()
        try:
            keep()
            answer = shop.ask("sold Bun 41")
        finally:
            postgres.start()
        assert "refused" in answer.text and PASSWORD[:6] not in answer.text + caplog.text
        with dialect_for(shop.db.address).sole_use(taken), pytest.raises(Refusal):
            keep()
        keep()
        assert "Another `shikomi serve`" in shikomi("serve").output
    assert shop.ok("sold Bun 41").kind == "recorded"

    execute(shop.db.address, "DROP TRIGGER log_rows ON sale")
    assert "a trigger that `undo` needs" in shikomi("doctor").output


def test_a_database_that_is_not_ours_or_not_unicode_is_refused(postgres):
    execute(foreign := postgres.address(template="template0"), "CREATE TABLE diary (line text)")
    execute(newer := postgres.address(), "UPDATE alembic_version SET version_num = '9999'")
    latin = postgres.address(template="template0", options="ENCODING LATIN1")
    for address, cause in [(foreign, "foreign"), (newer, "newer"), (latin, "not_utf8")]:
        with pytest.raises(Refusal, match=cause):
            Database(address)


@on_postgres
def test_a_migration_runs_there(shop):
    shop.sell({"Bun": noisy(40, 5)})
    execute(
        shop.db.address,
        "DROP TABLE trading_day, sales_stamp, worked_out; DROP TRIGGER log_rows ON sale;"
        "UPDATE alembic_version SET version_num = '0011'",
    )
    again = Shop(shop.db.address)
    with again.db.read() as session:  # as a later migration may have to
        assert inspect(session.connection()).get_pk_constraint("sale")["name"] == "pk_sale"
    assert "reference" not in again.ask("undo 99999999999").text
    assert again.db.is_sound() and len(again.ok("forecast Friday").rows) == 1


@on_postgres
def test_writers_in_different_processes_take_turns(shop):
    shop.ok("add item Bun price 100")
    others = [Shop(shop.db.address) for _ in range(3)]
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(lambda own: [own.ok("preorder Bun 1 more Friday") for _ in range(4)], others))
    with shop.db.read() as session:
        assert run(session, "SELECT amount FROM preorder") == [(12,)]
        assert [n for (n,) in run(session, "SELECT id FROM change ORDER BY 1")] == [*range(1, 15)]


@on_postgres
def test_text_that_postgresql_would_choke_on(shop):
    name = "50% ?1 $$ it's \\N \\."
    shop.load(f'date,item,sold\n2027-01-12,"{name}",3')
    assert shop.ok("sales yesterday").column("item") == [name]
    assert "reference" not in shop.ask("what\0 is this").text
    long = "".join(chr(code) for code in Random(0).sample(range(0x4E00, 0x9000), 3000))
    learn(shop.assistant.business(), Lesson("reading", long, "help"))
    assert lessons(shop.assistant.business(), "reading") == {long: "help"}


@pytest.mark.parametrize("dump", ["0001", "0012"])
def test_a_business_goes_there_and_back_whole_and_can_still_undo(dump, postgres, tmp_path):
    with closing(sqlite3.connect(tmp_path / "shop.db")) as old:
        old.executescript((DATABASES / f"{dump}.sql").read_text(encoding="utf-8"))
    address = postgres.address(template="template0")
    result = shikomi("copy-to", address.url)
    assert "were read back, and match" in result.output and PASSWORD[:6] not in result.output
    assert "already holds a business" in shikomi("copy-to", address.url).output
    assert shikomi("--db", address.url, "backup", "back.db").exit_code == 0

    told = []
    for shop in map(Shop, (tmp_path / "shop.db", address, tmp_path / "back.db")):
        messages = ["undo", "redo", "add item Scone price 5", "schedule stock every Monday 7:00"]
        texts = [
            shop.ok(text).text for text in (*messages, "schedules", "log", "plan Friday at main")
        ]
        told.append((texts, [shop.export(table) for table in EXPORTS]))
    assert told[0] == told[1] == told[2]


def test_a_copy_that_differs_is_not_kept_nor_one_made_while_serving(shop, postgres, monkeypatch):
    shop.sell({"Bun": [1.5, 2]})
    address = postgres.address()
    with shop.db.dialect.sole_use(Refusal("database.already_served")):
        assert "Stop it first" in shikomi("copy-to", address.url).output
    stored = copying._as_stored
    monkeypatch.setattr(copying, "_as_stored", lambda c: [2 if v == 1.5 else v for v in stored(c)])
    assert "did not match the original (sale)" in shikomi("copy-to", address.url).output
    assert Shop(address).assistant.business().items == {}
    for arguments in (["--db", address.url, "restore"], ["backup", address.url]):
        assert "copy-to ADDRESS" in shikomi(*arguments).output


def test_the_extras_are_not_loaded_unless_used_and_are_asked_for_if_missing(shop):
    shop.sell({"Bun": noisy(40, 5)})
    script = f"""if True:
        import sys
        from typer.testing import CliRunner
        from bot.cli import app
        import bot.doctor, bot.slack.serving
        assert CliRunner().invoke(app, "--now {TODAY} refit").exit_code == 0
        assert not {{"psycopg", "dask", "distributed"}} & sys.modules.keys()
        sys.modules.update(psycopg=None, distributed=None)
        print(CliRunner().invoke(app, "--db postgresql://127.0.0.1:1/shop refit").output)
        print(CliRunner().invoke(app, "--now 2027-01-14 refit --cluster 127.0.0.1:1").output)"""
    output = subprocess.check_output([sys.executable, "-c", script], encoding="utf-8")
    assert "'.[postgres]'" in output and "'.[cluster]'" in output
