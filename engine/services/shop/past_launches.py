"""A business's past launches, and forecasts for new ones."""

import datetime as dt
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from engine.launch.curves import launch_paths
from engine.launch.leaning import FEW, MedianShare, leaned_guess, with_other_launches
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
_WORTH_SAYING = 0.15  # of a forecast


@dataclass(frozen=True, eq=False)
class LaunchForecast:
    paths: np.ndarray  # days × draws, for one store
    similar: list[Launch]  # the most alike first
    basis: list[Note]


@dataclass(frozen=True, eq=False)
class _Grounds:
    """What a forecast rests on, whatever the shop and the item's own sales."""

    past: list[Launch]
    guess: Guess
    basis: list[Note]


class Launches:
    """For one version of the data, on one day. `Business.remembered` keeps it."""

    def __init__(self, business: Business) -> None:
        self._business = business
        self._judges: dict[int, Judge] = {}
        self._grounds: dict[Hashable, _Grounds] = {}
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
        key = (new.name, new.category, new.price, new.start, like, *past)
        if key not in self._grounds:
            self._grounds[key] = self._find_grounds(new, like, past)
        grounds = self._grounds[key]
        opening = self._business.opening(shop)
        is_open = np.array([opening.is_open(new.start + dt.timedelta(days=n)) for n in range(DAYS)])
        order = np.argsort(-grounds.guess.likeness, kind="stable")[:5]
        return LaunchForecast(
            launch_paths(new, grounds.past, grounds.guess, self.week, is_open),
            [grounds.past[n] for n in order],
            grounds.basis,
        )

    def _find_grounds(self, new: Launch, like: int | None, past: list[Launch]) -> _Grounds:
        model = self.by_item.get(like) if like else None
        if model in past and model is not None:
            return _from_named_launch(new, model, past)
        if like is None and any(new.category in (None, launch.category) for launch in past):
            return _from_launches(new, past)
        stand_ins, basis = self._stand_ins(new, like)
        if past and basis.key == "launch.from_everything":
            return _from_launches(new, past)
        guess = guess_total(new, stand_ins)
        guess, notes = replace(guess, sd=max(guess.sd, _STAND_IN_SD)), [basis]
        if past and like is None:
            guess, share = with_other_launches(guess, leaned_guess(new, past)[0])
            if share >= _WORTH_SAYING:
                notes.append(Note("launch.from_other_launches", share=round(share, 1)))
        return _Grounds(stand_ins, guess, notes)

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


def _from_launches(new: Launch, past: list[Launch]) -> _Grounds:
    guess, leaning = leaned_guess(new, past)
    notes = [Note("launch.from_launches", count=len(past))]
    if leaning.share >= _WORTH_SAYING and len(past) > 1:
        notes.append(_leaning_note(new, past, leaning))
    return _Grounds(past, guess, notes)


def _leaning_note(new: Launch, past: list[Launch], leaning: MedianShare) -> Note:
    if new.category and any(launch.category == new.category for launch in past):
        median = Note("launch.category_median", category=new.category, count=leaning.peers)
    else:
        median = Note("launch.overall_median")
    why = "mostly" if leaning.share >= 0.5 else "partly"
    if len(past) < FEW and 0.4 <= leaning.share <= 0.7:  # about where the prior left it
        why = "few"
    return Note(f"launch.from_median_{why}", share=round(leaning.share, 1), median=median)


def _from_named_launch(new: Launch, model: Launch, past: list[Launch]) -> _Grounds:
    asked = replace(
        new,
        name=f"{new.name} {model.name}",
        category=new.category or model.category,
        price=new.price or model.price,
    )
    guess = guess_total(asked, past)
    likeness = guess.likeness + 2.0 * np.array([launch is model for launch in past])
    guess = Guess((guess.log_total + np.log(model.total)) / 2, guess.sd, likeness)
    return _Grounds(past, guess, [Note("launch.from_launches", count=len(past))])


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
