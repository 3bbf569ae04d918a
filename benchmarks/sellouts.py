"""Caps the restaurant's real demand at its trailing same-weekday mean, as if that were made."""

from dataclasses import replace

import numpy as np

from benchmarks import peers
from benchmarks.datasets import before, whole_history, window_starts
from benchmarks.report import arguments, on_every_core, show


def main() -> None:
    full = whole_history(arguments(__doc__).data, "restaurant")
    padded = np.pad(full.sold, ((0, 0), (28, 0)), constant_values=np.nan)
    weeks = np.stack([padded[:, 7 * n : 7 * n + full.past] for n in range(4)])
    counts = (~np.isnan(weeks)).sum(axis=0)
    made = np.where(counts, np.round(np.nansum(weeks, axis=0) / np.maximum(counts, 1)), np.inf)
    hidden = replace(full, sold=np.minimum(full.sold, made).astype(np.float32))
    runs = {
        "True demand": full,
        "Capped sales alone": hidden,
        "Capped sales, and what was made": replace(hidden, capped=full.sold >= made),
    }
    starts = window_starts(full)
    demand = np.hstack([before(full, start)[1] for start in starts])
    biases = []
    for history in runs.values():
        guesses = on_every_core(peers.pooled, [before(history, start)[0] for start in starts])
        biases.append(np.nansum(np.hstack([g.mean for g in guesses]) - demand) / np.nansum(demand))
    show(
        "Sell-outs",
        ["Learning from", "Bias"],
        zip(runs, (f"{b:+.1%}" for b in biases), strict=True),
    )
    print(f"\nBias removed: {1 - abs(biases[2] / biases[1]):.0%}")


if __name__ == "__main__":
    main()
