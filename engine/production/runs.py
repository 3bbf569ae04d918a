"""Splits a quantity between delivery runs."""

import numpy as np


def split(quantity: float, shares: np.ndarray, step: float = 1.0) -> np.ndarray:
    """In multiples of `step`, by largest remainders, so that the parts add up."""
    steps = round(quantity / step)
    exact = steps * shares / shares.sum()
    parts = np.floor(exact)
    parts[np.argsort(parts - exact, kind="stable")[: steps - int(parts.sum())]] += 1
    return np.round(parts * step, 9)
