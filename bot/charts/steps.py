"""A total built up step by step."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from bot.charts.canvas import BAND, BLUE, MUTED, ORANGE, Chart, label
from bot.messages.voice import Voice

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def steps_chart(say: Voice, title: str, steps: Mapping[str, float]) -> Chart:
    """The first step is where it starts, and the others are changes."""

    def draw(figure: Figure) -> None:
        axes = figure.add_subplot()
        first, *changes = steps.values()
        ends = np.cumsum([first, *changes])
        colours = [MUTED, *(BAND if change > 0 else ORANGE for change in changes), BLUE]
        rows = range(len(steps) + 1)
        axes.barh(rows, [first, *changes, ends[-1]], 0.6, [0, *ends[:-1], 0], color=colours)
        texts = [say.number(first), *map(say.signed, changes), say.number(ends[-1])]
        rights = np.maximum([0, *ends], [*ends, 0])
        for row, text, right in zip(rows, texts, rights, strict=True):
            axes.annotate(text, (right, row), (4, 0), textcoords="offset points", va="center")
        axes.set_yticks(rows, [label(name, 24) for name in (*steps, say("forecast.expected"))])
        axes.set(xlim=(0, max(ends.max(), 1e-3) * 1.18), ylim=(len(steps) + 0.6, -0.6))
        axes.tick_params(axis="y", length=0)

    return Chart("why.png", title, 1.4 + 0.42 * len(steps), draw)
