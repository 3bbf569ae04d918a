"""A figure sized for a phone, in a font that has Japanese."""

from __future__ import annotations

import io
import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure

INK, MUTED, BLUE, BAND, ORANGE = "#222222", "#8a8a8a", "#1f6fb2", "#c5dcf0", "#d9730d"
_WIDTH, _DPI = 5.0, 170
_STYLE = {
    "font.family": ["IPAexGothic", "DejaVu Sans"],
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
            _glyphs()
            with matplotlib.rc_context(_STYLE):  # type: ignore[arg-type]
                figure = Figure(figsize=(_WIDTH, self.height), dpi=_DPI, layout="constrained")
                figure.suptitle(label(self.title, 50), x=0.02, ha="left", fontsize=13)
                self.draw(figure)
                png = io.BytesIO()
                figure.savefig(png, format="png", pil_kwargs={"compress_level": 3})
        return png.getvalue()


def label(text: str, width: int = 20) -> str:
    """Cut to `width` Latin letters, with a box for any character that the fonts lack."""
    shown = ""
    for character in text:
        width -= 1 if character < "\u1100" else 2
        if width < 0:
            return shown[:-1] + "…"
        shown += character if ord(character) in _glyphs() else "□"
    return shown


@cache
def _glyphs() -> frozenset[int]:
    """Registers the bundled font. Importing its package would change matplotlib's defaults."""
    from matplotlib import font_manager

    package = find_spec("matplotlib_fontja")
    assert package and package.origin
    japanese = next(Path(package.origin).parent.rglob("*.ttf"))
    font_manager.fontManager.addfont(japanese)
    fonts = (japanese, font_manager.findfont("DejaVu Sans"))
    return frozenset(code for font in fonts for code in font_manager.get_font(font).get_charmap())
