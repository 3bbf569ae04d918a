"""Imports made-up receipt lines, beside a bare pandas.read_csv of the same file."""

import datetime as dt
import io
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.report import show, timed
from bot.assistant import Assistant
from jobs.clock import Clock
from storage.database import Database
from storage.importing.source import Upload


def receipts(count: int) -> bytes:
    """In Square's layout, at 1,000 lines a day."""
    random, line = np.random.default_rng(0), np.arange(count)
    seconds = (
        line // 1000 * 86_400
        + 25_200
        + line % 1000 // 3 * 120
        + random.integers(0, 60, count)[line // 3]
    )
    times = (np.datetime64("2020-01-01T00:00:00") + seconds).astype(str)
    item, quantity = random.zipf(1.3, count) % 60, random.integers(1, 4, count)
    money = [f"¥{n:,}" for n in quantity * (120 + 10 * item)]
    columns = {
        "Date": [t[:10] for t in times],
        "Time": [t[11:] for t in times],
        "Time Zone": "Osaka",
        "Category": "パン",
    }
    columns |= {
        "Item": [f"パン{n}" for n in item],
        "Qty": quantity * 1.0,
        "Gross Sales": money,
        "Net Sales": money,
    }
    return (
        pd.DataFrame(
            columns | {"Transaction ID": [f"T{n // 3}" for n in line], "Event Type": "Payment"}
        )
        .to_csv(index=False)
        .encode()
    )


def main() -> None:
    rows = []
    for count in (25_000, 250_000, 2_500_000):
        data = receipts(count)
        with tempfile.TemporaryDirectory() as folder:
            assistant = Assistant(Database(Path(folder) / "a.db"), Clock(dt.datetime(2027, 1, 13)))
            (reply,), ours = timed(partial(assistant.import_files, [Upload("a.csv", data)]))
            assert reply.totals["read"] == count
        bare = timed(partial(pd.read_csv, io.BytesIO(data)))[1]
        rows.append(
            [
                f"{count:,}",
                f"{len(data) >> 20} MB",
                f"{ours:.2f} s",
                f"{bare:.2f} s",
                f"{ours / bare:.1f}",
            ]
        )
    show("Importing", ["Lines", "Size", "Import", "read_csv", "Ratio"], rows)


if __name__ == "__main__":
    main()
