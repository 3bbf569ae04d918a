"""Everything that the pooled model reads from a history, for any day to forecast from."""

from dataclasses import dataclass

import numpy as np

from engine.forecast.history import History
from engine.forecast.pooled import drivers
from engine.forecast.pooled.chain import Chain
from engine.forecast.pooled.checkpoint import Checkpoint
from engine.forecast.pooled.effects import Effects, effects_from
from engine.forecast.pooled.levels import Ruler
from engine.forecast.pooled.sellouts import uncensored
from engine.forecast.pooled.smoothing import Arrays, Standing
from engine.forecast.pooled.tracks import STEADY, run_tracks
from engine.forecast.pooled.typos import find_typos

_CONTEXT = 119  # settled days, against which a later day's slips and sell-outs are judged
SEASONS = ("blend", "near", "wide")


@dataclass(frozen=True, eq=False)
class Track:
    """Some series, with weekdays and drivers taken out. The arrays are … × series × days."""

    ruler: Ruler
    each: np.ndarray  # the level at each of HALF_LIVES
    blend: np.ndarray  # weighted towards the half-lives that have forecast this series best
    volatility: np.ndarray  # recent and long-run, in the ruler's units
    zeros: np.ndarray  # the recent share of days that sold nothing
    near: np.ndarray  # the mean of the week around; read only a year later
    wide: np.ndarray  # and of the month around


@dataclass(frozen=True, eq=False)
class Signals:
    history: History
    calendar: drivers.Calendar
    climate: drivers.Climate
    effects: Effects
    effect: np.ndarray  # series × dates → the factor of all the drivers
    surprise: np.ndarray  # series × past → the relative error that they leave, 0 where unknown
    typos: np.ndarray
    plain: np.ndarray  # series × past: demand, with weekdays and drivers taken out
    drawn: np.ndarray  # series × past: sales, with a draw of demand on sold-out days
    weekday: np.ndarray  # series × past → the factor for that day's weekday, as known then
    recent_weekday: np.ndarray
    shop_weekday: np.ndarray  # shops × past → log of the recent factor over the usual one
    seen: np.ndarray  # series × past → how many days have had a figure
    last_seen: np.ndarray  # series × past → the latest such day
    price: np.ndarray  # series × dates → its move
    last_sale: np.ndarray
    shop_surprise: np.ndarray  # shops × past → the mean of the surprise
    own: Track
    shops: Track
    shelves: Track  # a category in one shop; but for earlier years, in the chain
    # Means of square roots, which one large party moves less: of all days at two half-lives, and of
    # each day's own weekday at two.
    steady: dict[str, np.ndarray]


def read_signals(history: History, checkpoint: Checkpoint, chain: Chain | None = None) -> Signals:
    """The `checkpoint` is of the history's first days. The rest are stepped through from there."""
    past, settled = history.past, checkpoint.past
    calendar, sky = drivers.calendar(history), drivers.climate(history)
    price = drivers.price_moves(history)
    start = max(settled - _CONTEXT, 0)
    effects = effects_from(checkpoint.effects, history, calendar, sky, price, start, settled)
    standing, later = Standing(checkpoint.standing), {}
    if past > settled:
        later = _step(history, calendar, effects, checkpoint, start, standing)
    later["effect"] = effects.factor[:, settled - start :]
    days = {
        name: _continued(values, later.get(name), past) for name, values in checkpoint.days.items()
    }
    sold = np.where(days["typos"], np.float32(np.nan), history.sold)
    known, position = ~np.isnan(sold), np.arange(past, dtype=np.int16)
    sums, weights = days["shop_surprise"]
    overall = days["shop_surprise"].sum(axis=1)
    if chain is not None:
        overall += chain.on(history.dates[:past], chain.surprise.sum(axis=1))
        days |= _seasons_of_the_chain(history, days, chain)

    def track(name: str, whole: np.ndarray | None = None) -> Track:
        offset = standing[f"{name}_offset"]
        ruler = Ruler(offset, np.zeros(len(offset), dtype=bool) if whole is None else whole)
        parts = ("each", "blend", "volatility", "zeros", "near", "wide")
        return Track(ruler, *(days[f"{name}_{part}"] for part in parts))

    as_they_are = ("effect", "surprise", "typos", "plain", "drawn", "weekday", "recent_weekday")
    return Signals(
        history=history,
        calendar=calendar,
        climate=sky,
        effects=effects,
        shop_weekday=days["shop_weekday"],
        seen=np.cumsum(known, axis=1, dtype=np.int16),
        last_seen=np.maximum.accumulate(known * position, axis=1),
        price=price,
        last_sale=np.maximum.accumulate((sold > 0) * position, axis=1),
        shop_surprise=(sums + 0.3 * overall[0]) / (weights + 0.3 * overall[1] + 10),
        own=track("own", history.whole),
        shops=track("shop"),
        shelves=track("shelf"),
        steady={name: days[name] for name in STEADY},
        **{name: days[name] for name in as_they_are},
    )


def _step(
    history: History,
    calendar: drivers.Calendar,
    effects: Effects,
    checkpoint: Checkpoint,
    start: int,
    standing: Standing,
) -> Arrays:
    context, new = slice(start, history.past), slice(checkpoint.past - start, None)
    special = (calendar.name[context] > 0) | (history.event[history.shop, context] > 0)
    typos = find_typos(history.sold[:, context], special | (history.promo[:, context] > 0))
    sold = np.where(typos, np.float32(np.nan), history.sold[:, context]).astype(np.float32)
    factor, capped = effects.factor[:, : sold.shape[1]], history.capped[:, context]
    capped = capped & capped[:, new].any(axis=1, keepdims=True)
    demand, drawn = uncensored(sold, capped, history.whole, factor, history.weekday[context])
    days, noise = slice(checkpoint.past, history.past), checkpoint.effects["noise"]
    figures = demand[:, new], drawn[:, new], factor[:, new], special[:, new]
    return run_tracks(history, days, *figures, noise, standing) | {"typos": typos[:, new]}


def _continued(values: np.ndarray, later: np.ndarray | None, past: int) -> np.ndarray:
    """What is read only a year on is not worked out for the later days."""
    if later is None:
        later = np.zeros((*values.shape[:-1], past - values.shape[-1]), values.dtype)
    return np.concatenate([values, later], axis=-1) if later.size else values


def _seasons_of_the_chain(history: History, days: Arrays, chain: Chain) -> Arrays:
    category = history.category[np.unique(history.shelf, return_index=True)[1]]
    rows = np.searchsorted(chain.categories, category).clip(max=len(chain.categories) - 1)
    seasons = chain.on(history.dates[: history.past], chain.seasons[:, rows])
    is_known = (chain.categories[rows] == category)[:, None] & (seasons[0] > 0)
    return {
        f"shelf_{name}": np.where(is_known, values, days[f"shelf_{name}"])
        for name, values in zip(SEASONS, seasons, strict=True)
    }
