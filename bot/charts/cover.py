"""How many days each item's stock will last, and how many the order adds."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from bot.charts.canvas import BAND, BLUE, INK, Chart, labels
from bot.messages.voice import Voice

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def cover_chart(say: Voice, title: str, days: Mapping[str, tuple[float, float, float]]) -> Chart:
    """For each item: days of stock on arrival, days ordered, and days to cover."""

    def draw(figure: Figure) -> None:
        axes, rows = figure.add_subplot(), range(len(days))
        held, ordered, needed = np.array(list(days.values())).T
        axes.barh(rows, held, 0.55, color=BAND, label=say("order.chart_stock"))
        axes.barh(rows, ordered, 0.55, held, color=BLUE, label=say("order.chart_order"))
        axes.plot(
            needed,
            rows,
            "|",
            color=INK,
            markersize=20,
            markeredgewidth=2,
            label=say("order.chart_needed"),
        )
        axes.set_yticks(rows, labels(days), linespacing=0.95)
        longest = min(max((held + ordered).max(), needed.max()), 4 * needed.max())
        axes.set(
            xlim=(0, 1.05 * longest), ylim=(len(days) - 0.4, -0.6), xlabel=say("order.chart_days")
        )
        axes.tick_params(axis="y", length=0)
        axes.grid(axis="x")
        figure.legend(loc="outside lower center", ncols=3)

    return Chart("order.png", title, 1.9 + 0.4 * len(days), draw)
