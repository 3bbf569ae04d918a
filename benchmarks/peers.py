"""The forecasters that Shikomi is compared with, each from the sales before a window."""

import logging
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

LEVELS = (0.1, 0.3, 0.5, 0.7, 0.9)
PEERS_PYTHON = Path(__file__).parents[1] / ".venv-peers" / "bin" / "python"


@dataclass(frozen=True)
class Past:
    sold: np.ndarray  # series × days; NaN where it was closed
    dates: np.ndarray  # those days, and then the ones to forecast
    country: str


@dataclass(frozen=True)
class Guess:
    quantiles: np.ndarray  # series × LEVELS × days
    mean: np.ndarray  # series × days


def prophet(past: Past) -> Guess:
    """Prophet as it comes, with the country's holidays and its own predictive samples."""
    for name in ("cmdstanpy", "prophet", "prophet.plot"):
        logging.getLogger(name).disabled = True
    from prophet import Prophet

    quantiles, means = [], []
    for sold in past.sold:
        days = np.flatnonzero(~np.isnan(sold))
        model = Prophet().add_country_holidays(past.country)
        with tempfile.TemporaryDirectory() as folder:
            model.fit(pd.DataFrame({"ds": past.dates[days], "y": sold[days]}), output_dir=folder)
        np.random.seed(0)
        samples = model.predictive_samples(pd.DataFrame({"ds": past.dates[len(sold) :]}))["yhat"]
        quantiles.append(np.quantile(samples, LEVELS, axis=1))
        means.append(samples.mean(axis=1))
    return Guess(np.maximum(quantiles, 0), np.maximum(means, 0))


def autoets(past: Past) -> Guess:
    """It cannot skip a closed day, so each one repeats the week before."""
    series = []
    for sold in past.sold:
        sold = sold[np.argmax(~np.isnan(sold)) :].astype(float)
        for day in np.flatnonzero(np.isnan(sold)):
            sold[day] = sold[day - 7 if day >= 7 else day - 1]
        series.append(sold)
    with tempfile.TemporaryDirectory() as folder:
        given, found = Path(folder) / "in.npz", Path(folder) / "out.npy"
        np.savez(given, *series)
        script = Path(__file__).with_name("autoets.py")
        subprocess.run([PEERS_PYTHON, "-I", script, given, found], check=True)
        quantiles = np.load(found)
    return Guess(quantiles, quantiles[:, 2])


def same_weekday(past: Past) -> Guess:
    """The last six weeks' sales on the same weekday."""
    weeks = past.sold[:, -42:].reshape(len(past.sold), 6, 7)
    weeks = np.where(np.isnan(weeks).all(axis=1, keepdims=True), 0, weeks)
    return Guess(np.nanquantile(weeks, LEVELS, axis=1).swapaxes(0, 1), np.nanmean(weeks, axis=1))
