"""Demand in one shop over some days: the model's forecast, under the user's own figures."""

import datetime as dt
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

import numpy as np

from engine.business.caveats import forecast_caveats
from engine.business.fitting import ShopForecast, shop_forecast, yearly_seasons
from engine.business.handover import lay_launch
from engine.business.snapshot import Business
from engine.demand import SCORES, Demand
from engine.launch.past import DAYS
from engine.paths import DRAWS, Dependence, Paths
from storage.history import own_forecasts
from storage.launches import saved_launches
from storage.notes import Note, Refusal
from storage.plan_inputs import preorders
from storage.tables import Item, OwnForecast, Shop
from storage.units import is_measured

FARTHEST_DAYS = 400
ASSUMED_SPREAD = 0.2  # of the user's own mean, on top of Poisson noise, when no sd is given


@dataclass(eq=False)
class Expected:
    """Arrays are items × days. Closed days are not among the days."""

    shop: Shop
    items: list[Item]
    days: list[dt.date]
    closed: list[dt.date]
    knots: np.ndarray
    known: np.ndarray  # False where neither the model nor the user has a figure
    own: np.ndarray  # 0 for the model's figure, else a number for each of the user's
    fractional: np.ndarray  # items → sold by weight or volume
    forecast: ShopForecast | None
    notes: list[Note]
    # What a what-if has supposed: other prices, by item id and day, and effects left unknown.
    prices: dict[tuple[int, dt.date], float] = field(default_factory=dict)
    cannot_tell: list[Note] = field(default_factory=list)
    launched: set[int] = field(default_factory=set)  # positions that a launch forecast leads
    parts: list["Expected"] = field(default_factory=list)  # the shops, if this is their kitchen
    _paths: dict[tuple[int, int], Paths] = field(default_factory=dict)

    def demand(self, items: np.ndarray, days: np.ndarray | int) -> Demand:
        """A row for each (item, day) pair of positions."""
        whole, knots = (
            ~self.fractional[items] & (self.own[items, days] == 0),
            self.knots[items, days],
        )
        if self.weekly:  # a day is a seventh of a whole number
            return Demand(
                np.where(whole[:, None], np.round(7 * knots) / 7, knots), np.zeros_like(whole)
            )
        return Demand(knots, whole)

    def cells(self) -> tuple[np.ndarray, np.ndarray]:
        """The (item, day) positions that have a figure, day by day."""
        days, items = np.nonzero(self.known.T)
        return items, days

    def draw(self, item: int, draws: int = DRAWS, seed: int = 0) -> np.ndarray:
        """Sample paths for the item at this position: days × draws, zero where not known."""
        if (draws, seed) not in self._paths:
            found = self.forecast.arrays.get("dependence", [()]) if self.forecast else [()]
            dependence = Dependence(*next(iter(found), ()))
            self._paths[draws, seed] = Paths(
                dependence, len(self.days), self.shop.id << 8 | seed, draws
            )
        step, own = 7 if self.weekly else 1, self.own[item]
        demand = Demand(step * self.knots[item], ~self.fractional[item] & (own == 0))
        periods = np.array([day.toordinal() for day in self.days], dtype=int)
        periods = (
            (periods - self.forecast["week_starts"][0]) // 7
            if self.forecast and self.weekly
            else periods
        )
        paths = self._paths[draws, seed].draw(self.items[item].id, demand, own, periods)
        return paths * (self.known[item] / step)[:, None]

    @property
    def weekly(self) -> bool:
        return self.forecast is not None and "week_starts" in self.forecast.arrays


def each_day(first: dt.date, last: dt.date) -> list[dt.date]:
    return [first + dt.timedelta(days=n) for n in range((last - first).days + 1)]


