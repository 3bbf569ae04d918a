"""A new item's 28-day total, from the launches that it is like.

A Gaussian process on log totals. Two launches are alike by name, category, price and date, and
how much each of those matters is fitted to the business's own launches.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy  # whose parts load when they are first used

from engine.launch.past import DAYS, Launch
from storage.names import tidy

MOST = 400  # launches; the latest
# Shares of the variance before any data: name, category, price trend, price band, date, own.
_PRIOR = np.array([0.3, 0.2, 0.1, 0.05, 0.1, 0.35])
_USUAL_VARIANCE = 0.3
_MEMORY_DAYS = 180
# Of a standard deviation. New items sell a little under their elders, as the paper found too.
_CAUTION = 0.15


@dataclass(frozen=True, eq=False)
class Guess:
    log_total: float
    sd: float
    likeness: np.ndarray  # of each past launch


@dataclass(frozen=True, eq=False)
class Trials:
    """Past launches, each guessed without its own sales. The kernels' shares are not refitted."""

    launches: np.ndarray  # their places among the past launches
    known: np.ndarray  # trials × past launches: those that each was guessed from
    log_totals: np.ndarray
    sds: np.ndarray


def guess_total(new: Launch, past: Sequence[Launch]) -> Guess:
    return _fitted(new, past)[0]


def fit_likeness(new: Launch, past: Sequence[Launch]) -> tuple[Guess, Trials, Trials]:
    """The guess, with trials from all the others and from elders. `past` is in date order."""
    guess, covariance = _fitted(new, past)
    logs = np.log([launch.total for launch in past])
    centre = logs.mean()

    inverse = np.linalg.inv(covariance)
    left_out = logs - inverse @ (logs - centre) / np.diag(inverse)
    others = ~np.eye(len(past), dtype=bool)

    # A row of the Cholesky factor splits a launch into what each earlier one tells of it.
    lower = np.linalg.cholesky(covariance)
    days = np.array([launch.start.toordinal() for launch in past])
    elders = days <= days[:, None] - DAYS
    forward = centre + (lower * elders) @ np.linalg.solve(lower, logs - centre)
    return (
        guess,
        _trials(others, left_out, np.diag(inverse) ** -0.5),
        _trials(elders, forward, np.linalg.norm(lower * ~elders, axis=1)),
    )


def _trials(known: np.ndarray, log_totals: np.ndarray, sds: np.ndarray) -> Trials:
    kept = np.flatnonzero(known.sum(axis=1) >= 2)
    return Trials(kept, known[kept], (log_totals - _CAUTION * sds)[kept], sds[kept])


def _fitted(new: Launch, past: Sequence[Launch]) -> tuple[Guess, np.ndarray]:
    """The guess, and the covariance of the past launches' log totals."""
    logs = np.log([launch.total for launch in past])
    centre, count = logs.mean(), len(past)
    variance = (count * logs.var() + 3 * _USUAL_VARIANCE) / (count + 2)
    kernels = variance * _kernels([*past, _filled_in(new, past)])
    shares = _fit(kernels[:, :count, :count], logs - centre, variance)
    joint = np.tensordot(shares, kernels, 1) + variance  # the centre is itself an estimate
    factor = scipy.linalg.cho_factor(joint[:count, :count])
    weights = scipy.linalg.cho_solve(factor, joint[-1, :count])
    spread = np.sqrt(joint[-1, -1] - weights @ joint[-1, :count])
    likeness = np.tensordot(shares[[0, 1, 3, 4]] + 0.05, kernels[[0, 1, 3, 4], -1, :count], 1)
    guess = Guess(
        float(centre + weights @ (logs - centre) - _CAUTION * spread),
        float(spread),
        likeness / likeness.max(),
    )
    return guess, joint[:count, :count]


def _filled_in(new: Launch, past: Sequence[Launch]) -> Launch:
    """Where names or prices tell categories apart, one that lacks them is still in its own."""
    peers = [launch for launch in past if new.category and launch.category == new.category]
    prices = [launch.price for launch in peers if launch.price]
    labelled = sum((new.category or "") in launch.name for launch in peers) > len(peers) / 2
    name = f"{new.category} {new.name}" if labelled else new.name
    return replace(
        new, name=name, price=new.price or (float(np.median(prices)) if prices else None)
    )


def name_likeness(names: Sequence[str]) -> np.ndarray:
    """Cosines between names, as short runs of characters; rare ones count for more."""
    pieces = [_pieces(name) for name in names]
    counts = Counter(piece for own in pieces for piece in own)
    columns = {piece: n for n, piece in enumerate(counts)}
    vectors = np.zeros((len(names), len(columns)))
    for row, own in enumerate(pieces):
        for piece in own:
            # Many pairs of characters straddle two words. Those are unique, and mean nothing.
            weight = 1 if counts[piece] > 1 or piece.isascii() else 0.3
            vectors[row, columns[piece]] = weight * np.log(1 + len(names) / counts[piece])
    vectors /= np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-9)
    cosines = vectors @ vectors.T
    np.fill_diagonal(cosines, 1)
    return cosines


def _pieces(name: str) -> list[str]:
    found = []
    for word in re.findall(r"[a-z]+|[^\W\da-z_]+", tidy(name).lower()):
        if word.isascii():
            found += [f" {word} "[n : n + 4] for n in range(len(word) - 1)]
        else:
            found += [word[n : n + 2] for n in range(len(word) - 1)] + re.findall(
                "[\u4e00-\u9fff]", word
            )
    return sorted(set(found))


def _kernels(launches: Sequence[Launch]) -> np.ndarray:
    categories = np.array([launch.category or f" {n}" for n, launch in enumerate(launches)])
    prices = np.log([launch.price or np.nan for launch in launches])
    priced, own = ~np.isnan(prices), np.eye(len(launches))
    prices = (
        (prices - prices[priced].mean()) / (prices[priced].std() + 0.05) if priced.any() else prices
    )
    prices = np.nan_to_num(prices)
    days = np.array([launch.start.toordinal() for launch in launches])
    return np.array(
        [
            name_likeness([launch.name for launch in launches]),
            categories[:, None] == categories,
            np.outer(prices, prices) + own * ~priced * priced.any(),
            np.maximum(np.exp(-((prices[:, None] - prices) ** 2)) * np.outer(priced, priced), own),
            np.exp(-np.abs(days[:, None] - days) / _MEMORY_DAYS),
            own,
        ]
    )


def _fit(kernels: np.ndarray, values: np.ndarray, variance: float) -> np.ndarray:
    """The most probable shares, with a log-normal prior around _PRIOR."""

    def loss(moves: np.ndarray) -> tuple[float, np.ndarray]:
        shares = _PRIOR * np.exp(moves)
        factor = scipy.linalg.cho_factor(np.tensordot(shares, kernels, 1) + variance)
        inverse = scipy.linalg.cho_solve(factor, np.eye(len(values)))
        pulls = inverse @ values
        slopes = shares * np.tensordot(kernels, inverse - np.outer(pulls, pulls)) / 2
        return values @ pulls / 2 + np.log(
            np.diag(factor[0])
        ).sum() + moves @ moves / 2, slopes + moves

    found = scipy.optimize.minimize(
        loss, np.zeros(len(_PRIOR)), jac=True, bounds=[(-5, 3)] * len(_PRIOR), tol=1e-4
    )
    return _PRIOR * np.exp(found.x)
