"""A quantile regression forest: the errors of past forecasts that were like this one.

It is held as plain arrays, so it can be stored without pickles and run without scikit-learn.
"""

import numpy as np
from scipy.sparse import csr_array
from scipy.special import ndtr

_TREES, _DEPTH, _LEAF = 30, 18, 30
_STEPS = ndtr(np.linspace(-3, 3, 49))  # of all errors; where each leaf's distribution is read
_BLOCK = 4000
Forest = dict[str, np.ndarray]


def grow_forest(features: np.ndarray, errors: np.ndarray, weights: np.ndarray) -> Forest:
    from sklearn.ensemble import ExtraTreesRegressor  # slow to load

    # Splitting on which quantiles an error exceeds finds changes of shape as well as of level.
    exceeds = errors[:, None] > np.quantile(errors, [0.1, 0.3, 0.5, 0.7, 0.9])
    model = ExtraTreesRegressor(
        _TREES,
        max_depth=_DEPTH,
        min_samples_leaf=_LEAF,
        max_features=0.4,
        bootstrap=True,
        max_samples=0.35,
        n_jobs=-1,
        random_state=0,
    ).fit(features, exceeds.astype(float), sample_weight=weights / weights.mean())
    trees = [estimator.tree_ for estimator in model.estimators_]
    sizes = np.array([tree.node_count for tree in trees])
    roots = np.cumsum(sizes) - sizes
    children = np.concatenate([np.column_stack([t.children_left, t.children_right]) for t in trees])
    is_leaf = children[:, 0] < 0
    children = np.where(
        is_leaf[:, None],
        np.arange(len(children))[:, None],
        children + np.repeat(roots, sizes)[:, None],
    )
    leaf, edges = np.cumsum(is_leaf) - 1, np.quantile(errors, _STEPS)
    cells = (
        leaf[model.apply(features) + roots] * (len(edges) + 1)
        + np.searchsorted(edges, errors)[:, None]
    )
    counts = np.bincount(cells.ravel(), minlength=is_leaf.sum() * (len(edges) + 1))
    below = counts.reshape(-1, len(edges) + 1).cumsum(axis=1)
    return {
        "roots": roots.astype(np.int32),
        "children": children.astype(np.int32).ravel(),
        "feature": np.concatenate([tree.feature for tree in trees]).clip(0).astype(np.int32),
        "threshold": np.concatenate([tree.threshold for tree in trees]).astype(np.float32),
        "leaf": leaf.astype(np.int32),
        "edges": edges,
        "below": (below[:, :-1] / below[:, -1:]).astype(np.float16),
    }


def forest_quantiles(forest: Forest, features: np.ndarray, levels: np.ndarray) -> np.ndarray:
    """Rows × levels."""
    below, edges = forest["below"].astype(np.float32), forest["edges"]
    found = np.empty((len(features), len(levels)))
    for start in range(0, len(features), _BLOCK):
        leaves = _leaves(forest, features[start : start + _BLOCK])
        shares = np.full(leaves.size, 1 / _TREES, dtype=np.float32)
        starts = np.arange(len(leaves) + 1) * _TREES
        chance = csr_array((shares, leaves.ravel(), starts), (len(leaves), len(below))) @ below
        step = (chance[:, None, :] < levels[:, None]).sum(axis=2).clip(1, len(edges) - 1)
        low, high = (np.take_along_axis(chance, at, axis=1) for at in (step - 1, step))
        part = np.clip((levels - low) / np.maximum(high - low, 1e-9), 0, 1)
        found[start : start + _BLOCK] = edges[step - 1] + part * (edges[step] - edges[step - 1])
    return found


def _leaves(forest: Forest, features: np.ndarray) -> np.ndarray:
    """Rows × trees. A leaf leads to itself, so every row can take the same number of steps."""
    flat, node = features.ravel(), np.tile(forest["roots"], (len(features), 1))
    rows = np.arange(len(features), dtype=np.int32)[:, None] * features.shape[1]
    for _ in range(_DEPTH):
        right = flat.take(rows + forest["feature"].take(node)) > forest["threshold"].take(node)
        node = forest["children"].take(2 * node + right)
    return forest["leaf"].take(node)
