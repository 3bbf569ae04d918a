"""A day's made, sold and left. Any two give the third:

    others + made − sold = left

where `others` is what was carried over or received, less what was spoiled or used.
"""

from dataclasses import dataclass

TOLERANCE = 1e-6


@dataclass(frozen=True, slots=True)
class Figures:
    """None where a figure is not known."""

    made: float | None = None
    sold: float | None = None
    left: float | None = None


def complete(given: Figures, planned: float | None, others: float | None) -> Figures:
    """The given figures, and those that follow from them. `others` is None if it is not known.

    An accepted plan stands for what was made, unless the other figures show that it cannot be.
    """
    made = planned if given.made is None else given.made
    sold, left = given.sold, given.left
    if others is None:
        return Figures(made, sold, left)
    if sold is not None and left is not None:
        return Figures(max(sold + left - others, 0.0) if given.made is None else made, sold, left)
    if made is None:
        return given
    if sold is not None:
        spare = others + made - sold
        if spare < 0 and given.made is None:
            made -= spare
        return Figures(made, sold, max(spare, 0.0))
    if left is None:
        return Figures(made)
    if others + made - left < -TOLERANCE:  # more is left than there was, so more was made
        return given
    return Figures(made, max(others + made - left, 0.0), left)


def unexplained(figures: Figures, others: float) -> float:
    """What three figures leave unaccounted for; below zero if more went than there was."""
    if figures.made is None or figures.sold is None or figures.left is None:
        return 0.0
    gap = others + figures.made - figures.sold - figures.left
    return gap if abs(gap) > TOLERANCE else 0.0