def expect(
    business: Business,
    shop: Shop,
    dates: Sequence[dt.date],
    item_ids: Sequence[int] = (),
    model: str | None = None,
    with_preorders: bool = False,
    among: Collection[int] | None = None,
) -> Expected:
    """Walk-in demand for the items named, or else for all on sale. `dates` are in order.

    `with_preorders` takes in, with no such demand, items that have only been ordered in advance.
    `among` narrows the items that are on sale.
    """
    if dates[0] < business.today:
        raise Refusal("forecast.past", day=dates[0], today=business.today)
    if (dates[-1] - business.today).days > FARTHEST_DAYS:
        raise Refusal("forecast.too_far", day=dates[-1], days=FARTHEST_DAYS)
    with business.db.read() as session:
        figures = own_forecasts(session, shop.id, dates[0], dates[-1])
        ordered = preorders(session, shop.id, dates[0], dates[-1]) if with_preorders else {}
        saved = {
            s.item_id: s
            for s in saved_launches(session)
            if s.shop_id == shop.id and s.start <= dates[-1]
        }
    saved = {
        n: s
        for n, s in saved.items()
        if n in (item_ids or [n]) and (business.today - s.start).days < 2 * DAYS
    }
    promised = [(item, day) for item, day in ordered if item in (item_ids or [item])]
    figures = [figure for figure in figures if not item_ids or figure.item_id in item_ids]
    forecast = shop_forecast(business, shop, model, item_ids)
    rows = forecast.rows() if forecast else {}
    modelled = {
        item
        for item, row in rows.items()
        if forecast and (item in item_ids if item_ids else not forecast["resting"][row])
    }
    ids = sorted(
        modelled
        | {figure.item_id for figure in figures}
        | {item for item, _ in promised}
        | saved.keys()
    )
    if among is not None:
        kept = set(among)
        ids, modelled = [item for item in ids if item in kept], modelled & kept
        figures = [figure for figure in figures if figure.item_id in kept]
        promised = [cell for cell in promised if cell[0] in kept]
    items = [business.items[item] for item in ids]

    opening = business.opening(shop)
    # The user's own figure for a day outweighs our guess that the shop is shut.
    figured = {figure.date for figure in figures if figure.days == 1 and figure.mean > 0}
    days = [d for d in dates if opening.is_open(d) or (d in figured and opening.said(d) is None)]
    shape = (len(items), len(days))
    expected = Expected(
        shop,
        items,
        days,
        closed=[day for day in dates if day not in days],
        knots=np.zeros((*shape, len(SCORES))),
        known=np.zeros(shape, dtype=bool),
        own=np.zeros(shape, dtype=int),
        fractional=np.array([is_measured(item.unit) for item in items], dtype=bool),
        forecast=forecast,
        notes=[],
    )
    wanted = np.array(days, dtype="datetime64[D]")
    if forecast and modelled:
        positions = [n for n, item in enumerate(ids) if item in modelled]
        chosen = [rows[ids[n]] for n in positions]
        expected.knots[positions] = forecast.knots(
            chosen, wanted, lambda: yearly_seasons(business, shop, forecast)
        )
        expected.known[positions] = True
        expected.fractional[positions] |= ~forecast["whole"][chosen]
    for item_id in sorted(saved.keys() & set(ids)):
        lay_launch(business, expected, ids.index(item_id), saved[item_id])
    _lay_over(expected, figures, business)
    for position, item in enumerate(items):
        if item.discontinued:
            expected.known[position] &= wanted < np.datetime64(item.discontinued)
    expected.notes += forecast_caveats(business, expected, item_ids)
    for item_id, day in promised:
        if day in days and not expected.known[cell := (ids.index(item_id), days.index(day))]:
            expected.known[cell], expected.knots[cell] = True, 0
    return expected


def _lay_over(expected: Expected, figures: Sequence[OwnForecast], business: Business) -> None:
    """A figure for a period is shared evenly between its open days, which then move as one."""
    item_at = {item.id: n for n, item in enumerate(expected.items)}
    day_at = {day: n for n, day in enumerate(expected.days)}
    opening = business.opening(expected.shop)
    periods: dict[tuple[dt.date, int], list[dt.date]] = {}
    guessed, spread = {}, False
    for number, figure in enumerate(figures, 1):
        if (figure.date, figure.days) not in periods:
            every = each_day(figure.date, figure.date + dt.timedelta(days=figure.days - 1))
            periods[figure.date, figure.days] = [
                d for d in every if d in day_at or opening.is_open(d)
            ]
        period = periods[figure.date, figure.days]
        cell = item_at[figure.item_id], [day_at[day] for day in period if day in day_at]
        if not cell[1]:
            continue
        sd = figure.sd
        if sd is None:
            noise = 0.0 if expected.fractional[cell[0]] else figure.mean
            sd = float(np.sqrt(noise + (ASSUMED_SPREAD * figure.mean) ** 2))
            guessed[expected.items[cell[0]].name] = True
        expected.knots[cell] = (figure.mean + sd * SCORES) / len(period)
        expected.known[cell], expected.own[cell] = True, number
        spread |= len(cell[1]) < len(period)
    if guessed:
        expected.notes.append(Note("forecast.no_sd", items=list(guessed), share=ASSUMED_SPREAD))
    if spread:
        expected.notes.append(Note("forecast.spread_evenly"))
