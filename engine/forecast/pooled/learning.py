"""Learns, from all series at once, where demand falls around its running level and how widely.

    root(demand) = centre + spread · Z

The centre and the spread are each a small regression, which starts from the priors below so that
a short history still gets a sound answer, corrected by boosted trees as far as those help on days
that they were not trained on. Z's distribution is read from the errors on those days.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from engine.demand import Demand
from engine.forecast.pooled.calibration import dependence, error_shapes, shape_at
from engine.forecast.pooled.features import Rows
from engine.forecast.pooled.trees import fit_trees, run_trees

# Feature → its coefficient before any data, and the doubt about it.
_CENTRE = {
    "one": (0.0, 0.02),
    "zeros": (0.0, 0.2),
    "effect": (0.0, 0.05),
    "weekday_factor": (0.0, 0.05),
    "recent_weekday": (0.2, 0.2),
    **{f"level_{life}": (0.0, 0.1) for life in (1, 3, 7, 21, 90)},
    **{f"far_level_{life}": (0.0, 0.15) for life in (1, 3, 7, 21, 90)},
    **{f"{who}_{move}": (0.0, 0.1) for who in ("shop", "category") for move in ("move", "drift")},
    "own_week": (0.05, 0.07),
    "own_season": (0.05, 0.07),
    "shop_week": (0.15, 0.15),
    "shop_season": (0.1, 0.15),
    "category_week": (0.05, 0.1),
    "category_season": (0.05, 0.1),
    "strong_season": (0.3, 0.2),
    "year_ago": (0.0, 0.05),
    "far_year_ago": (0.1, 0.1),
    "reopening": (0.3, 0.2),
}
SEASONAL = [name for name in _CENTRE if name.endswith(("_week", "season", "year_ago", "reopening"))]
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
    *(name for name in _CENTRE if name != "one" and not name.startswith("far_")),
    *("far", "size", "young", "log_volatility", "unrest", "weekday", "holiday", "special", "promo"),
]
_FOLDS = 3
_FEWEST_FOR_TREES = 1500  # days of one series, over all series


@dataclass(frozen=True, eq=False)
class Learned:
    centre: np.ndarray
    centre_trees: np.ndarray
    spread: np.ndarray
    spread_trees: np.ndarray
    shapes: np.ndarray
    dependence: np.ndarray  # the fields of engine.paths.Dependence

    def seasonal(self, rows: Rows) -> np.ndarray:
        """The log of what earlier years add to each row."""
        return rows.matrix(SEASONAL) @ self.centre[[list(_CENTRE).index(n) for n in SEASONAL]]

    def knots(self, rows: Rows) -> np.ndarray:
        features = rows.matrix(_FOR_TREES)
        centre, unit = _first_guess(rows, self.centre)
        centre = centre + unit * run_trees(self.centre_trees, features)
        spread = _spread(rows, self.spread, centre)
        spread = spread * _stretch(run_trees(self.spread_trees, features))
        return _knots(rows, centre, spread, self.shapes)


def learn(rows: Rows) -> Learned:
    cells = len(np.unique(rows["series"].astype(np.int64) << 16 | rows["target"]))
    # Rows repeat days, and series move together, so they are worth fewer independent ones.
    worth = cells / max(len(rows), 1) / max(len(np.unique(rows["series"])), 1) ** 0.3
    root, features = rows.ruler.root(rows["outcome"]), rows.matrix(_FOR_TREES)
    # Folds are long stretches of time, since days close together give each other away.
    folds = np.searchsorted(np.unique(rows["target"])[1:], rows["target"], "right")
    folds = folds * _FOLDS // (folds.max(initial=0) + 1)

    coefficients = _fit_centre(rows, root, worth)
    centre, unit = _first_guess(rows, coefficients)
    errors = np.clip((root - centre) / unit, -2.5, 2.5)
    centre_trees, corrections = _boost(features, errors, folds, cells, 100)
    centre = centre + unit * corrections

    widths = _fit_spread(rows, np.abs(root - centre), centre, worth)
    spread = _spread(rows, widths, centre)
    sizes = np.minimum(1.25 * np.abs(root - centre) / spread, 5) - 1
    spread_trees, corrections = _boost(features, sizes, folds, cells, 40)
    spread = spread * _stretch(corrections)

    scores = (root - centre) / spread
    shapes = error_shapes(scores, _headroom(rows, centre, spread), cells)
    shapes += _mean_shift(rows, centre, spread, shapes) * cells / (cells + 1000)
    return Learned(
        coefficients, centre_trees, widths, spread_trees, shapes, dependence(rows, scores, cells)
    )


def _knots(rows: Rows, centre: np.ndarray, spread: np.ndarray, shapes: np.ndarray) -> np.ndarray:
    roots = centre[:, None] + spread[:, None] * shape_at(shapes, _headroom(rows, centre, spread))
    return roots * np.abs(roots) - rows["offset"][:, None]


def _mean_shift(rows: Rows, centre: np.ndarray, spread: np.ndarray, shapes: np.ndarray) -> float:
    """The small move in Z that makes the forecasts' means add up to what sold."""
    knots = _knots(rows, centre, spread, shapes)
    means = Demand(knots, np.zeros(len(rows), dtype=bool)).mean
    slope = (2 * np.abs(centre) * spread).sum() + 1e-9
    return float(np.clip((np.maximum(rows["outcome"], 0).sum() - means.sum()) / slope, -0.1, 0.1))


