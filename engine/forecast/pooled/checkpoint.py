"""The model as it stands after the settled days, from which each later day is one more step."""

from dataclasses import dataclass

import numpy as np

from engine.forecast.history import HORIZON, History
from engine.forecast.pooled import drivers
from engine.forecast.pooled.chain import Chain
from engine.forecast.pooled.effects import fit_effects
from engine.forecast.pooled.sellouts import uncensored
from engine.forecast.pooled.smoothing import Arrays, Standing, group_sums
from engine.forecast.pooled.tracks import run_tracks
from engine.forecast.pooled.typos import find_typos

_WEEK = 9  # days that are read back from the last
_SERVES = 8  # days after its last, on which forecasts are made from a checkpoint
_FEAST_MOVES = 45  # days, at most, from one year to another


@dataclass(frozen=True, eq=False)
class Checkpoint:
    effects: Arrays  # as fitted
    standing: Arrays  # the running sums and levels
    days: Arrays  # each has the days as its last axis

    @property
    def past(self) -> int:
        return self.days["typos"].shape[-1]

    def packed(self, history: History, last_day: np.datetime64) -> Arrays:
        """With only those days that a forecast in the week after `last_day` can look up. What
        `feature_rows` reads decides that."""
        packed = {f"effects/{name}": values for name, values in self.effects.items()}
        packed |= {f"standing/{name}": values for name, values in self.standing.items()}
        wanted = _days_looked_up(history, self.days["typos"], last_day)
        for name, values in self.days.items():
            kept = wanted.get(name, wanted.get(name.rpartition("_")[2], wanted["recent"]))
            packed |= {f"kept/{name}": kept, f"days/{name}": values[..., kept]}
        return packed

    @classmethod
    def unpacked(cls, packed: Arrays) -> "Checkpoint":
        parts: dict[str, Arrays] = {"effects": {}, "standing": {}, "days": {}, "kept": {}}
        for key, values in packed.items():
            part, _, name = key.partition("/")
            parts[part][name] = values
        for name, kept in parts.pop("kept").items():
            values = parts["days"][name]
            parts["days"][name] = np.zeros((*values.shape[:-1], len(kept)), values.dtype)
            parts["days"][name][..., kept] = values
        return cls(**parts)


def checkpoint_after(history: History, chain: Chain | None = None) -> Checkpoint:
    """`history` has no days ahead."""
    days, sky = drivers.calendar(history), drivers.climate(history)
    special = (days.name > 0) | (history.event[history.shop] > 0)
    typos = find_typos(history.sold, special | (history.promo > 0))
    sold = np.where(typos, np.float32(np.nan), history.sold).astype(np.float32)
    bounds = sold, history.capped, history.whole
    demand, _ = uncensored(*bounds, np.ones_like(sold), history.weekday)
    effects, factor, surprise = fit_effects(history, demand, special, days, sky, chain)
    demand, drawn = uncensored(*bounds, factor, history.weekday)
    standing, noise = Standing(), effects["noise"]
    if chain is not None:
        standing["chain_weekday"] = chain.weekday
    found = run_tracks(history, slice(None), demand, drawn, factor, special, noise, standing)
    weight = ~np.isnan(sold) / noise[:, None]
    by_shop = np.stack([group_sums(v, history.shop) for v in (weight * surprise, weight)])
    found |= {"typos": typos, "drawn": drawn, "effect": factor, "surprise": surprise}
    return Checkpoint(effects, dict(standing), found | {"shop_surprise": by_shop})


def _days_looked_up(history: History, typos: np.ndarray, last_day: np.datetime64) -> Arrays:
    """By an array's name, or the end of it → a mask over the days."""
    day, year = np.arange(history.past), history.year
    after_the_end = day - (last_day - history.dates[0]).astype(int)

    def in_earlier_years(before: int, after: int) -> np.ndarray:
        return (after_the_end + before) % year <= before + after

    lasts = np.unique(((~np.isnan(history.sold) & ~typos) * day).max(axis=1))
    near_a_last = np.isin(day, lasts[:, None] - np.arange(_WEEK))
    recent = day >= history.past - _WEEK
    years_before = np.isin(day % year, day[near_a_last | recent] % year)
    ahead = _SERVES + HORIZON
    return {
        "recent": recent,
        "typos": np.ones(history.past, dtype=bool),
        **dict.fromkeys(("plain", "shop_each", "shelf_each"), near_a_last | recent),
        "blend": years_before | in_earlier_years(0, _SERVES),
        **dict.fromkeys(("near", "wide"), in_earlier_years(0, ahead)),
        "surprise": in_earlier_years(_FEAST_MOVES, ahead + _FEAST_MOVES),
        **dict.fromkeys(("shop_blend", "shop_near"), np.ones(history.past, dtype=bool)),
    }
