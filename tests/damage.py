"""What can happen to a database file."""

import os
import sqlite3
from contextlib import closing


def _page(path, name):
    with closing(sqlite3.connect(path)) as db:
        db.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        (size,) = db.execute("PRAGMA page_size").fetchone()
        (page,) = db.execute("SELECT rootpage FROM sqlite_master WHERE name = ?", [name]).fetchone()
    return (page - 1) * size, size


def spoil_a_page(path, table="sale"):
    start, size = _page(path, table)
    with path.open("r+b") as file:
        file.seek(start)
        file.write(b"\xff" * size)


def mislead_an_index(path):
    """Every page is well formed, but a sale's date differs from its index entry."""
    start, size = _page(path, "sale")
    with path.open("r+b") as file:
        file.seek(start)
        page = file.read(size)
        file.seek(start + page.index(b"2027-"))
        file.write(b"2021-")


def cut_in_half(path):
    os.truncate(path, path.stat().st_size // 2)


def cut_to_nothing(path):
    os.truncate(path, 0)


def empty_the_tables(path):
    with closing(sqlite3.connect(path)) as db:
        db.executescript("DELETE FROM sale; DELETE FROM item; DELETE FROM change")


def drop_a_table(path):
    with closing(sqlite3.connect(path)) as db:
        db.execute("DROP TABLE recipe")


HARMS = [
    spoil_a_page,
    mislead_an_index,
    cut_in_half,
    cut_to_nothing,
    empty_the_tables,
    drop_a_table,
    os.unlink,
]
