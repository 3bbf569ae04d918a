"""Forecasts the first fortnight of each season of kiel_bakery's Christmas group, as a user would.

A week before each season's first sale, the bot has the sales until then, and is told "resume". It
is asked that day, with no word of the true start. The first season has none before it.
"""

import datetime as dt
import tempfile
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import pandas as pd

from benchmarks.report import arguments, show
from tests.shop import Shop

ITEM = "group 6"
DAY = dt.timedelta(days=1)


def fortnights(sales: pd.DataFrame, shop: Shop) -> Iterator[list[str]]:
    own = sales[sales["item"] == ITEM].set_index("date")["sold"]
    days = pd.Series(own.index)
    loaded = dt.date.min
    for start in days[[False, *(b - a > 90 * DAY for a, b in pairwise(days))]]:
        today, last = start - 7 * DAY, start + 13 * DAY
        shop.at(today)
        new = sales[(sales["date"] >= loaded) & (sales["date"] < today)]
        shop.load(new.to_csv(index=False))
        loaded = today
        shop.ok("set country DE")
        is_announced = f"{ITEM} sold about" in shop.ok("plan").text
        shop.ok(f"resume {ITEM}")
        totals = shop.ok(f"forecast {ITEM} from {start} to {last}").totals
        sold = own[(own.index >= start) & (own.index <= last)].sum()
        yield [
            str(start),
            "yes" if is_announced else "no",
            f"{sold:.0f}",
            f"{totals['mean']:.0f}",
            f"{totals['q10']:.0f}–{totals['q90']:.0f}",
            f"{totals['mean'] / sold - 1:+.0%}",
        ]


def main() -> None:
    sales = pd.read_csv(arguments(__doc__).data / "kiel_bakery" / "sales.csv")
    sales["date"] = pd.to_datetime(sales["date"]).dt.date
    with tempfile.TemporaryDirectory() as folder:
        shop = Shop(Path(folder) / "shop.db")
        rows = list(fortnights(sales, shop))
        shop.db.close()
    header = ["First sale", "Said to be due", "Sold", "Forecast", "Likely", "Error"]
    show(f"{ITEM}, first fortnight", header, rows)


if __name__ == "__main__":
    main()
