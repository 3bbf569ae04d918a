"""`today` at noon in a cafe: its error in the rest of the day, and what a second bake earns.

Settings were chosen on the earlier half of the days (--tuning). The later half is scored.
"""

import datetime as dt
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.datasets import FedShop, fed_shop, read_set
from benchmarks.report import arguments, show, timed

NOON, BAKE_MINUTES, BATCH, COST = "12:00", 40, 2, 0.4  # every price is 1
_READY = "12:40"
_DRINKS = ("Coffee", "Tea", "Hot chocolate")  # forecast, but not baked
_LEAST_HISTORY = 21
_LEAN = 0.8  # of the morning's plan, for a shop that means to bake twice


def one_day(shop: FedShop, day: str, lines: pd.DataFrame, items: list[str]) -> pd.DataFrame:
    """A row for each item. The shop is told the true demand each evening, whatever was baked."""

    def sold(start: str, end: str) -> pd.Series:
        within = lines[lines["date"].between(f"{day} {start}", f"{day} {end}", inclusive="left")]
        return within.groupby("item")["sold"].sum().reindex(items, fill_value=0)

    def ask(text: str) -> pd.DataFrame:
        return pd.DataFrame(shop.say(text).rows).set_index("item").reindex(items)

    shop.wake_on(day)
    business = shop.assistant.business()
    if not business.opening(business.shops[0]).is_open(business.today):
        shop.say(f"open {day}")
    found = pd.DataFrame({"early": sold("00", NOON), "waiting": sold(NOON, _READY)})
    found["late"], found["forecast"] = sold(_READY, "24"), ask("forecast today")["mean"].fillna(0)
    found["plan"] = ask("plan today")["make"]
    found["first today"] = timed(partial(shop.say, "today"))[1]  # which learns the curve
    found["lean"] = BATCH * (_LEAN * found["plan"] / BATCH).round()

    noon = dt.datetime.fromisoformat(f"{day} {NOON}")
    shop.assistant.clock.restart(noon)
    for first in ("plan", "lean"):
        baked = found[first].dropna()
        so_far = found["early"].clip(upper=found[first])
        figures = [f'so far "{item}" {n:g}' for item, n in so_far.items()]
        shop.say(" ; ".join(f'made "{item}" {n:g}' for item, n in baked.items()))
        version = _version(shop)
        shop.say(" ; ".join(figures))
        assert _version(shop) == version, "a figure so far outdated the forecast"
        found[f"{first}_again"] = ask("today")["make"].fillna(0)
        if first == "plan":
            for question in ("today", "plan today"):
                found[question] = timed(partial(shop.say, question))[1]
        shop.say("undo")
        shop.say("undo")

    shop.send(lines[lines["date"] < f"{day} {NOON}"])
    rest = ask("today")[["rest_mean", "rest_q10", "rest_q90"]]
    return found.join(rest.fillna(0))


def _version(shop: FedShop) -> str:
    return shop.assistant.business().version


def accuracy(days: pd.DataFrame) -> Iterator[list[str]]:
    rest = days["waiting"] + days["late"]
    less_sold = (days["forecast"] - days["early"]).clip(lower=0)
    errors = {"The day's forecast less what has sold": less_sold, "`today`": days["rest_mean"]}
    for name, guess in errors.items():
        error, inside = (guess - rest).abs().sum(), rest.between(days["rest_q10"], days["rest_q90"])
        yield [
            name,
            f"{error / rest.sum():.1%}",
            f"{error / (less_sold - rest).abs().sum():.3f}",
            f"{guess.sum() / rest.sum() - 1:+.1%}",
            f"{inside.mean():.1%}" if name == "`today`" else "",
        ]


def replay(days: pd.DataFrame) -> Iterator[list[str]]:
    """Whoever finds the shelf empty before the second bake is ready is lost."""
    days = days.dropna(subset="plan")
    demand = days[["early", "waiting", "late"]].sum(axis=1)
    ways = {
        "The morning's plan alone": (days["plan"], 0 * days["plan"]),
        "The plan, then `today` at noon": (days["plan"], days["plan_again"]),
        f"{_LEAN:.0%} of the plan, then `today` at noon": (days["lean"], days["lean_again"]),
    }
    for name, (first, second) in ways.items():
        before = np.minimum(first, days["early"] + days["waiting"])
        sold = (before + np.minimum(first - before + second, days["late"])).sum()
        made = (first + second).sum()
        figures = sold - COST * made, second.sum(), made - sold, demand.sum() - sold
        yield [name, *(f"{figure:,.0f}" for figure in figures)]


def main() -> None:
    given = arguments(__doc__, "tuning")
    data = read_set(given.data, "cafe_receipts")
    items = list(data.sold.index.get_level_values("item"))
    lines = pd.read_csv(given.data / "cafe_receipts" / "sales.csv")
    lines = lines[lines["item"].isin(items)]
    dates = sorted(set(lines["date"].str[:10]))
    half = len(dates) // 2
    with fed_shop(replace(data, sales=lines)) as shop:
        shop.say("set timezone Europe/London")
        baked = pd.DataFrame({"item": [item for item in items if item not in _DRINKS]})
        shop.send(baked.assign(price=1, cost=COST, batch=BATCH, bake_minutes=BAKE_MINUTES))
        scored = dates[_LEAST_HISTORY:half] if given.tuning else dates[half:]
        days = pd.concat(
            one_day(shop, day, lines[lines["date"].str.startswith(day)], items) for day in scored
        )
    title = f"The rest of the day at noon: {len(items)} items on {len(scored)} days"
    show(title, ["Method", "WAPE", "Ratio", "Bias", "Inside q10–q90"], accuracy(days))
    show("A second bake", ["Baking", "Profit", "Baked again", "Left over", "Lost"], replay(days))
    answers = {"today": "`today`, with advice", "first today": "The first after new sales"}
    ratios = (
        [name, f"{(days[n] / days['plan today']).median():.2f}"] for n, name in answers.items()
    )
    show("Speed", ["Answer", "Time, over that of `plan`"], ratios)


if __name__ == "__main__":
    main()
