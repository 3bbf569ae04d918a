"""The pooled model, Prophet, AutoETS and the same weekday, on the same windows.

--tuning scores earlier windows, the only ones that settings may be chosen on.
--alone leaves the peers out.
"""

from collections.abc import Callable

import numpy as np

from benchmarks import peers
from benchmarks.datasets import COUNTRIES, before, whole_history, window_starts
from benchmarks.report import arguments, on_every_core, show
from engine.forecast.history import History

PEERS = {"Prophet": peers.prophet, "AutoETS": peers.autoets, "Same weekday": peers.same_weekday}


def score(forecaster: Callable[[History], peers.Guess], full: History, tuning: bool) -> np.ndarray:
    """Pinball loss, WAPE of the median, bias of the mean, and the share inside q10–q90."""
    histories, actuals = zip(*(before(full, s) for s in window_starts(full, tuning)), strict=True)
    guesses, sold = on_every_core(forecaster, histories), np.hstack(actuals)
    scored = ~np.isnan(sold)
    quantiles = np.concatenate([g.quantiles for g in guesses], axis=2).swapaxes(0, 1)[:, scored]
    mean, sold = np.hstack([guess.mean for guess in guesses])[scored], sold[scored]
    levels, errors = np.array(peers.LEVELS)[:, None], sold - quantiles
    pinball = np.maximum(levels * errors, (levels - 1) * errors).mean(axis=0).sum()
    shares = np.array([pinball, np.abs(errors[2]).sum(), (mean - sold).sum()]) / sold.sum()
    return np.append(shares, ((errors[0] >= 0) & (errors[-1] <= 0)).mean())


def main() -> None:
    given = arguments(__doc__, "tuning", "alone")
    for name in COUNTRIES:
        full = whole_history(given.data, name)
        runs = {} if given.alone else {label: (peer, full) for label, peer in PEERS.items()}
        runs["Shikomi"] = peers.pooled, full
        if (given.data / name / "weather.csv").exists():
            runs["Shikomi, observed weather"] = peers.pooled, whole_history(given.data, name, True)
        scores = {label: score(*run, given.tuning) for label, run in runs.items()}
        first = next(iter(scores.values()))[0]
        show(
            name,
            ["Model", "Pinball", "Relative", "WAPE", "Bias", "In q10–q90"],
            (
                [
                    label,
                    f"{loss:.4f}",
                    f"{loss / first:.3f}",
                    f"{wape:.1%}",
                    f"{bias:+.1%}",
                    f"{held:.1%}",
                ]
                for label, (loss, wape, bias, held) in scores.items()
            ),
        )


if __name__ == "__main__":
    main()
