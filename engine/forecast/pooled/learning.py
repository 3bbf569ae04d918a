"""Learns, from all series at once, where demand falls around its running level and how widely.

    root(demand) = centre + spread · Z

The centre and the spread are each a small regression, which starts from the priors below so that
a short history still gets a sound answer. Z's distribution is read from past errors: from a table
by how near the centre is to zero, and, as history grows, from a forest over all the features.
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace

import numpy as np
from scipy.special import ndtr

from engine.demand import SCORES, Demand
from engine.forecast.pooled.calibration import dependence, error_shapes, shape_at
from engine.forecast.pooled.features import Rows
from engine.forecast.pooled.forest import Forest, forest_quantiles, grow_forest
from engine.forecast.pooled.levels import HALF_LIVES
from engine.forecast.pooled.smoothing import TINY

_LIVES = HALF_LIVES.astype(int)
# Feature → its coefficient before any data, and the doubt about it.
_CENTRE = {
    "one": (0.0, 0.02),
    "zeros": (0.0, 0.2),
    "effect": (0.0, 0.05),
    "weekday_factor": (0.0, 0.05),
    "recent_weekday": (0.2, 0.2),
    **{f"level_{life}": (0.0, 0.1) for life in _LIVES},
    **{f"far_level_{life}": (0.0, 0.15) for life in _LIVES},
    **{
        f"{who}_{move}": (0.0, 0.1)
        for who in ("shop", "category")
        for move in ("move", "drift", "phase")
    },
    **dict.fromkeys(("latest", "lowest", "middle", "highest", "price"), (0.0, 0.08)),
    **{f"own_same_{day}": (0.1, 0.15) for day in ("date", "feast")},
    **{f"shop_same_{day}": (0.08, 0.1) for day in ("date", "feast")},
    "own_same_weekday": (0.15, 0.15),
    "shop_same_weekday": (0.35, 0.2),
    "shop_weekday": (0.1, 0.2),
    "own_week": (0.05, 0.07),
    "own_season": (0.05, 0.07),
    "shop_week": (0.15, 0.15),
    "shop_season": (0.1, 0.15),
    "category_week": (0.05, 0.1),
    "category_season": (0.05, 0.1),
    "strong_season": (0.15, 0.2),
    "strong_week": (0.4, 0.2),
    "feast_week": (0.15, 0.15),
    "year_ago": (0.0, 0.05),
    "far_year_ago": (0.1, 0.1),
    "reopening": (0.6, 0.2),
    **dict.fromkeys(("root_10", "root_45", "day_4", "day_16"), (0.0, 0.15)),
}
SEASONAL = [
    name
    for name in _CENTRE
    if name.endswith(
        ("_week", "season", "year_ago", "reopening", "_date", "_feast", "same_weekday")
    )
]
_SPREAD = {
    "one": (-0.05, 0.2),
    "log_volatility": (0.85, 0.15),
    "unrest": (0.3, 0.2),
    "far": (0.25, 0.15),
    "beyond": (0.25, 0.05),
    "young": (0.8, 0.15),
    "special": (0.25, 0.15),
    "effect_size": (0.3, 0.3),
    "unsettled": (0.3, 0.3),
    "season_size": (0.3, 0.3),
    "zeros": (0.0, 0.3),
}
_FOR_TREES = [
    *(
        name
        for name in _CENTRE
        if name != "one" and not name.startswith(("far_", "own_same", "strong"))
    ),
    *(
        "idle",
        "unsettled",
        "far",
        "size",
        "young",
        "log_volatility",
        "unrest",
        "weekday",
        "holiday",
        "special",
        "promo",
    ),
]
# Counted in days of one series. With few, a forest only learns those particular days by heart.
_FEWEST_FOR_FOREST, _HALF_TRUSTED = 2000, 3000
_CHECKED = 12_000  # rows on which the forest's means are checked
_INNER = slice(3, -3)  # the knots that a forest has enough errors for


@dataclass(frozen=True, eq=False)
class Learned:
    centre: np.ndarray
    spread: np.ndarray
    shapes: np.ndarray
    dependence: np.ndarray  # the fields of engine.paths.Dependence
    trust: np.ndarray  # the forest's share in Z
    shift: np.ndarray  # of Z, so that with the forest too the means add up to what sold
    forest: Forest

    def arrays(self) -> dict[str, np.ndarray]:
        own = {name: value for name, value in vars(self).items() if name != "forest"}
        return own | self.forest

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, np.ndarray]) -> "Learned":
        names = [field.name for field in fields(cls) if field.name != "forest"]
        forest = {name: value for name, value in arrays.items() if name not in names}
        return cls(**{name: arrays[name] for name in names}, forest=forest)

    def seasonal(self, rows: Rows) -> np.ndarray:
        """The log of what earlier years add to each row."""
        return rows.weighted_sum(SEASONAL, self.centre[[list(_CENTRE).index(n) for n in SEASONAL]])

    def knots(self, rows: Rows) -> np.ndarray:
        return _knots(rows, *self.parts(rows))

    def parts(self, rows: Rows) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The centre, the spread, and Z at each knot."""
        centre = rows.ruler.root(_mean(rows, self.centre))
        spread = _spread(rows, self.spread, centre)
        scores = shape_at(self.shapes, _headroom(rows, centre, spread))
        if self.forest:
            features = _for_the_forest(rows, centre, spread)
            found = forest_quantiles(self.forest, features, ndtr(SCORES[_INNER]))
            change = np.pad(found - scores[:, _INNER], ((0, 0), (3, 3)), "edge")
            is_near = rows["beyond"] == 0  # the forest has seen nothing further ahead
            scores += is_near[:, None] * (self.trust * change + self.shift)
        return centre, spread, scores


