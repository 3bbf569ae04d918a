"""Launch forecasts and outlooks on later launches, from earlier ones.

--tuning scores only within the earlier half, the only launches that settings may be chosen on.
"""

import datetime as dt
import itertools
import tempfile
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

import numpy as np
import pandas as pd
from sklearn.metrics import f1_score

from benchmarks.report import arguments, on_every_core, show
from bot.assistant import Assistant
from engine.launch import paper, survival
from engine.launch.past import DAYS, SETTLED, Launch, as_launch, launch_dates, took_off
from engine.services.launch import forecast_launch
from engine.services.shop.business import Business
from engine.services.shop.new_items import LaunchRequest
from engine.services.shop.past_launches import launches_of
from jobs.clock import Clock
from storage.database import Database
from storage.importing.source import Upload

_LATEST = 10
_NOTHING = np.zeros(0)
# A method → its 28-day total's q10, median and q90, and then each day from the days before it.
Forecasts = dict[str, np.ndarray]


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


def import_sales(data: Path, name: str, path: Path) -> None:
    sales = pd.read_csv(data / name / "sales.csv", parse_dates=["date"])
    if name == "gifts":  # launches alone: one earlier sale shows that the shop was trading
        opened = sales["date"].min() - pd.Timedelta(days=SETTLED + 1)
        sales = pd.concat([pd.DataFrame([{"date": opened, "item": "Other", "sold": 1}]), sales])
    assistant = Assistant(Database(path), Clock(sales["date"].max().to_pydatetime()))
    upload = Upload("sales.csv", sales.to_csv(index=False).encode())
    (reply,) = assistant.import_files([upload], strays="keep")
    assert reply.kind == "imported", reply


def forecast_day(path: Path, starting: list[Launch]) -> list[tuple[Forecasts, Forecasts]]:
    """One day's launches, asked for the night before: from all past launches, then the latest."""
    eve = dt.datetime.combine(starting[0].start - dt.timedelta(days=1), dt.time(23))
    business = Business.load(Database(path), lambda _zone: eve)
    launches = launches_of(business)
    grouping = cache(lambda *peers: paper.group_launches(peers, None, paper.USUAL_D))
    from_all = []
    for actual in starting:
        peers = _peers(actual, launches.past)
        by_paper = _by_the_paper(actual, grouping(*peers))
        from_all.append(_averages(peers) | by_paper | _by_shikomi(business, actual, DAYS))
    launches.past = launches.past[-_LATEST:]
    from_latest = [
        _averages(_peers(actual, launches.past)) | _by_shikomi(business, actual, 0)
        for actual in starting
    ]
    return list(zip(from_all, from_latest, strict=True))


def _peers(new: Launch, past: list[Launch]) -> list[Launch]:
    return [launch for launch in past if launch.category == new.category] or past


def _averages(peers: list[Launch]) -> Forecasts:
    curves = np.nan_to_num([launch.sold[:DAYS] for launch in peers])
    return {
        name: np.r_[np.nan, average(curves.sum(axis=1)), np.nan, average(curves, axis=0)]
        for name, average in (("Category mean", np.mean), ("Category median", np.median))
    }


def _by_the_paper(actual: Launch, grouping: paper.Grouping) -> Forecasts:
    before = paper.paper_forecast(replace(actual, sold=_NOTHING), grouping)[0]
    chained = paper.paper_forecast(actual, grouping)[0]
    total = before @ ~np.isnan(actual.sold[:DAYS])
    return {"`with paper`": np.r_[np.nan, total, np.nan, before[0], chained[1:]]}


def _by_shikomi(business: Business, actual: Launch, followed: int) -> Forecasts:
    request = LaunchRequest(
        business.shops, actual.name, actual.category, price=actual.price, start=actual.start
    )
    result = forecast_launch(business, request)
    assert not len(result.sold)
    days = [day.q50 for day in result.days]
    for day in range(1, followed):
        begun = replace(result.launch, sold=actual.sold[:day])
        paths = launches_of(business).forecast(begun, None, business.shops[0]).paths
        days[day] = float(np.median(paths[day]))
    return {"Shikomi": np.r_[result.low, result.total, result.high, days]}


def score_forecasts(data: Path, name: str, launches: list[Launch]) -> None:
    scored = [
        launch
        for launch in launches[len(launches) // 2 :]
        if (launch.start - launches[1].start).days >= DAYS
    ]
    by_day = [list(same) for _, same in itertools.groupby(scored, lambda launch: launch.start)]
    with tempfile.TemporaryDirectory() as folder:
        import_sales(data, name, path := Path(folder) / "shop.db")
        found = list(itertools.chain(*on_every_core(partial(forecast_day, path), by_day)))
    sold = np.array([launch.sold[:DAYS] for launch in scored])
    title = f"{name}: {len(scored)} of {len(launches)} launches"
    show(
        title,
        ["Method", "28-day total", "In the 80% range", "Day 1", "Next day"],
        _errors([from_all for from_all, _ in found], sold),
    )
    show(
        f"{title}, each from the {_LATEST} latest",
        ["Method", "28-day total", "In the 80% range"],
        [row[:3] for row in _errors([from_latest for _, from_latest in found], sold)],
    )


def _errors(found: list[Forecasts], sold: np.ndarray) -> list[list[str]]:
    totals, rows = np.nansum(sold, axis=1), []
    for method in found[0]:
        low, total, high, *days = np.array([one[method] for one in found]).T
        misses = np.abs(np.transpose(days) - sold)
        daily = [
            f"{np.nansum(misses[:, part]) / np.nansum(sold[:, part]):.3f}"
            for part in (slice(1), slice(1, None))
        ]
        held = "" if np.isnan(low).all() else f"{((low <= totals) & (totals <= high)).mean():.0%}"
        rows.append([method, f"{np.abs(total - totals).sum() / totals.sum():.3f}", held, *daily])
    return rows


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
        score_forecasts(given.data, name, launches)
    score_outlook(launches)


if __name__ == "__main__":
    main()
