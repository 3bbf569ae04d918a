"""Sales through today, against the usual curve, with where they are heading."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from bot.charts.canvas import BAND, BLUE, MUTED, ORANGE, Chart, labels
from bot.messages.voice import Voice, clock
from engine.services.today import ItemToday, TodayReport

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_PANELS = 4


def day_chart(say: Voice, title: str, report: TodayReport, lines: Sequence[ItemToday]) -> Chart:
    """A panel for each of these items, which must have a sales figure."""
    columns = min(len(lines), 2)
    rows = -(-len(lines) // columns)

    def draw(figure: Figure) -> None:
        legend: dict[str, Artist] = {}
        names = labels([line.item.name for line in lines], 48 // columns - 2, 1)
        for n, (line, name) in enumerate(zip(lines, names, strict=True)):
            axes = figure.add_subplot(rows, columns, n + 1)
            _panel(axes, say, report, line, 6 // columns)
            axes.set_title(name)
            handles, words = axes.get_legend_handles_labels()
            legend.update(zip(words, handles, strict=True))
        figure.legend([*legend.values()], [*legend], loc="outside lower center", ncols=2)

    return Chart("today.png", title, 1.3 + (2.4 if columns == 1 else 1.9) * rows, draw)


def _panel(axes: Axes, say: Voice, report: TodayReport, line: ItemToday, ticks: int) -> None:
    from matplotlib.ticker import MaxNLocator

    edges, sold, slots = report.edges, line.so_far.sold, line.so_far.slots
    assert sold is not None
    axes.plot(edges, report.usual_by(line, edges), color=MUTED, label=say("today.chart_usual"))
    slots = slots[np.argsort(slots[:, 0])]
    slots = slots[slots[:, 0] < sold.minute]
    minutes = [min(edges[0], sold.minute, *slots[:1, 0]), *slots[:, 0], sold.minute]
    amounts = [0, *np.cumsum(slots[:, 1]), sold.amount]
    style = {"color": BLUE, "marker": "o", "markevery": [-1], "linewidth": 2.2 * bool(len(slots))}
    axes.plot(minutes, amounts, label=say("today.chart_sold"), **style)  # type: ignore[arg-type]

    ahead = np.unique(np.clip(edges, sold.minute, None))
    usual = report.usual_by(line, ahead) - report.usual_by(line, sold.minute)
    to_come = line.forecast - float(report.usual_by(line, report.now))
    if to_come > 0.01 * line.forecast:
        low, mean, high = (
            sold.amount + usual * rest / to_come
            for rest in (line.rest_q10, line.rest_mean, line.rest_q90)
        )
        axes.fill_between(ahead, low, high, color=BAND, linewidth=0)
        axes.plot(ahead, mean, "--", color=BLUE, label=say("today.chart_rest"))
    if (shelf := line.so_far.on_hand) and shelf.minute == sold.minute:
        supply = sold.amount + shelf.amount
        axes.axhline(supply, color=ORANGE, linewidth=1.2, label=say("today.chart_supply"))

    first, last = minutes[0], max(edges[-1], sold.minute)
    step = 60 * max(round((last - first) / 60 / ticks), 1)
    hours = range(-(-int(first) // 60) * 60, int(last) + 1, step)
    axes.set_xticks(hours, [clock(minute) for minute in hours])
    axes.set_ylim(bottom=0)
    axes.yaxis.set_major_locator(MaxNLocator(4, integer=True))
    axes.grid(axis="y")
