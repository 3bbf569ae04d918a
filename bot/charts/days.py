"""Sales and forecasts day by day, a panel for each item."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from bot.charts.canvas import BAND, BLUE, MUTED, Chart, labels
from bot.messages.voice import Voice

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_PANELS = 4
_MOST_NAMED_DAYS = 31


@dataclass(frozen=True)
class Panel:
    name: str
    sold: Mapping[dt.date, float]
    expected: Mapping[dt.date, tuple[float, float, float]]  # low, middle, high


def days_chart(
    say: Voice, filename: str, title: str, panels: Sequence[Panel], dots: str | None = None
) -> Chart:
    """`dots` names the middle figures, if they are not the forecast."""

    def draw(figure: Figure) -> None:
        column = figure.subplots(len(panels), 1, sharex=True, squeeze=False)[:, 0]
        days = sorted({day for panel in panels for day in (*panel.sold, *panel.expected)})
        names = labels((panel.name for panel in panels), 50, lines=1)
        for axes, panel, name in zip(column, panels, names, strict=True):
            axes.set_title(name)
            _draw_panel(axes, panel, days[0], say, dots or say("forecast.expected"))
        mark_days(column[-1], days[0], days[-1], say)
        entries: dict[str, Artist] = {}
        for axes in column:
            handles, texts = axes.get_legend_handles_labels()
            entries |= dict(zip(texts, handles, strict=True))
        figure.legend(list(entries.values()), list(entries), loc="outside lower center", ncols=3)

    return Chart(filename, title, 1.5 + (2.2 if len(panels) == 1 else 1.35) * len(panels), draw)


def mark_days(axes: Axes, first: dt.date, last: dt.date, say: Voice) -> None:
    """Labels an axis that counts days from `first`: every weekday, with the date under some, or
    if there are too many days, Mondays alone."""
    span = (last - first).days + 1
    days = [first + dt.timedelta(days=n) for n in range(span)]
    if span > _MOST_NAMED_DAYS:
        ticks = range(-first.weekday() % 7, span, 7 * -(-span // 35))
        axes.set_xticks(ticks, [say.axis_day(days[n]) for n in ticks])
    else:
        letters, texts = 3 if span <= 10 else 2 if span <= 16 else 1, []
        for n, day in enumerate(days):
            is_dated = span <= 5 or (n % 2 == 0 if span <= 10 else day.weekday() == 0)
            date = say.day_of_month(day) if is_dated else ""
            texts.append(f"{say.short_weekday(day)[:letters]}\n{date}")
        axes.set_xticks(range(span), texts, fontsize=11 if span <= 22 else 9)
    axes.set_xlim(-0.7, span - 0.3)


def _draw_panel(axes: Axes, panel: Panel, first: dt.date, say: Voice, dots: str) -> None:
    if panel.expected:
        at = [(day - first).days for day in panel.expected]
        low, middle, high = np.array(list(panel.expected.values())).T
        axes.bar(at, high - low, 0.8, low, color=BAND, label=say("common.likely"))
        axes.plot(at, middle, "o", color=BLUE, markersize=4, label=dots)
    if panel.sold:
        at = [(day - first).days for day in panel.sold]
        line = np.full(max(at) + 1, np.nan)  # closed days break the line
        line[at] = list(panel.sold.values())
        axes.plot(line, ".-", color=MUTED, linewidth=1, label=say("common.sold"))
    axes.set_ylim(0, axes.get_ylim()[1] * 1.04)
    axes.locator_params(axis="y", nbins=4)
    axes.grid(axis="y")