def learn(rows: Rows) -> Learned:
    cells = len(np.unique(rows["series"].astype(np.int64) << 16 | rows["target"]))
    # Rows repeat days, and series move together, so they are worth fewer independent ones.
    worth = cells / max(len(rows), 1) / max(len(np.unique(rows["series"])), 1) ** 0.3
    root = rows.ruler.root(rows["outcome"])
    coefficients = _fit_centre(rows, root, worth)
    centre = rows.ruler.root(_mean(rows, coefficients))
    widths = _fit_spread(rows, np.abs(root - centre), centre, worth)
    spread = _spread(rows, widths, centre)
    # A dead item's return is an error of any size, and must not swell every other item's mean.
    scores, headroom = np.clip((root - centre) / spread, -6, 6), _headroom(rows, centre, spread)
    shapes = error_shapes(scores, headroom, cells)
    shapes += _mean_shift(rows, centre, spread, shape_at(shapes, headroom)) * cells / (cells + 1000)
    forest = {}
    if cells >= _FEWEST_FOR_FOREST:
        forest = grow_forest(
            _for_the_forest(rows, centre, spread), scores, np.sqrt(centre * spread)
        )
    trust = np.array(cells**2 / (cells**2 + _HALF_TRUSTED**2))
    together = dependence(rows, scores, cells)
    learned = Learned(coefficients, widths, shapes, together, trust, np.array(0.0), forest)
    if not forest:
        return learned
    some = Rows(
        {name: values[:: -(-len(rows) // _CHECKED)] for name, values in rows.columns.items()}
    )
    return replace(learned, shift=np.array(_mean_shift(some, *learned.parts(some))))


def _for_the_forest(rows: Rows, centre: np.ndarray, spread: np.ndarray) -> np.ndarray:
    found = _headroom(rows, centre, spread), np.log(centre**2 / (rows["base"] + rows["offset"]))
    columns = np.array([*(rows[name] for name in _FOR_TREES), *found], dtype=np.float32)
    return np.ascontiguousarray(columns.T)


def _knots(rows: Rows, centre: np.ndarray, spread: np.ndarray, scores: np.ndarray) -> np.ndarray:
    roots = centre[:, None] + spread[:, None] * scores
    return roots * np.abs(roots) - rows["offset"][:, None]


def _mean_shift(rows: Rows, centre: np.ndarray, spread: np.ndarray, scores: np.ndarray) -> float:
    """The small move in Z that makes the forecasts' means add up to what sold."""
    knots = _knots(rows, centre, spread, scores)
    means = Demand(knots, (rows["whole"] > 0) & (centre < 3)).mean
    sold = np.where(rows["whole"], rows["outcome"].round(), rows["outcome"])
    slope = (2 * np.abs(centre) * spread).sum() + 1e-9
    return float(np.clip((sold.sum() - means.sum()) / slope, -0.1, 0.1))


def _mean(rows: Rows, coefficients: np.ndarray) -> np.ndarray:
    return rows["base"] * np.exp(np.clip(rows.weighted_sum(list(_CENTRE), coefficients), -2, 2))


def _usual_error(rows: Rows, mean: np.ndarray) -> np.ndarray:
    unit = rows.ruler.unit(np.maximum(mean, rows["base"])) * (rows["volatility"] + 0.05)
    return np.hypot(unit, 0.2 * rows["whole"] / rows.ruler.root(mean))


def _spread(rows: Rows, coefficients: np.ndarray, centre: np.ndarray) -> np.ndarray:
    unit = rows.ruler.unit(np.maximum(centre**2 - rows["offset"], 0))
    spread = unit * np.exp(np.clip(rows.weighted_sum(list(_SPREAD), coefficients), -4, 3))
    return np.hypot(spread, 0.14 * rows["whole"] / np.maximum(centre, 0.7))  # the jitter's own


def _headroom(rows: Rows, centre: np.ndarray, spread: np.ndarray) -> np.ndarray:
    """How many spreads the centre is above selling nothing, which decides the shape of Z."""
    return (centre - rows.ruler.root(0.5 * rows["whole"])) / spread


def _fit_centre(rows: Rows, root: np.ndarray, worth: float) -> np.ndarray:
    features, coefficients = rows.matrix(list(_CENTRE)), _priors(_CENTRE)[0]
    unit = _usual_error(rows, _mean(rows, coefficients))
    for _ in range(4):
        mean = _mean(rows, coefficients)
        centre = rows.ruler.root(mean)
        errors, slopes = (root - centre) / unit, np.maximum(mean, TINY) / (2 * centre * unit)
        weights = worth / np.maximum(np.abs(errors) / 1.5, 1)  # Huber's
        coefficients = _step(_CENTRE, coefficients, features, errors / slopes, weights * slopes**2)
    return coefficients


def _fit_spread(rows: Rows, misses: np.ndarray, centre: np.ndarray, worth: float) -> np.ndarray:
    features, coefficients = rows.matrix(list(_SPREAD)), _priors(_SPREAD)[0]
    for _ in range(5):
        errors = np.minimum(1.25 * misses / _spread(rows, coefficients, centre), 5) - 1
        coefficients = _step(_SPREAD, coefficients, features, errors, np.full(len(rows), worth))
    return coefficients


def _priors(priors: Mapping[str, tuple[float, float]]) -> np.ndarray:
    return np.array(list(priors.values())).T


def _step(
    priors: Mapping[str, tuple[float, float]],
    coefficients: np.ndarray,
    features: np.ndarray,
    errors: np.ndarray,
    weights: np.ndarray,
) -> np.ndarray:
    """One Gauss-Newton step of a weighted regression with normal priors."""
    prior, doubt = _priors(priors)
    weighted = features.T * np.sqrt(weights).astype(np.float32)
    pull = (
        weighted @ (np.sqrt(weights) * errors).astype(np.float32)
        + (prior - coefficients) / doubt**2
    )
    return coefficients + np.linalg.solve(weighted @ weighted.T + np.diag(doubt**-2), pull)
