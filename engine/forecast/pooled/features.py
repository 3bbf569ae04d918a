"""A row of features for each forecast: one series, from one day, for a later day."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.forecast.history import HORIZON
from engine.forecast.pooled.levels import HALF_LIVES, Ruler
from engine.forecast.pooled.signals import Signals, Track


@dataclass(frozen=True, eq=False)
class Rows:
    columns: dict[str, np.ndarray]

    def __getitem__(self, name: str) -> np.ndarray:
        return self.columns[name]

    def __len__(self) -> int:
        return len(self["base"])

    @classmethod
    def joined(cls, parts: Sequence["Rows"]) -> "Rows":
        return cls({name: np.concatenate([p[name] for p in parts]) for name in parts[0].columns})

    @property
    def ruler(self) -> Ruler:
        return Ruler(self["offset"], self["whole"])

    def weighted_sum(self, names: Sequence[str], weights: np.ndarray) -> np.ndarray:
        total = np.zeros(len(self), dtype=np.float32)
        for name, weight in zip(names, weights.tolist(), strict=True):
            total += weight * self[name]
        return total.astype(float)

    def matrix(self, names: Sequence[str]) -> np.ndarray:
        return np.array([self[name] for name in names]).T  # far quicker than by column


def feature_rows(
    signals: Signals, series: np.ndarray, origin: np.ndarray, target: np.ndarray
) -> Rows:
    """`origin` is the last day seen and `target` the day to forecast, as positions in the dates."""
    history, own = signals.history, signals.own
    when = ((history.dates - history.dates[0]).astype(int) // history.step)[target]
    last = signals.last_seen[series, origin].astype(int)
    ahead = np.maximum(when - last, 1)
    far = np.log(np.minimum(ahead, HORIZON)) / np.log(HORIZON)
    same_weekday = np.minimum(when, origin - (origin - when) % history.cycle).clip(-1)
    weekday = np.where(same_weekday >= 0, signals.weekday[series, same_weekday], 1.0)
    level, offset = own.blend[series, origin], own.ruler.offset[series]
    effect = signals.effect[series, target]

    def against_level(values: np.ndarray) -> np.ndarray:
        return np.clip(np.nan_to_num(np.log((values + offset) / (level + offset))), -2.5, 2.5)

    found = {
        "base": level * weekday * effect,
        "level": level,
        "offset": offset,
        "whole": history.whole[series],
        "one": np.ones(len(series)),
        "far": far,
        "beyond": np.log(np.maximum(ahead / HORIZON, 1)),
        "size": np.log1p(level * weekday * effect / offset),
        "young": 1 / np.sqrt(np.maximum(signals.seen[series, origin], 1)),
        "zeros": own.zeros[series, origin],
        "volatility": own.volatility[1, series, origin],
        "weekday": history.weekday[target],
        "weekday_factor": np.log(weekday),
        "effect": np.log(effect),
        "holiday": signals.calendar.holiday[target] * 2 + signals.calendar.eve[target],
        "special": (signals.calendar.name[target] > 0)
        | (history.event[history.shop[series], target] > 0),
        "promo": history.promo[series, target],
    }
    found["effect_size"] = np.abs(found["effect"])
    found["log_volatility"] = np.log(found["volatility"] + 0.05)
    found["unrest"] = np.log(own.volatility[0, series, origin] + 0.05) - found["log_volatility"]
    recent = signals.recent_weekday[series, same_weekday]
    found["recent_weekday"] = np.where(same_weekday >= 0, np.log(recent / weekday), 0.0)
    found["shop_weekday"] = signals.shop_weekday[history.shop[series], same_weekday] * (
        same_weekday >= 0
    )
    for number, life in enumerate(HALF_LIVES.astype(int)):
        found[f"level_{life}"] = against_level(own.each[number, series, origin])
        found[f"far_level_{life}"] = found[f"level_{life}"] * (far - 0.4)
    for name, means in signals.steady.items():
        if name.startswith("day"):
            found[name] = against_level(means[series, same_weekday] / weekday) * (same_weekday >= 0)
        else:
            found[name] = against_level(means[series, origin])
    found["unsettled"] = np.abs(found["level_3"] - found["level_21"])
    for name, track, rows, now in (
        ("own", own, series, origin),  # its levels have stood still since `last`
        ("shop", signals.shops, history.shop[series], last),
        ("category", signals.shelves, history.shelf[series], last),
    ):
        moves = _moves(track, rows, now, last, when, history.year)
        found |= {f"{name}_{move}": values for move, values in moves.items()}
    found |= _last_years_surprises(signals, series, origin, target, when)
    latest = signals.plain[series, np.maximum(last - np.arange(7)[:, None], 0)]
    latest = np.where(np.isnan(latest), level, latest)
    ranked = np.sort(latest[1:], axis=0)
    picks = {
        "latest": latest[0],
        "lowest": ranked[0],
        "middle": ranked[2:4].mean(axis=0),
        "highest": ranked[-1],
    }
    found |= {name: against_level(values) for name, values in picks.items()}
    found["price"] = signals.price[series, last]
    found["idle"] = np.log1p(last - signals.last_sale[series, last])
    found["year_ago"] = against_level(_years_ago(own.wide, series, when, last, history.year))
    found["far_year_ago"] = found["year_ago"] * far
    found["reopening"] = found["year_ago"] * (ahead * history.step > HORIZON)
    for name in (
        f"{who}_{move}" for who in ("own", "shop", "category") for move in ("week", "season")
    ):
        found[name] = found[name] * (found["reopening"] == 0)  # or the season would count twice
    swing = found["shop_season"]
    found["strong_season"] = _beyond(swing, 0.15)
    found["strong_week"] = _beyond(found["shop_week"], 0.25)
    found["feast_week"] = _move_by_feast(signals, series, last, target, found["shop_week"])
    found["season_size"] = np.abs(swing)
    return Rows({name: values.astype(np.float32) for name, values in found.items()})


def _last_years_surprises(
    signals: Signals, series: np.ndarray, origin: np.ndarray, target: np.ndarray, when: np.ndarray
) -> dict[str, np.ndarray]:
    """What earlier years show that no driver explains: a local holiday, December's Saturdays."""
    history, found = signals.history, {}
    weeks = np.arange(-2, 3) * history.cycle
    for name, then, imagined in (
        ("same_date", signals.calendar.same_date[:, target], 0.5),
        ("same_feast", signals.calendar.same_feast[:, target], 0.5),
        (
            "same_weekday",
            when + np.concatenate([weeks - n * history.year for n in (1, 2)])[:, None],
            3,
        ),
    ):
        usable = (then >= 0) & (then <= origin)
        usable &= (signals.calendar.name[then * usable] == 0) & (signals.calendar.name[target] == 0)
        own, shop = (
            (values[rows, then * usable] * usable).sum(axis=0) / (usable.sum(axis=0) + imagined)
            for values, rows in (
                (signals.surprise, series),
                (signals.shop_surprise, history.shop[series]),
            )
        )
        found[f"shop_{name}"] = shop
        found[f"own_{name}"] = own if name == "same_weekday" else own * (np.abs(shop) > 0.2)
    return found


