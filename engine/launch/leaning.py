"""How far a launch forecast leans on its category's median, as past launches say that it should.

Past launches are forecast again, by likeness and by the median. Each mix of the two is weighed by
how well it would have done.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.launch.likeness import Guess, Trials, fit_likeness
from engine.launch.past import Launch

FEW = 12  # launches: under this, the prior has much of the say
_SHARES = np.linspace(0, 1, 21)  # that the median might get
_PRIOR = np.sqrt(_SHARES + 0.025)  # with nothing to go by, it gets about 60%
# Real launches miss by more than the process expects. This is worth so many launches' misses.
_USUAL_WIDENING, _WIDENING_WORTH = 1.2, 10


@dataclass(frozen=True)
class MedianShare:
    share: float  # that the median gets
    peers: int  # the launches that it is the median of


def leaned_guess(new: Launch, past: Sequence[Launch]) -> tuple[Guess, MedianShare]:
    """`past` is in date order."""
    guess, from_others, from_elders = fit_likeness(new, past)
    totals = np.array([launch.total for launch in past])
    categories = np.array([launch.category or "" for launch in past])
    if not new.category or new.category not in categories:
        categories[:] = ""  # it gets the median of all, so that is the one to try

    def peers(category: str | None, known: np.ndarray) -> np.ndarray:
        same = known & (categories == category) & bool(category)
        return totals[same if same.any() else known]

    def misses(trials: Trials) -> np.ndarray:
        """Shares × trials, in logs."""
        medians = np.log(
            [
                np.median(peers(past[n].category, known))
                for n, known in zip(trials.launches, trials.known, strict=True)
            ]
        )
        mixed = trials.log_totals + _SHARES[:, None] * (medians - trials.log_totals)
        return mixed - np.log(totals[trials.launches])

    forward = misses(from_elders)
    weights = _PRIOR * _likelihood(misses(from_others)) * _likelihood(forward)
    weights /= weights.sum()
    own = peers(new.category, np.ones(len(past), dtype=bool))
    share = float(weights @ _SHARES)
    log_total = guess.log_total + share * (np.log(np.median(own)) - guess.log_total)
    sd = guess.sd * _widening(weights @ forward / from_elders.sds)
    return Guess(float(log_total), sd, guess.likeness), MedianShare(share, len(own))


def with_other_launches(stand_in: Guess, launched: Guess) -> tuple[Guess, float]:
    """For a category's first launch, and the share that other categories' launches get.

    They count for less the further they are from its present items: buns say little of cakes.
    """
    gap = launched.log_total - stand_in.log_total
    share = stand_in.sd**2 / (stand_in.sd**2 + launched.sd**2 + gap**2)
    return Guess(stand_in.log_total + share * gap, stand_in.sd, stand_in.likeness), share


def _likelihood(misses: np.ndarray) -> np.ndarray:
    """Of each share, for Laplace errors of unknown size. One flop does not sway those."""
    sums = np.abs(misses).sum(axis=1) + 1e-9
    return (sums.min() / sums) ** misses.shape[1]


def _widening(misses: np.ndarray) -> float:
    """From misses in standard deviations, whose average size should be √(2/π)."""
    seen = np.abs(misses).sum() * np.sqrt(np.pi / 2)
    return float((seen + _USUAL_WIDENING * _WIDENING_WORTH) / (len(misses) + _WIDENING_WORTH))
