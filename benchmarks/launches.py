"""Launch forecasts and outlooks on later launches, from earlier ones.

--tuning scores only within the earlier half, the only launches that settings may be chosen on.
"""

import datetime as dt
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from sklearn.metrics import f1_score

from benchmarks.report import arguments, on_every_core, show
from engine.launch import paper, survival
from engine.launch.curves import launch_paths
from engine.launch.likeness import guess_total
from engine.launch.past import DAYS, Launch, as_launch, launch_dates, took_off

_NOTHING = np.zeros(0)


def read_launches(data: Path, name: str) -> list[Launch]:
    sales = pd.read_csv(data / name / "sales.csv", parse_dates=["date"]).assign(shop=0, run="")
    sales = sales.assign(
        **{column: np.nan for column in ("stores", "category") if column not in sales}
    )
    open_days = pd.DatetimeIndex(sales["date"].unique())
    if name != "gifts":  # a file of launches alone
        firsts = sales[sales["sold"] > 0].groupby(["shop", "item"], as_index=False)["date"].min()
        sales = sales[sales["item"].isin(launch_dates(firsts).index)]
    launches = [
        replace(
            as_launch(
                item,
                rows["category"].dropna().max() if rows["category"].any() else None,
                None,
                rows,
                open_days,
            ),
            reach=1.0,
        )
        for item, rows in sales.groupby("item")
    ]
    kept = [x for x in launches if len(x.sold) >= DAYS and (name == "gifts" or took_off(x))]
    return sorted(kept, key=lambda launch: (launch.start, launch.name))


def forecasts(launches: list[Launch], number: int) -> dict[str, np.ndarray]:
    """Each method's 28-day total with its range, its day 1, and its 27 next-day forecasts."""
    actual = launches[number]
    new, is_open = replace(actual, sold=_NOTHING), ~np.isnan(actual.sold[:DAYS])
    past = [launch for launch in launches if (new.start - launch.start).days >= DAYS]
    peers = [launch for launch in past if launch.category == new.category] or past
    curves = np.nan_to_num([launch.sold[:DAYS] for launch in peers])
    found = {}
    for name, average in (("Category mean", np.mean), ("Category median", np.median)):
        found[name] = np.r_[np.nan, average(curves.sum(axis=1)), np.nan, average(curves, axis=0)]
    grouping = paper.group_launches(peers, None, paper.USUAL_D)
    before, chained = (
        paper.paper_forecast(new, grouping)[0],
        paper.paper_forecast(actual, grouping)[0],
    )
    found["The paper's method"] = np.r_[np.nan, before @ is_open, np.nan, before[0], chained[1:]]
    guess = guess_total(new, past)
    paths = [
        launch_paths(replace(new, sold=actual.sold[:day]), past, guess, np.ones(7), is_open)
        for day in range(DAYS)
    ]
    days = [np.median(paths[day][day]) for day in range(DAYS)]
    found["Shikomi"] = np.r_[np.quantile(paths[0].sum(axis=0), [0.1, 0.5, 0.9]), days]
    return found


def score_forecasts(name: str, launches: list[Launch]) -> None:
    scored = [
        n
        for n in range(len(launches) // 2, len(launches))
        if (launches[n].start - launches[1].start).days >= DAYS
    ]
    found = on_every_core(partial(forecasts, launches), scored)
    sold, rows = np.array([launches[n].sold[:DAYS] for n in scored]), []
    totals = np.nansum(sold, axis=1)
    for method in found[0]:
        low, total, high, *days = np.array([one[method] for one in found]).T
        misses = np.abs(np.transpose(days) - sold)
        errors = [np.abs(total - totals).sum() / totals.sum()]
        errors += [
            np.nansum(misses[:, part]) / np.nansum(sold[:, part])
            for part in (slice(1), slice(1, None))
        ]
        held = "" if np.isnan(low).all() else f"{((low <= totals) & (totals <= high)).mean():.0%}"
        rows.append(
            [method, *(f"{error:.3g}" if error > 9 else f"{error:.3f}" for error in errors), held]
        )
    show(
        f"{name}: {len(scored)} of {len(launches)} launches",
        ["Method", "28-day total", "Day 1", "Next day", "In the 80% range"],
        rows,
    )


def known_on(day: dt.date, launches: list[Launch]) -> list[Launch]:
    cut = (replace(x, sold=x.sold[: (day - x.start).days]) for x in launches if x.start < day)
    return [launch for launch in cut if survival.fate(launch) is not None]


def outlooks(known: list[Launch], asked: list[Launch], day: int) -> dict[str, np.ndarray]:
    fates = np.array([survival.fate(launch) for launch in known])
    rows, new = (
        np.array([survival.paper_features(x, day) for x in part]) for part in (known, asked)
    )
    chances = {"Base rates": np.tile(survival.base_rates(fates), (len(asked), 1))}
    chances |= {
        f"The paper's {name}": survival.fitted(name, rows, fates)(new)
        for name in survival.classifiers()
    }
    judge = survival.train(known, day)
    return chances | {
        "Shikomi": np.array([judge.chances(replace(x, sold=x.sold[:day])) for x in asked])
    }


def score_outlook(launches: list[Launch]) -> None:
    """The later half, judged by one model trained before it began, and then as the product
    does it: each launch by a model trained on what was known when that launch began."""
    half, rows = len(launches) // 2, []
    later = [launch for launch in launches[half:] if survival.fate(launch) is not None]
    truth = np.array([survival.fate(launch) for launch in later])
    for day in (14, 21, 31):
        once = outlooks(known_on(launches[half].start, launches), later, day)
        each = on_every_core(
            partial(outlooks, day=day),
            [known_on(x.start, launches) for x in later],
            [[x] for x in later],
        )
        for name in once:
            rows.append(row := [day, name])
            for chances in (once[name], np.vstack([one[name] for one in each])):
                brier = ((chances - np.eye(3)[truth]) ** 2).sum(axis=1).mean()
                row += [
                    f"{f1_score(truth, chances.argmax(axis=1), average='macro'):.2f}",
                    f"{brier:.3f}",
                ]
    show(
        f"Outlook: {len(later)} later launches",
        ["Day", "Model", "Trained once: macro F", "Brier", "Retrained: macro F", "Brier"],
        rows,
    )


def main() -> None:
    given = arguments(__doc__, "tuning")
    for name in ("gifts", "vegetables"):
        launches = read_launches(given.data, name)
        launches = launches[: len(launches) // 2] if given.tuning else launches
        score_forecasts(name, launches)
    score_outlook(launches)


if __name__ == "__main__":
    main()
