"""How often the 80% range of a total over all 35 shops of bakery_chain holds."""

import datetime as dt
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import numpy as np

from benchmarks.report import arguments, show
from benchmarks.staged_sales import DAY, StagedSales
from engine.services.forecast import ForecastRequest, forecast_sales
from engine.services.shop.expected import Expected

WINDOWS = 12
_APART = dict.fromkeys(("shop_in_chain", "day_in_chain", "item_in_chain", "rest_in_chain"), 0.0)


def sides(chain: StagedSales, days: list[dt.date]) -> Iterator[tuple[str, int]]:
    """Each total's kind, and whether it fell below its range (−1), in it (0) or above it (1)."""
    business = chain.bot.assistant.business()
    totals = forecast_sales(business, ForecastRequest(business.shops, days)).totals
    sales = chain.sales[chain.sales["date"].isin(days)]
    for items in (totals.items, *([item] for item in totals.items)):
        own = sales[sales["item"].isin([item.name for item in items])]
        for day in (None, *totals.days):
            sold = (own[own["date"] == day] if day else own)["sold"].sum()
            likely = totals.of(items, day)
            kind = f"{'A day' if day else 'A week'}, {'all items' if items[1:] else 'one item'}"
            yield kind, int(sold > likely.high) - int(sold < likely.low)


def report(data: Path, tuning: bool) -> None:
    found, apart = defaultdict(list), defaultdict(list)
    learned = Expected.dependence.fget  # type: ignore[attr-defined]
    unrelated = property(lambda sheet: replace(learned(sheet), **_APART))
    with tempfile.TemporaryDirectory() as folder:
        chain = StagedSales(data, "bakery_chain", Path(folder))
        last_start = chain.last - (6 + 28 * WINDOWS * tuning) * DAY
        for back in reversed(range(WINDOWS)):
            days = [last_start + (n - 28 * back) * DAY for n in range(7)]
            chain.wake(days[0])
            chain.announce(days)
            for kind, side in sides(chain, days):
                found[kind].append(side)
            with patch.object(Expected, "dependence", unrelated):
                for kind, side in sides(chain, days):
                    apart[kind].append(side)
        chain.bot.db.close()
    rows = [
        [
            kind,
            len(own),
            *(f"{np.mean(np.equal(own, side)):.0%}" for side in (0, -1, 1)),
            f"{np.mean(np.equal(apart[kind], 0)):.0%}",
        ]
        for kind, own in sorted(found.items())
    ]
    header = ["Total", "Count", "In range", "Below", "Above", "In range, with shops drawn apart"]
    show("Totals over 35 shops", header, rows)


def main() -> None:
    given = arguments(__doc__, "tuning")
    report(given.data, given.tuning)


if __name__ == "__main__":
    main()
