"""today: the rest of the day for each item, what to bake again, and what will be left."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from engine.demand import Demand
from engine.intraday.day_curve import DayCurve
from engine.intraday.pace import ASSUMED_CURVE, LEARNED_CURVE, Pace, pace_of
from engine.intraday.shelf_advice import ItemShelf, batch_gains, draws_of, markdown_gains
from engine.services.shop.business import Business
from engine.services.shop.day_so_far import AsOf, ItemSoFar, day_so_far
from engine.services.shop.demand_forecast import expect
from engine.services.shop.lean import waste_weight
from engine.services.shop.made_to_order import looks_like_a_drink
from engine.services.shop.prices import economics
from engine.services.shop.products import keeps
from engine.services.shop.second_bake import WantedBatches, second_bake
from engine.services.shop.sourcing import is_bought_in
from engine.services.shop.totals import nothing_to_forecast
from engine.services.shop.usual_day import minute_now, usual_curve
from storage.notes import Note
from storage.preorders import preorders
from storage.tables import Item, Shop

_KEPT_WORTH = 0.8  # of its cost, for one that can be sold tomorrow
_PROBABLY = 0.8
_FEWEST_TO_MARK = 3
_LAST_HOURS, _HALF_HOUR = 180, 30  # minutes
_NOT_OURS = ("forecast.part_day", "menus.")  # notes of the forecast that can wait for a plan
_OLD = 45  # minutes


@dataclass
class ItemToday:
    item: Item
    so_far: ItemSoFar
    is_whole: bool
    forecast: float  # the morning's, for the whole day
    passed: np.ndarray  # its usual curve, at the day's edges
    rest_mean: float  # from now until closing
    rest_q10: float
    rest_q50: float
    rest_q90: float
    make: float = 0.0
    ready: int | None = None  # the minute at which that comes out
    gain: float = 0.0
    leftover: float | None = None  # expected, with `make`, and with no discount
    probably_left: bool = False
    mark_down: int | None = None  # from this minute
    runs_out: int | None = None  # with no more made, at about this minute

    @property
    def has_a_task(self) -> bool:
        return bool(self.make) or self.mark_down is not None


@dataclass
class TodayReport:
    shop: Shop
    now: int  # a minute of the trading day, as are all the times here
    edges: np.ndarray = field(default_factory=lambda: np.zeros(2))
    lines: list[ItemToday] = field(default_factory=list)  # none on a closed day
    notes: list[Note] = field(default_factory=list)
    pace: float = 1.0
    priced: bool = False

    @property
    def is_open(self) -> bool:
        return bool(self.edges[0] <= self.now < self.edges[-1])

    @property
    def times(self) -> list[int]:
        """Of the figures, in order."""
        figures = (x for line in self.lines for x in (line.so_far.sold, line.so_far.on_hand))
        return sorted({figure.minute for figure in figures if figure})

    def usual_by(self, line: ItemToday, minute: float | np.ndarray) -> np.ndarray:
        return np.asarray(line.forecast * np.interp(minute, self.edges, line.passed))


@dataclass(frozen=True, eq=False)
class _Watched:
    line: ItemToday
    shelf: ItemShelf
    edges: np.ndarray
    shares: np.ndarray  # of the demand since the shelf was known; below 0 before then

    def share_by(self, minutes: int | np.ndarray) -> np.ndarray:
        return np.asarray(np.clip(np.interp(minutes, self.edges, self.shares), 0, 1))


def is_in_opening_hours(business: Business, shop: Shop) -> bool:
    curve, _ = usual_curve(business, shop, [])
    is_open = business.opening(shop).is_open(business.today)
    return is_open and curve.opens <= minute_now(business) < curve.closes


def today(business: Business, shop: Shop, named: Sequence[int] = ()) -> TodayReport:
    """Every item has its say in the shop's pace and its claim on the ingredients, whichever are
    `named`."""
    sheet, now = expect(business, shop, [business.today], with_preorders=True), minute_now(business)
    if not sheet.days:
        return TodayReport(shop, now)
    rows = [n for n, item in enumerate(sheet.items) if sheet.known[n, 0] and not item.is_a_stand_in]
    items = [sheet.items[row] for row in rows]
    if not items or (named and not {item.id for item in items} & set(named)):
        raise nothing_to_forecast(business, [sheet], named)
    morning = Demand(sheet.knots[rows, 0], ~sheet.fractional[rows])
    curve, timed_days = usual_curve(business, shop, [item.id for item in items])
    states = day_so_far(business, shop, items)
    with business.db.read() as session:
        booked = preorders(session, shop.id, business.today, business.today)
    ordered = np.array([booked.get((item.id, business.today), 0.0) for item in items])
    pace, owed = _pace(morning, curve, states, ordered, bool(timed_days))

    rest = pace.over(1 - curve.by(now))
    figures = np.column_stack([rest.mean, *map(rest.quantile, (0.1, 0.5, 0.9))]).tolist()
    lines = [
        ItemToday(item, states[n], bool(morning.whole[n]), mean, curve.passed[n], *figures[n])
        for n, (item, mean) in enumerate(zip(items, morning.mean.tolist(), strict=True))
    ]
    report = TodayReport(shop, now, curve.edges, lines, pace=pace.shop)
    if now < curve.opens:
        for state in states:
            state.sold = state.sold or AsOf(0.0, now)
    _advise(business, report, curve, pace, owed)
    report.lines = [line for line in lines if line.item.id in (named or [line.item.id])]
    shown = {line.item.id for line in report.lines}
    if missing := [business.items[n].name for n in named if n not in shown]:
        report.notes.append(Note("today.no_forecast", items=missing))
    if promised := [i.name for i, n in zip(items, ordered, strict=True) if n and i.id in shown]:
        report.notes.append(Note("today.preorders", items=promised))
    report.notes[:0] = _assumptions(business, report, timed_days)
    report.notes += [note for note in sheet.notes if not note.key.startswith(_NOT_OURS)]
    return report


def _pace(
    morning: Demand,
    curve: DayCurve,
    states: Sequence[ItemSoFar],
    ordered: np.ndarray,
    is_learned: bool,
) -> tuple[Pace, np.ndarray]:
    """And the pre-orders still to be collected. Sales above the usual are taken to be those that
    have been."""
    sold = np.array([state.sold.amount if state.sold else np.nan for state in states])
    minutes = [min(s.sold.minute, s.ran_out_at or s.sold.minute) if s.sold else 0 for s in states]
    share = curve.by(minutes)
    collected = np.clip(np.nan_to_num(sold - morning.mean * share).round(), 0, ordered)
    ran_out = np.array([state.is_out and state.ran_out_at is None for state in states])
    doubt = LEARNED_CURVE if is_learned else ASSUMED_CURVE
    return pace_of(morning, sold - collected, share, ran_out, doubt), ordered - collected


def _advise(
    business: Business, report: TodayReport, curve: DayCurve, pace: Pace, owed: np.ndarray
) -> None:
    """For the items whose shelf is known."""
    lines, now = report.lines, report.now
    counts = {n: line.so_far.on_hand for n, line in enumerate(lines) if line.so_far.on_hand}
    if not counts:
        return
    passed = curve.by([counts[n].minute if n in counts else now for n in range(len(lines))])
    draws = draws_of(pace.over(1 - passed))
    money = economics(business, report.shop, [lines[n].item for n in counts])
    report.priced = money.priced

    shelves = {}
    for (n, count), price, cost in zip(counts.items(), money.price, money.cost, strict=True):
        item, stock = lines[n].item, count.amount - owed[n]
        worth = (item.salvage or 0.0) * money.priced
        worth = max(worth, _KEPT_WORTH * cost) if _lasts(business, item) else worth
        shelf = ItemShelf(max(stock, 0), draws[n], lines[n].is_whole, price, cost, worth)
        shares = np.clip((curve.passed[n] - passed[n]) / max(1 - passed[n], 1e-9), None, 1)
        shelves[n] = _Watched(lines[n], replace(shelf, owed=max(-stock, 0)), curve.edges, shares)
    _bake_again(business, report, [*shelves.values()])
    for watched in shelves.values():
        _look_to_closing(business, report, watched)
    if any(line.has_a_task for line in lines):
        report.notes += money.notes


def _bake_again(business: Business, report: TodayReport, shelves: Sequence[_Watched]) -> None:
    wanted = []
    for watched in shelves:
        line, shelf, item = watched.line, watched.shelf, watched.line.item
        if not item.bake_minutes or (ready := report.now + item.bake_minutes) >= report.edges[-1]:
            continue
        batch = item.batch or (1.0 if shelf.whole or line.forecast >= 100 else 0.1)
        most = np.inf if item.max is None else item.max - (line.so_far.made or shelf.stock)
        dislike = (waste_weight(report.shop) - 1) * max(shelf.cost - shelf.left_worth, 0)
        shelf = replace(shelf, left_worth=shelf.left_worth - dislike)
        if len(gains := batch_gains(shelf, float(watched.share_by(ready)), batch, most)):
            wanted.append((line, ready, WantedBatches(item, batch, gains)))
    counts = second_bake(business, report.shop, [own for *_, own in wanted], report.notes)
    for (line, ready, own), count in zip(wanted, counts, strict=True):
        if count:
            line.make, line.ready = round(count * own.batch, 6), ready
            line.gain = float(own.gains[:count].sum())


def _look_to_closing(business: Business, report: TodayReport, watched: _Watched) -> None:
    """When it runs out, or else how many will be left, and whether a discount would pay."""
    line, shelf, now, closes = watched.line, watched.shelf, report.now, report.edges[-1]
    left = shelf.left(line.make, float(watched.share_by(line.ready or now)))
    line.leftover = float(left.mean())
    if shelf.stock < (middle := float(np.median(shelf.demand))) and now < closes:
        minute = np.interp(shelf.stock / middle, watched.shares, watched.edges)
        line.runs_out = now if minute <= now else 10 * math.ceil(minute / 10)
    is_over = np.median(left) >= _FEWEST_TO_MARK and (left > 0).mean() >= _PROBABLY
    line.probably_left = bool(is_over) and not (line.make or _lasts(business, line.item))
    first = _HALF_HOUR * math.ceil(max(now, closes - _LAST_HOURS) / _HALF_HOUR)
    if line.probably_left and len(starts := np.arange(first, closes, _HALF_HOUR)):
        gains = markdown_gains(shelf, watched.share_by(starts))
        if gains.max() >= shelf.price / 4:
            line.mark_down = int(starts[np.argmax(gains)])


def _lasts(business: Business, item: Item) -> bool:
    return keeps(item) or (item.shelf_life is None and is_bought_in(business, item))


def _assumptions(business: Business, report: TodayReport, timed_days: int) -> Iterator[Note]:
    hours, shop = {"opens": report.edges[0], "closes": report.edges[-1]}, report.shop
    if timed_days:
        yield Note("today.curve", days=timed_days, **hours)
    elif shop.opens is None or shop.closes is None:
        yield Note("today.no_times_or_hours", **hours)
    else:
        yield Note("today.no_times", **hours)
    if not report.is_open:
        return
    if report.times and report.now - report.times[-1] > _OLD:
        yield Note("today.old", minute=report.times[-1])
    if names := [line.item.name for line in report.lines if line.so_far.is_oversold]:
        yield Note("today.oversold", items=names, item=names[0])
    baked = [line for line in report.lines if _is_baked(business, line.item)]
    if names := [line.item.name for line in baked if line.so_far.sold and not line.so_far.on_hand]:
        yield Note("today.shelf_unknown", items=names, item=names[0])
    short = (line.item for line in baked if line.runs_out is not None)
    if names := [item.name for item in short if not item.bake_minutes]:
        yield Note("today.no_bake_minutes", items=names, item=names[0])


def _is_baked(business: Business, item: Item) -> bool:
    is_to_order = looks_like_a_drink(item) if item.made_to_order is None else item.made_to_order
    return not is_to_order and not is_bought_in(business, item)
