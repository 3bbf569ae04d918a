"""Fits the linear models."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import optimize, sparse
from sklearn.svm import LinearSVC

from bot.language.free_text.weights import Intents, Linear, scaled

_INTENT_COST = 0.6
_MOST_INTENT_WEIGHTS = 750_000
_MOST_SLOT_WEIGHTS = 120_000


@dataclass(frozen=True)
class Decision:
    """Options, each with its features' keys and values, of which some are right."""

    keys: Sequence[np.ndarray]
    right: Sequence[bool]
    can_pass: bool = True  # taking none scores 0, and is right if no option is
    values: Sequence[np.ndarray] | None = None


def fit_intents(features: Sequence[Sequence[np.ndarray]], labels: Sequence[set[str]]) -> Intents:
    """A support vector machine for each form against the rest, on features seen at least thrice."""
    keys, counts = np.unique(
        np.concatenate([np.unique(np.concatenate(own)) for own in features]), return_counts=True
    )
    keys, counts = keys[counts > 2], counts[counts > 2]
    rarity = (1 + np.log(len(features) / counts)).astype(np.float16)
    rows, values = zip(*(scaled(keys, rarity, own) for own in features), strict=True)
    starts = np.cumsum([0, *map(len, rows)], dtype=np.int32)
    cells = np.concatenate(values), np.concatenate(rows).astype(np.int32), starts
    matrix = sparse.csr_matrix(cells, shape=(len(features), len(keys)))
    matrix.sum_duplicates()
    names = sorted(set().union(*labels))
    machines = [
        LinearSVC(C=_INTENT_COST, tol=0.05, dual=True, random_state=0).fit(
            matrix, [name in own for own in labels]
        )
        for name in names
    ]
    weights = np.column_stack([machine.coef_[0].astype(np.float32) for machine in machines])
    effect = np.abs(weights) * (rarity * counts**0.25).astype(np.float32)[:, None]
    weights[effect < _largest(effect.ravel(), _MOST_INTENT_WEIGHTS)] = 0
    kept = sparse.csr_matrix(weights)
    return Intents(
        np.array(names),
        keys,
        rarity,
        kept.indptr.astype(np.int32),
        kept.indices.astype(np.uint8),
        kept.data.astype(np.float16),
        np.array([machine.intercept_[0] for machine in machines], dtype=np.float32),
    )


def fit_choices(decisions: Sequence[Decision], penalty: float) -> Linear:
    """Makes the right options of each decision as likely as it can, under a softmax."""
    options = [keys for decision in decisions for keys in decision.keys]
    keys, columns, counts = np.unique(
        np.concatenate(options), return_inverse=True, return_counts=True
    )
    given = [values for decision in decisions for values in decision.values or ()]
    values = np.concatenate(given) if given else np.ones(len(columns))
    starts = np.cumsum([0, *map(len, options)])
    matrix = sparse.csr_matrix((values, columns, starts), shape=(len(options), len(keys)))
    keys, matrix = keys[counts > 2], matrix[:, counts > 2]
    group = np.repeat(np.arange(len(decisions)), [len(decision.keys) for decision in decisions])
    right = np.concatenate([decision.right for decision in decisions])
    can_pass = np.array([decision.can_pass for decision in decisions])
    should_pass = np.array([not any(decision.right) for decision in decisions])

    def loss(weights: np.ndarray) -> tuple[float, np.ndarray]:
        odds = np.exp(np.clip(matrix @ weights, -50, 50))
        total = np.bincount(group, odds) + can_pass
        wanted = np.bincount(group, odds * right) + should_pass
        slope = matrix.T @ (odds / total[group] - odds * right / wanted[group])
        cost = np.log(total / wanted).sum() + penalty * (weights @ weights) / 2
        return float(cost), slope + penalty * weights

    found = optimize.minimize(
        loss, np.zeros(len(keys)), jac=True, method="L-BFGS-B", options={"maxiter": 70, "maxcor": 6}
    )
    kept = np.abs(found.x) >= _largest(np.abs(found.x), _MOST_SLOT_WEIGHTS)
    return Linear(keys[kept], found.x[kept].astype(np.float16))


def _largest(values: np.ndarray, count: int) -> float:
    """The least of the `count` largest."""
    return float(np.partition(values, -count)[-count]) if len(values) > count else 0.0
