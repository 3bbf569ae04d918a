"""AutoETS quantiles: IN.npz → OUT.npy. statsforecast needs an older pandas, so this runs in an
environment of its own."""

import sys

import numpy as np
from statsforecast.models import AutoETS

if __name__ == "__main__":
    found = []
    for sold in np.load(sys.argv[1]).values():
        fit = AutoETS(season_length=7).forecast(sold, h=7, level=[40, 80])
        found.append([fit[name] for name in ("lo-80", "lo-40", "mean", "hi-40", "hi-80")])
    np.save(sys.argv[2], np.maximum(found, 0))
