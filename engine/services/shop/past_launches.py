"""A business's past launches, and forecasts for new ones."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from engine.launch.curves import launch_paths
from engine.launch.likeness import MOST, Guess, guess_total, name_likeness
from engine.launch.paper import Grouping, group_launches
from engine.launch.past import (
    DAYS,
    FOLLOWED,
    SETTLED_IF_DAILY,
    Launch,
    as_launch,
    has_steady_stores,
    launch_dates,
    sells_daily,
    took_off,
)
from engine.launch.survival import Judge, train
from engine.services.shop.business import Business
from storage.launches import first_sales, sales_from, saved_launches
from storage.notes import Note, Refusal
from storage.tables import Shop

_STAND_IN_SD = 0.5  # of the log total, at least, when present items stand in for launches


@dataclass(frozen=True, eq=False)
class LaunchForecast:
    paths: np.ndarray  # days × draws, for one store
    similar: list[Launch]  # the most alike first
    basis: Note


class Launches:
    """For one version of the data, on one day. `Business.remembered` keeps it."""

    def __init__(self, business: Business) -> None:
        self._business = business
        self._judges: dict[int, Judge] = {}
        traded = set().union(*(business.opening(shop).traded for shop in business.shops))
        self._open_days = pd.DatetimeIndex(sorted(traded))
        with business.db.read() as session:
            firsts = first_sales(session, business.today)
            self._saved_stores = {(s.item_id, s.shop_id): s.stores for s in saved_launches(session)}
        saved = {item for item, _ in self._saved_stores}
        self.first_sale = {
            item: day.date() for item, day in firsts.groupby("item")["date"].min().items()
        }
        new = {*launch_dates(firsts, SETTLED_IF_DAILY).index, *(saved & self.first_sale.keys())}
        found = self._load({item: self.first_sale[item] for item in new}, FOLLOWED)
        sure = launch_dates(firsts)
        self.by_item = {
            item: launch
            for item, launch in found.items()
            if item in saved or (took_off(launch) and (item in sure.index or sells_daily(launch)))
        }
        self.past = sorted(
            (x for x in self.by_item.values() if len(x.sold) >= DAYS),
            key=lambda x: (x.start, x.name),
        )

    @cached_property
    def present(self) -> dict[int, Launch]:
        """What sells now, as if launched four weeks ago."""
        if not len(self._open_days):
            return {}
        start = self._open_days[-1].date() - dt.timedelta(days=DAYS - 1)
        found = self._load(dict.fromkeys(self.first_sale, start), DAYS)
        return {item: replace(x, sold=_padded(x.sold)) for item, x in found.items()}

    @cached_property
    def week(self) -> np.ndarray:
        """Sales on each weekday against the average, from items that are not new."""
        settled = [x for item, x in self.present.items() if item not in self.by_item]
        sums, counts = np.zeros((2, 7))
        for launch in settled or self.past:
            known = np.flatnonzero(~np.isnan(launch.sold[:DAYS]))
            np.add.at(
                sums,
                (launch.start.weekday() + known) % 7,
                launch.sold[known] / launch.sold[known].mean(),
            )
            np.add.at(counts, (launch.start.weekday() + known) % 7, 1)
        return (sums + 2) / (counts + 2)

    def judge(self, day: int) -> Judge:
        if day not in self._judges:
            self._judges[day] = train(self.past, day)
        return self._judges[day]

    def grouping(self, category: str | None, count: int | None, d: float) -> Grouping:
        past = [launch for launch in self.past if category in (None, launch.category)]
        if len(past) < 2:
            raise Refusal("launch.too_few", count=len(past))
        return group_launches(past, count, d)

    def forecast(self, new: Launch, like: int | None, shop: Shop) -> LaunchForecast:
        past = [launch for launch in self.past if launch.name != new.name][-MOST:]
        basis = Note("launch.from_launches", count=len(past))
        model = self.by_item.get(like) if like else None
        if model in past and model is not None:
            asked = replace(
                new,
                name=f"{new.name} {model.name}",
                category=new.category or model.category,
                price=new.price or model.price,
            )
            guess = guess_total(asked, past)
            likeness = guess.likeness + 2.0 * np.array([launch is model for launch in past])
            guess = Guess((guess.log_total + np.log(model.total)) / 2, guess.sd, likeness)
        elif like is None and any(new.category in (None, launch.category) for launch in past):
            guess = guess_total(new, past)
        else:
            past, basis = self._stand_ins(new, like)
            guess = guess_total(new, past)
            guess = replace(guess, sd=max(guess.sd, _STAND_IN_SD))
        opening = self._business.opening(shop)
        is_open = np.array([opening.is_open(new.start + dt.timedelta(days=n)) for n in range(DAYS)])
        order = np.argsort(-guess.likeness, kind="stable")[:5]
        return LaunchForecast(
            launch_paths(new, past, guess, self.week, is_open), [past[n] for n in order], basis
        )

    def _stand_ins(self, new: Launch, like: int | None) -> tuple[list[Launch], Note]:
        if like is not None:
            if like not in self.present:
                raise Refusal("launch.like_unsold", item=self._business.items[like].name)
            return [self.present[like]], Note("launch.from_like", item=self.present[like].name)
        others = [x for x in self.present.values() if x.name != new.name]
        others = sorted(others, key=lambda launch: -launch.total)[:MOST]
        if not others:
            raise Refusal("launch.no_sales")
        if alike := [
            launch for launch in others if new.category and launch.category == new.category
        ]:
            return alike, Note("launch.from_category", category=new.category)
        shared = name_likeness([x.name for x in (*others, new)])[-1, :-1]
        if alike := [launch for launch, share in zip(others, shared, strict=True) if share > 0.3]:
            return alike, Note("launch.from_names", items=[launch.name for launch in alike])
        return others, Note("launch.from_everything")

    def _load(self, starts: dict[int, dt.date], days: int) -> dict[int, Launch]:
        with self._business.db.read() as session:
            rows = sales_from(session, starts, days, self._business.today)
        # Typed sales have no count of stores, which is then the last known or the saved one.
        saved = [
            self._saved_stores.get(key, np.nan)
            for key in zip(rows["item"], rows["shop"], strict=True)
        ]
        stores = rows.groupby(["item", "shop"])["stores"].ffill()
        rows["stores"] = stores.where(stores.notna(), saved)
        found = {}
        for item_id, own in rows.groupby("item"):
            if (own["sold"] > 0).any():
                item = self._business.items[item_id]
                found[item.id] = as_launch(
                    item.name, item.category, item.price, own, self._open_days
                )
        if has_steady_stores(list(found.values())):
            return found
        shops = rows.groupby("item")["shop"].nunique()
        return {item: replace(launch, reach=float(shops[item])) for item, launch in found.items()}


def _padded(sold: np.ndarray) -> np.ndarray:
    """Four weeks, by repeating the average of an item that has sold for less."""
    return np.concatenate([sold, np.full(DAYS - len(sold), np.nanmean(sold))])


def launches_of(business: Business) -> Launches:
    return business.remembered("launches", Launches)


def grouping_notes(grouping: Grouping, asked_d: float) -> list[Note]:
    if grouping.d > asked_d:
        return [Note("launch.impossible_d", d=asked_d, least=f"{grouping.d:g}")]
    return []


def run_shares(similar: Sequence[Launch]) -> dict[str, np.ndarray]:
    """Each delivery run's share of each day. The first day has a split of its own."""
    runs = sorted({run for launch in similar for run in launch.runs})
    sums = np.zeros((len(runs), 2))
    for launch in similar:
        for run, sold in launch.runs.items():
            sums[runs.index(run)] += np.nansum(sold[:1]), np.nansum(sold[1:DAYS])
    shares = (sums + 1e-9) / (sums + 1e-9).sum(axis=0)
    return {run: shares[n, np.minimum(np.arange(DAYS), 1)] for n, run in enumerate(runs)}
