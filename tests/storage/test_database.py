import sqlite3
from contextlib import closing
from pathlib import Path

import pandas as pd
import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy.exc import IntegrityError
from sqlmodel import Session, SQLModel, create_engine

from storage.database import Database, upgrade
from storage.notes import Refusal
from storage.sql import read_frame, run
from storage.tables import Recipe
from tests.shop import Shop

DATABASES = Path(__file__).with_name("databases")


def test_the_migrations_build_the_tables_that_a_new_database_gets(tmp_path):
    with (
        Session(create_engine(f"sqlite:///{tmp_path / 'migrated.db'}")) as session,
        session.begin(),
    ):
        upgrade(session)
    shapes = []
    for name in ("migrated.db", "new.db"):
        with Database(tmp_path / name).read() as session:
            context = MigrationContext.configure(session.connection())
            assert compare_metadata(context, SQLModel.metadata) == []
            assert run(session, "PRAGMA journal_mode") == [("wal",)]
            kinds = "sql LIKE '%WITHOUT ROWID%', sql LIKE '%AUTOINCREMENT%'"
            shapes.append(sorted(run(session, f"SELECT name, {kinds} FROM sqlite_master"), key=str))
    assert shapes[0] == shapes[1]


@pytest.mark.both_databases
def test_foreign_keys_are_enforced(shop):
    with pytest.raises(IntegrityError), shop.db.write() as session:
        session.add(Recipe(item_id=1, ingredient_id=2, amount=1))


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("CREATE TABLE diary (text)", "database.foreign"),
        (
            "CREATE TABLE alembic_version (v); INSERT INTO alembic_version VALUES ('9999')",
            "database.newer",
        ),
    ],
)
def test_a_database_that_is_not_ours_to_change_is_refused(tmp_path, script, cause):
    with closing(sqlite3.connect(tmp_path / "other.db")) as other:
        other.executescript(script)
    with pytest.raises(Refusal, match=cause):
        Database(tmp_path / "other.db")


def test_a_file_that_is_no_database_is_refused_and_kept(tmp_path):
    path = tmp_path / "sales.csv"
    path.write_text("date,item,sold\n" * 100)
    with pytest.raises(Refusal, match="unreadable"):
        Database(path)
    assert path.read_text() == "date,item,sold\n" * 100


@pytest.mark.parametrize("dump", sorted(DATABASES.glob("*.sql")), ids=lambda path: path.stem)
def test_a_database_of_each_released_format_opens_with_every_row(dump, tmp_path):
    """The dumps are of made-up businesses, with a row in every table."""
    with closing(sqlite3.connect(tmp_path / "old.db")) as old:
        old.executescript(dump.read_text(encoding="utf-8"))
        names = [
            name for (name,) in old.execute("SELECT name FROM sqlite_master WHERE type = 'table'")
        ]
        before = {
            name: pd.read_sql(f'SELECT * FROM "{name}"', old)
            for name in names
            if name != "alembic_version"
        }
    shop = Shop(tmp_path / "old.db")
    with shop.db.read() as session:
        for name, rows in before.items():
            assert len(rows), name
            pd.testing.assert_frame_equal(
                read_frame(session, f'SELECT * FROM "{name}"')[rows.columns], rows
            )
    assert shop.ok("plan Friday at main").of("抹茶")["preorder"] == 5
    assert shop.ok("order at main").kind == "order"
    assert "Undone" in shop.ok("undo").text
