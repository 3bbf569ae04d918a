"""A figure sized for a phone, in a font that has Japanese."""

from __future__ import annotations

import io
import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from rich.cells import cell_len

from bot.charts.fonts import chart_fonts
from bot.phone import leading, shortened

if TYPE_CHECKING:
    from matplotlib.figure import Figure

INK, MUTED, BLUE, BAND, ORANGE = "#222222", "#8a8a8a", "#1f6fb2", "#c5dcf0", "#d9730d"
_WIDTH, _DPI = 5.0, 170
_STYLE = {
    "font.size": 11,
    "text.parse_math": False,  # users' names may hold $
    "text.color": INK,
    "axes.unicode_minus": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": MUTED,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-9, 12),
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "grid.color": "#e8e8e8",
    "legend.frameon": False,
    "legend.fontsize": 10,
    "legend.columnspacing": 1.0,
    "legend.handlelength": 1.4,
}
_drawing = threading.Lock()  # matplotlib is not thread-safe


@dataclass(frozen=True)
class Chart:
    filename: str
    title: str
    height: float  # inches
    draw: Callable[[Figure], None]

    def render(self) -> bytes:
        import matplotlib  # slow to load, and JSON and text need none of it
        from matplotlib.figure import Figure

        with _drawing:
            style = _STYLE | {"font.family": chart_fonts().families}
            with matplotlib.rc_context(style):  # type: ignore[arg-type]
                figure = Figure(figsize=(_WIDTH, self.height), dpi=_DPI, layout="constrained")
                figure.suptitle(_wrapped(self.title, 50), x=0.02, ha="left", fontsize=13)
                self.draw(figure)
                png = io.BytesIO()
                figure.savefig(png, format="png", pil_kwargs={"compress_level": 3})
        return png.getvalue()


def label(text: str, width: int = 20) -> str:
    """Cut to `width` Latin letters, with a box for any character that the fonts lack."""
    known = chart_fonts().characters
    return "".join(c if ord(c) in known else "□" for c in shortened(text, width))


def labels(names: Iterable[str], width: int = 20, lines: int = 2) -> list[str]:
    """For names that are seen together. No two come out the same, however alike they are."""
    names, fit = list(names), _wrapped if lines > 1 else label
    shown = [fit(name, width) for name in names]
    distinct = []
    for name, short in zip(names, shown, strict=True):
        twins = [n for n, other in zip(names, shown, strict=True) if other == short and n != name]
        if twins:  # what differs is in the part that was cut
            differs = max(_shared_start(name, twin) for twin in twins)
            start = leading(name, width // 2)
            rest = leading(name[max(differs - 3, len(start)) :], width * lines // 2 - 4)
            short = fit(f"{start}…{rest}…", width)
        distinct.append(short)
    return distinct


def _shared_start(one: str, other: str) -> int:
    pairs = enumerate(zip(one, other, strict=False))
    return next((n for n, (a, b) in pairs if a != b), min(len(one), len(other)))


def _wrapped(text: str, width: int) -> str:
    """Its start and its end, on two lines at most, broken at spaces where it has any."""
    if cell_len(text) <= width:
        return label(text, width)
    first = leading(text, width + 1).rpartition(" ")[0]
    if cell_len(first) < width // 2:
        first = leading(text, width)
    rest = text[len(first) :].strip()
    if cell_len(rest) > width:
        end = leading(rest[::-1], width - 2)[::-1]
        words = end.partition(" ")[2]
        rest = "…" + (words if cell_len(words) >= width // 2 else end)
    return f"{label(first, width)}\n{label(rest, width)}"
