import sqlite3
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy.exc import IntegrityError
from sqlmodel import SQLModel

from storage.database import Database
from storage.notes import Refusal
from storage.tables import Recipe


def test_the_migrations_build_exactly_the_tables(shop):
    with shop.db.read() as session:
        context = MigrationContext.configure(session.connection())
        assert compare_metadata(context, SQLModel.metadata) == []
        assert session.connection().exec_driver_sql("PRAGMA journal_mode").scalar() == "wal"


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
