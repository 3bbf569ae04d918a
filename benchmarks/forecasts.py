"""Shikomi's `forecast`, Prophet, AutoETS and the same weekday, on the same windows.

--tuning scores earlier windows, the only ones that settings may be chosen on.
--alone leaves out the peers and the weather.
"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from benchmarks import peers
from benchmarks.datasets import (
    COUNTRIES,
    WINDOW,
    DataSet,
    as_grid,
    fed_shop,
    read_set,
    window_starts,
)
from benchmarks.peers import LEVELS, Guess, Past
from benchmarks.report import arguments, show

SETS = [name for name in COUNTRIES if name != "cafe_receipts"]
PEERS = {"Prophet": peers.prophet, "AutoETS": peers.autoets, "Same weekday": peers.same_weekday}


def before(data: DataSet, start: int) -> Past:
    dates = data.sold.columns[: start + WINDOW].to_numpy(dtype=str).astype("datetime64[D]")
    return Past(data.sold.to_numpy()[:, :start], dates, data.country)


def by_a_peer(peer: Callable[[Past], Guess], data: DataSet, starts: Sequence[int]) -> list[Guess]:
    return [peer(before(data, start)) for start in starts]


def by_shikomi(data: DataSet, starts: Sequence[int], weather: bool = False) -> list[Guess]:
    guesses = []
    with fed_shop(data) as shop:
        for start in starts:
            rows, window = (
                shop.week_ahead(start, weather),
                data.sold.iloc[:, start : start + WINDOW],
            )
            quantiles = [as_grid(rows, f"q{round(100 * level)}", window) for level in LEVELS]
            guesses.append(Guess(np.stack(quantiles, axis=1), as_grid(rows, "mean", window)))
    return guesses


def score(guesses: Sequence[Guess], data: DataSet, starts: Sequence[int]) -> np.ndarray:
    """Pinball loss, WAPE of the median, bias of the mean, and the share inside q10–q90."""
    sold = np.hstack([data.sold.to_numpy()[:, start : start + WINDOW] for start in starts])
    scored = ~np.isnan(sold)
    quantiles = np.concatenate([g.quantiles for g in guesses], axis=2).swapaxes(0, 1)[:, scored]
    mean, sold = np.hstack([guess.mean for guess in guesses])[scored], sold[scored]
    levels, errors = np.array(LEVELS)[:, None], sold - quantiles
    pinball = np.maximum(levels * errors, (levels - 1) * errors).mean(axis=0).sum()
    shares = np.array([pinball, np.abs(errors[2]).sum(), (mean - sold).sum()]) / sold.sum()
    return np.append(shares, ((errors[0] >= 0) & (errors[-1] <= 0)).mean())


def main() -> None:
    given = arguments(__doc__, "tuning", "alone")
    for name in SETS:
        data = read_set(given.data, name)
        starts = window_starts(data, given.tuning)
        runs = {} if given.alone else {label: partial(by_a_peer, p) for label, p in PEERS.items()}
        runs["Shikomi"] = partial(by_shikomi)
        if data.weather is not None and not given.alone:
            runs["Shikomi, observed weather"] = partial(by_shikomi, weather=True)
        scores = {label: score(run(data, starts), data, starts) for label, run in runs.items()}
        first = next(iter(scores.values()))[0]
        rows = (
            [
                label,
                f"{loss:.4f}",
                f"{loss / first:.3f}",
                f"{wape:.1%}",
                f"{bias:+.1%}",
                f"{held:.1%}",
            ]
            for label, (loss, wape, bias, held) in scores.items()
        )
        show(name, ["Model", "Pinball", "Relative", "WAPE", "Bias", "In q10–q90"], rows)


if __name__ == "__main__":
    main()