def _mean(rows: Rows, coefficients: np.ndarray) -> np.ndarray:
    return rows["base"] * np.exp(np.clip(rows.matrix(list(_CENTRE)) @ coefficients, -2, 2))


def _first_guess(rows: Rows, coefficients: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The centre before the trees, and the size of a usual error."""
    mean = _mean(rows, coefficients)
    unit = rows.ruler.unit(np.maximum(mean, rows["base"])) * (rows["volatility"] + 0.05)
    return rows.ruler.root(mean), np.hypot(unit, 0.2 * rows["whole"] / rows.ruler.root(mean))


def _spread(rows: Rows, coefficients: np.ndarray, centre: np.ndarray) -> np.ndarray:
    unit = rows.ruler.unit(np.maximum(centre**2 - rows["offset"], 0))
    spread = unit * np.exp(np.clip(rows.matrix(list(_SPREAD)) @ coefficients, -4, 3))
    return np.hypot(spread, 0.14 * rows["whole"] / np.maximum(centre, 0.7))  # the jitter's own


def _stretch(correction: np.ndarray) -> np.ndarray:
    return np.clip(1 + correction, 0.4, 3)


def _headroom(rows: Rows, centre: np.ndarray, spread: np.ndarray) -> np.ndarray:
    """How many spreads the centre is above selling nothing, which decides the shape of Z."""
    return (centre - rows.ruler.root(0.5 * rows["whole"])) / spread


def _fit_centre(rows: Rows, root: np.ndarray, worth: float) -> np.ndarray:
    features, coefficients = rows.matrix(list(_CENTRE)), _priors(_CENTRE)[0]
    unit = _first_guess(rows, coefficients)[1]
    for _ in range(4):
        mean = _mean(rows, coefficients)
        centre = rows.ruler.root(mean)
        errors, slopes = (root - centre) / unit, mean / (2 * centre * unit)
        weights = worth / np.maximum(np.abs(errors) / 1.5, 1)  # Huber's
        coefficients = _step(_CENTRE, coefficients, features * slopes[:, None], errors, weights)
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
    slopes: np.ndarray,
    errors: np.ndarray,
    weights: np.ndarray,
) -> np.ndarray:
    """One Gauss-Newton step of a weighted regression with normal priors."""
    prior, doubt = _priors(priors)
    weighted = slopes.T * weights
    pull = weighted @ errors + (prior - coefficients) / doubt**2
    return coefficients + np.linalg.solve(weighted @ slopes + np.diag(doubt**-2), pull)


def _boost(
    features: np.ndarray, target: np.ndarray, folds: np.ndarray, cells: int, rounds: int
) -> tuple[np.ndarray, np.ndarray]:
    """The folds' trees as one model, and each row's correction from trees that never saw it."""
    unseen = np.zeros(len(target))
    if cells < _FEWEST_FOR_TREES or len(np.unique(folds)) < _FOLDS:
        return np.zeros((0, 1, 5)), unseen
    leaf, trees = max(300, 100 * len(target) // cells), []
    for fold in range(_FOLDS):
        held = folds == fold
        trees.append(fit_trees(features[~held], target[~held], rounds, leaf, fold))
        unseen[held] = run_trees(trees[-1], features[held])
    trust = np.clip(1.5 * (unseen @ target) / max(unseen @ unseen, 1e-9) - 0.35, 0, 1)
    model = np.concatenate(trees)
    model[..., 4] *= trust / _FOLDS
    return model[: len(model) * bool(trust)], trust * unseen
