"""Whether a launch ends in month 1, ends in month 2, or lasts, and how much is still to come."""

import itertools
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import softmax

from engine.launch.past import Launch

MONTH, AHEAD = 30, 90
CHECKPOINTS = (14, 21, 31, 45)
FEWEST = 15  # past launches, for a model
_GONE = 28  # days without a sale
_USUAL_RATES = np.array([0.2, 0.25, 0.55])  # the paper's maker ends half within 90 days


def fate(launch: Launch) -> int | None:
    """0, 1 or 2. None while it is too early to say: an item still on sale has not ended."""
    days = np.flatnonzero(launch.sold > 0)
    gaps = np.diff(days, append=len(launch.sold)) > _GONE
    life = days[np.argmax(gaps) if gaps.any() else -1] + 1
    return 2 if life > 2 * MONTH else int(life > MONTH) if gaps.any() else None


def paper_features(launch: Launch, day: int) -> list[float]:
    """P(n) / (P(7)/7 × 100) × 100 and S(n) / S(1), at a few days n up to `day`."""
    shipped, stores = np.nancumsum(launch.sold), np.nan_to_num(launch.stores)
    days = np.linspace(7, day, 4).astype(int)[1:] - 1
    ordering = [stores[n - 2 : n + 1].max() / max(stores[0], 1) for n in days]
    return [*(shipped[days] / (shipped[6] / 7)), *ordering]


def features(launch: Launch, day: int) -> list[float]:
    """The paper's, and how alive the item has been lately."""
    sold = np.nan_to_num(launch.sold[:day])
    idle, week = day - 1 - np.flatnonzero(sold)[-1], sold[-7:]
    fading = [sold[-n:].mean() / sold.mean() for n in (3, 7)]
    return [
        *paper_features(launch, day),
        np.log1p(idle),
        (week > 0).mean(),
        *fading,
        np.log(sold.mean() / launch.reach),
    ]


def base_rates(fates: Sequence[int] | np.ndarray) -> np.ndarray:
    return (np.bincount(np.asarray(fates, dtype=int), minlength=3) + 3 * _USUAL_RATES) / (
        len(fates) + 3
    )


def classifiers() -> dict[str, Callable[[], Any]]:
    from sklearn.ensemble import RandomForestClassifier  # slow to load
    from sklearn.neural_network import MLPClassifier
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import StandardScaler
    from sklearn.tree import DecisionTreeClassifier

    return {
        "tree": lambda: DecisionTreeClassifier(max_depth=2, min_samples_leaf=5, random_state=0),
        "forest": lambda: RandomForestClassifier(60, min_samples_leaf=3, random_state=0),
        "network": lambda: make_pipeline(
            StandardScaler(), MLPClassifier(6, alpha=4, solver="lbfgs", max_iter=80, random_state=0)
        ),
    }


def fitted(name: str, known: np.ndarray, fates: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
    """Features → rows × three chances."""
    with warnings.catch_warnings(action="ignore"):  # the network need not converge fully
        model = classifiers()[name]().fit(known, fates)
    return lambda rows: (
        model.predict_proba(rows)[:, : len(model.classes_)] @ np.eye(3)[model.classes_]
    )


@dataclass(frozen=True, eq=False)
class Judge:
    name: str  # of the model that cross-validation favours, or "rates"
    day: int
    rates: np.ndarray
    predict: Callable[[np.ndarray], np.ndarray] | None = None
    trust: float = 0.0

    def chances(self, launch: Launch) -> np.ndarray:
        chances = self.rates.copy()
        if self.predict:
            chances += self.trust * (
                self.predict(np.array([features(launch, self.day)]))[0] - chances
            )
        if (known := fate(launch)) is not None:
            return np.eye(3)[known]
        chances[0] *= not (launch.sold[MONTH:] > 0).any()
        return chances / chances.sum()


def train(past: Sequence[Launch], day: int) -> Judge:
    """The three models, weighted by cross-validated Brier score, leaning on the base rates."""
    past = [launch for launch in past if fate(launch) is not None and len(launch.sold) >= day]
    fates = np.array([fate(launch) for launch in past], dtype=int)
    rates = base_rates(fates)
    if len(past) < FEWEST or len(set(fates)) < 2 or day < CHECKPOINTS[0]:
        return Judge("rates", day, rates)
    known, folds = (
        np.array([features(launch, day) for launch in past]),
        np.argsort(np.argsort(fates, kind="stable")) % 4,
    )
    unseen = {name: np.zeros((len(past), 3)) for name in classifiers()}
    for name, held in itertools.product(unseen, (folds == fold for fold in range(4))):
        unseen[name][held] = fitted(name, known[~held], fates[~held])(known[held])

    def loss(chances: np.ndarray) -> float:
        return float(((chances - np.eye(3)[fates]) ** 2).sum())

    # With a few dozen launches the winner is partly luck, so close seconds keep a share.
    losses = np.array([loss(chances) for chances in unseen.values()])
    shares = softmax(-losses / 2)
    mixed = np.tensordot(shares, list(unseen.values()), 1)
    trust = min((0.5, 0.7, 0.9), key=lambda trust: loss(rates + trust * (mixed - rates)))
    trust *= len(past) / (len(past) + 20)  # cross-validation flatters a model of few launches
    models = [fitted(name, known, fates) for name in unseen]

    def predict(rows: np.ndarray) -> np.ndarray:
        return np.tensordot(shares, [model(rows) for model in models], 1)

    return Judge(list(unseen)[int(np.argmin(losses))], day, rates, predict, trust)


def still_to_come(launch: Launch, chances: np.ndarray, past: Sequence[Launch]) -> np.ndarray:
    """Draws of what it will sell from now to day 90, or over the next month if that is later."""
    random, age, draws = np.random.default_rng(0), len(launch.sold), 4000
    end = max(AHEAD, age + MONTH)
    fates = random.choice(3, draws, p=chances)
    lives = np.where(
        fates == 2,
        end,
        random.uniform(np.maximum(fates * MONTH, age), np.maximum((fates + 1) * MONTH, age)),
    )
    # How earlier launches' daily rates changed from the same age, while they were on sale.
    changes = [
        np.nan_to_num(rest[: np.flatnonzero(rest > 0)[-1] + 1]).mean() / _rate(other, age)
        for other in past
        if fate(other) is not None
        and ((rest := other.sold[age:end]) > 0).any()
        and _rate(other, age)
    ]
    change = (
        random.choice(changes, draws) if len(changes) >= 8 else random.lognormal(-0.25, 0.35, draws)
    )
    return _rate(launch, age) * (lives - age) * change * random.lognormal(0, 0.1, draws)


def _rate(launch: Launch, age: int) -> float:
    return float(np.nan_to_num(launch.sold[max(age - 14, 0) : age]).mean())
