"""One number for each item, against the range that its demand is likely to fall in."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from bot.charts.canvas import BAND, BLUE, MUTED, Chart, labels
from bot.messages.voice import Voice

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Range:
    name: str
    value: float
    low: float
    high: float
    before: float | None = None  # the value without a what-if


def range_chart(
    say: Voice, filename: str, title: str, ranges: Sequence[Range], value_label: str
) -> Chart:
    def draw(figure: Figure) -> None:
        axes = figure.add_subplot()
        rows = range(len(ranges))
        widths, lows = [r.high - r.low for r in ranges], [r.low for r in ranges]
        if any(widths):
            axes.barh(rows, widths, left=lows, height=0.55, color=BAND, label=say("common.likely"))
        moved = [(r.before, n) for n, r in enumerate(ranges) if r.before is not None]
        if moved:
            hollow = {"markerfacecolor": "white", "markeredgecolor": MUTED, "clip_on": False}
            axes.plot(*zip(*moved, strict=True), "o", label=say("common.before"), **hollow)  # type: ignore[arg-type]
        values = [r.value for r in ranges]
        axes.plot(values, rows, "o", color=BLUE, label=value_label, clip_on=False)
        ends = [max(r.high, r.value, r.before or 0) for r in ranges]
        column = axes.secondary_yaxis("right")
        column.set_ticks(rows, [say.number(value) for value in values], color=BLUE, fontsize=12)
        column.tick_params(length=0)
        column.spines["right"].set_visible(False)
        axes.set_yticks(rows, labels(r.name for r in ranges), linespacing=0.95)
        axes.set(xlim=(0, max(max(ends), 1e-3) * 1.04), ylim=(len(ranges) - 0.4, -0.6))
        axes.locator_params(axis="x", nbins=5)
        axes.tick_params(axis="y", length=0)
        axes.grid(axis="x")
        figure.legend(loc="outside lower center", ncols=3)

    return Chart(filename, title, 1.5 + 0.4 * len(ranges), draw)
