"""What three years of made-up receipts add to the database, fetched from a fake Square."""

import datetime as dt
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from pydantic import SecretStr

from benchmarks.report import show, timed
from bot.assistant import Assistant
from bot.syncing import sync_now
from engine.services.tills.outlets import FETCHED_DAYS
from jobs.clock import Clock
from jobs.tills.receipt_link import ReceiptLink
from jobs.tills.square import Square
from storage.database import Database
from tests.fake_tills import FakeSquare

RECEIPTS, ITEMS, NOW = 300, 60, dt.datetime(2027, 1, 13, 6)


def trade(till: FakeSquare) -> None:
    """From 7:00 to 19:00, with about 2.5 lines to a receipt."""
    random, shares = np.random.default_rng(0), 1 / np.arange(5, ITEMS + 5)
    for day in range(FETCHED_DAYS, 0, -1):
        opens = NOW.replace(hour=7) - dt.timedelta(days=day)
        counts = 1 + random.poisson(1.6, RECEIPTS)
        items = iter(random.choice(ITEMS, counts.sum(), p=shares / shares.sum()).tolist())
        amounts = iter(random.integers(1, 4, counts.sum()).tolist())
        for second, count in zip(random.integers(0, 12 * 3600, RECEIPTS), counts, strict=True):
            lines = {f"Bread {next(items)}": next(amounts) for _ in range(count)}
            till.sell(opens + dt.timedelta(seconds=int(second)), lines)


def main() -> None:
    till = FakeSquare()
    trade(till)
    links = [ReceiptLink(Square(till.url, SecretStr(till.secret)), "")]
    with tempfile.TemporaryDirectory() as folder:
        db = Database(Path(folder) / "a.db")
        db.close()
        empty, sync = db.address.stat().st_size, partial(sync_now, Assistant(db, Clock(NOW)), links)
        first, again = timed(sync)[1], timed(sync)[1]
        with db.read() as session:
            sold = session.connection().exec_driver_sql("SELECT SUM(sold) FROM sale").scalar()
        assert sold == sum(till.totals().values())
        db.close()
        added = (db.address.stat().st_size - empty) / 1e6
    till.close()
    lines = sum(len(sale.lines) for sale in till.sales)
    row = [
        f"{len(till.sales):,}",
        f"{lines:,}",
        f"{added:.1f} MB",
        f"{first:.0f} s",
        f"{again:.2f} s",
    ]
    show("A till link", ["Receipts", "Lines", "Added", "First sync", "Nothing new"], [row])


if __name__ == "__main__":
    main()
