"""A trade-off: what more of one thing buys of another."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from bot.charts.canvas import BLUE, INK, ORANGE, Chart, label

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Point:
    x: float
    y: float
    name: str = ""


def curve_chart(
    filename: str,
    title: str,
    axis_names: tuple[str, str],
    curve: Callable[[], Sequence[Point]],
    marks: Sequence[Point],
) -> Chart:
    def draw(figure: Figure) -> None:
        axes, points = figure.add_subplot(), sorted(curve(), key=lambda point: point.x)
        axes.plot([p.x for p in points], [p.y for p in points], ".-", color=BLUE)
        for mark, shape in zip(marks, "osD^vP", strict=False):
            first = mark is marks[0]
            style = {"color": ORANGE, "zorder": 3} if first else {"color": INK, "fillstyle": "none"}
            axes.plot(mark.x, mark.y, shape, markersize=9, label=label(mark.name, 30), **style)
        axes.set(xlabel=label(axis_names[0], 46), ylabel=label(axis_names[1], 30))
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(lambda value, _: f"{round(value, 4):,.10g}")
        axes.locator_params(nbins=5)
        axes.grid()
        figure.legend(loc="outside lower center", ncols=2)

    return Chart(filename, title, 3.9 + 0.12 * len(marks), draw)
