"""A launch's days in front of those that it leans on, and groups of launches."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from bot.charts.canvas import BAND, BLUE, INK, MUTED, ORANGE, Chart, labels
from bot.messages.voice import Voice

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_COLOURS = (BLUE, ORANGE, "#2a9d6f", "#8e5bb5")


def launch_chart(
    say: Voice, title: str, bands: np.ndarray, behind: Mapping[str, np.ndarray], actual: np.ndarray
) -> Chart:
    """`bands` is low, middle and high for each day."""

    def draw(figure: Figure) -> None:
        axes, days = figure.add_subplot(), np.arange(bands.shape[1]) + 1
        axes.fill_between(days, bands[0], bands[2], color=BAND, label=say("common.likely"))
        axes.plot(
            days, bands[1], color=BLUE, linewidth=2.5, label=say("forecast.expected"), zorder=3
        )
        styles = ("-", "--", ":", "-.")
        for name, curve, style in zip(labels(behind), behind.values(), styles, strict=False):
            axes.plot(days, curve, style, color=MUTED, linewidth=1, label=name)
        if len(actual):
            axes.plot(
                days[: len(actual)],
                actual,
                "o",
                color=INK,
                markersize=4,
                label=say("common.sold"),
                zorder=4,
            )
        _finish(figure, axes, say)

    return Chart("launch.png", title, 4.2, draw)


def groups_chart(say: Voice, title: str, groups: Sequence[np.ndarray]) -> Chart:
    """Each group is launches × days."""

    def draw(figure: Figure) -> None:
        axes = figure.add_subplot()
        for number, (curves, colour) in enumerate(zip(groups, _COLOURS, strict=False), 1):
            days = np.arange(curves.shape[1]) + 1
            axes.plot(days, curves.T, color=colour, linewidth=0.6, alpha=0.35)
            mean = np.ma.masked_invalid(curves).mean(axis=0)
            axes.plot(
                days, mean, color=colour, linewidth=2.5, label=say("launch.group", number=number)
            )
        axes.set_ylabel(say("launch.per_store"))
        _finish(figure, axes, say)

    return Chart("groups.png", title, 4.0, draw)


def chances_chart(
    say: Voice, title: str, chances: Mapping[str, Sequence[float]], names: Sequence[str]
) -> Chart:
    def draw(figure: Figure) -> None:
        axes, rows = figure.add_subplot(), range(len(chances))
        shares = 100 * np.array(list(chances.values())).T
        for share, left, name, colour in zip(
            shares, shares.cumsum(axis=0) - shares, names, (ORANGE, "#f0c090", BLUE), strict=True
        ):
            axes.barh(rows, share, 0.6, left, color=colour, label=name)
        axes.set_yticks(rows, labels(chances), linespacing=0.95)
        axes.set(xlim=(0, 100), ylim=(len(chances) - 0.4, -0.6), xlabel="%")
        figure.legend(loc="outside lower center", ncols=3)

    return Chart("outlook.png", title, 1.7 + 0.4 * len(chances), draw)


def _finish(figure: Figure, axes: Axes, say: Voice) -> None:
    axes.set_xticks([1, 7, 14, 21, 28])
    axes.set(xlabel=say("launch.day"), ylim=(0, None))
    axes.grid(axis="y")
    figure.legend(loc="outside lower center", ncols=2)
