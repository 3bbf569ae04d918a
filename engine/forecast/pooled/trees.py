"""Boosted trees as plain arrays, which can be stored without pickles and run without a refit."""

import numpy as np

_DEPTH, _LEAVES = 5, 10
_BLOCK = 2000


def fit_trees(
    features: np.ndarray, target: np.ndarray, rounds: int, leaf: int, seed: int
) -> np.ndarray:
    """Trees × nodes × (feature, threshold, left, right, value). A leaf leads to itself."""
    from sklearn.ensemble import HistGradientBoostingRegressor  # slow to load

    model = HistGradientBoostingRegressor(
        learning_rate=0.08,
        max_iter=rounds,
        max_leaf_nodes=_LEAVES,
        max_depth=_DEPTH,
        min_samples_leaf=leaf,
        max_features=0.4,
        max_bins=63,
        early_stopping=False,
        random_state=seed,
    ).fit(features, target)
    trees = np.zeros((rounds, 2 * _LEAVES - 1, 5))
    # scikit-learn has no public way to read these trees; a test checks that this one still holds.
    for tree, (predictor,) in zip(trees, model._predictors, strict=True):
        nodes = predictor.nodes
        ends, own = nodes["is_leaf"] == 1, np.arange(len(nodes))
        children = [np.where(ends, own, nodes[side]) for side in ("left", "right")]
        columns = [nodes["feature_idx"], nodes["num_threshold"], *children, nodes["value"]]
        tree[: len(nodes)] = np.column_stack(columns)
    trees[0, :, 4] += target.mean()
    return trees


def run_trees(trees: np.ndarray, features: np.ndarray) -> np.ndarray:
    """The sum of all the trees, for each row."""
    result = np.zeros(len(features))
    if not len(trees):
        return result
    roots = np.arange(len(trees), dtype=np.int32) * trees.shape[1]
    column, threshold, value = (
        trees[..., 0].ravel().astype(np.int32),
        trees[..., 1].ravel(),
        trees[..., 4].ravel(),
    )
    children = (trees[..., 2:4] + roots[:, None, None]).astype(np.int32).ravel()
    for start in range(0, len(features), _BLOCK):
        block = features[start : start + _BLOCK]
        rows, flat = np.arange(len(block), dtype=np.int32)[:, None] * block.shape[1], block.ravel()
        node = np.tile(roots, (len(block), 1))
        for _ in range(_DEPTH):
            node = children.take(
                2 * node + (flat.take(rows + column.take(node)) > threshold.take(node))
            )
        result[start : start + _BLOCK] = value.take(node).sum(axis=1)
    return result