def _move_by_feast(
    signals: Signals, series: np.ndarray, last: np.ndarray, target: np.ndarray, by_date: np.ndarray
) -> np.ndarray:
    """How the shop's move differs when earlier years are lined up by a feast that moves."""
    shops, shop = signals.shops, signals.history.shop[series]
    start, end = (signals.calendar.same_feast[:2, day] for day in (last, target))
    move = np.log((shops.near[shop, end] + 0.03) / (shops.blend[shop, start] + 0.03))
    usable = (start >= 3) & (end >= 0) & (end < last - 30) & ~np.isnan(move)
    return np.where(usable, move.clip(-1.5, 1.5) - by_date, 0).sum(axis=0) / np.maximum(
        usable.sum(axis=0), 1
    )


def _beyond(values: np.ndarray, threshold: float) -> np.ndarray:
    """Large moves are more often real than small ones, so they get a coefficient of their own."""
    return np.sign(values) * np.maximum(np.abs(values) - threshold, 0)


def _years_ago(
    values: np.ndarray, rows: np.ndarray, when: np.ndarray, last: np.ndarray, year: int
) -> np.ndarray:
    """The value on the same day of the latest year that has been seen; NaN if there is none."""
    then = when - year * np.maximum(-((last - when - year // 12) // year), 1)
    return np.where(then >= 0, values[rows, np.maximum(then, 0)], np.nan)


def _moves(
    track: Track, rows: np.ndarray, now: np.ndarray, last: np.ndarray, when: np.ndarray, year: int
) -> dict[str, np.ndarray]:
    """The recent move, and the move between the same two dates in earlier years."""
    offset, each = track.ruler.offset[rows], track.each

    def change(new: np.ndarray, old: np.ndarray) -> np.ndarray:
        return np.clip(np.log((new + offset) / (old + offset)), -1.5, 1.5)

    moves = {"move": change(each[0, rows, now], each[2, rows, now])}
    moves["drift"] = change(each[2, rows, now], each[3, rows, now])
    moves["phase"] = change(each[3, rows, now], each[4, rows, now])
    for name, smooth in (("week", track.near), ("season", track.wide)):
        total, count = np.zeros((2, len(rows)))
        for years, weight in ((1, 1.0), (2, 0.7), (3, 0.5)):
            start, end = last - years * year, when - years * year
            before = track.blend[rows, np.maximum(start, 0)]
            move = change(smooth[rows, np.clip(end, 0, last)], before)
            usable = (start >= 3) & (end <= last - year // 12) & (before > 0) & ~np.isnan(move)
            total += weight * np.where(usable, move, 0)
            count += weight * usable
        moves[name] = total / np.maximum(count, 1)
    return moves
