"""Each week's sales with the line through them, a panel for each item."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from bot.charts.canvas import BAND, BLUE, MUTED, ORANGE, Chart, label
from bot.charts.days import MOST_PANELS, mark_days
from bot.messages.voice import Voice
from engine.services.trends import TrendReport

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_COLOURS = {"rising": BLUE, "falling": ORANGE, "steady": MUTED}


def trend_chart(say: Voice, title: str, report: TrendReport) -> Chart:
    shown = (report.moving or report.items)[:MOST_PANELS]

    def draw(figure: Figure) -> None:
        column = figure.subplots(len(shown), 1, sharex=True, squeeze=False)[:, 0]
        for axes, one in zip(column, shown, strict=True):
            line = one.line
            middles = 7 * np.arange(len(line.weeks)) + 3
            bars = axes.bar(middles, line.weeks, 6, color=BAND)
            ends = report.step * np.array([line.first, line.last]) + report.step // 2
            axes.plot(ends, [line.start, line.end], color=_COLOURS[one.direction], linewidth=2)
            axes.set_title(f"{label(one.item.name, 28)}: {say(f'reports.is_{one.direction}')}")
            axes.locator_params(axis="y", nbins=4)
            axes.grid(axis="y")
        mark_days(column[-1], report.first, report.last, say)
        name = say("reports.bars_daily" if report.step == 1 else "reports.bars_weekly")
        figure.legend([bars], [name], loc="outside lower center")

    return Chart("trend.png", title, 1.5 + (2.2 if len(shown) == 1 else 1.35) * len(shown), draw)
