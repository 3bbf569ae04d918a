"""The bundled Japanese font, and the machine's own for the scripts that it lacks."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path

_SAMPLES = "한们麵ก"  # Korean, simplified and traditional Chinese, Thai


@dataclass(frozen=True)
class ChartFonts:
    families: list[str]  # in the order that they are tried for each character
    characters: frozenset[int]


def undrawable(text: str) -> str:
    """Its letters that no font has. Latin and everyday Japanese need no font to be loaded."""
    rare = [c for c in text if c.isalpha() and c > "\u024f" and not c.encode("cp932", "ignore")]
    return "".join(c for c in dict.fromkeys(rare) if ord(c) not in chart_fonts().characters)


@cache
def chart_fonts() -> ChartFonts:
    """Registers them. Importing the bundled font's package would change matplotlib's defaults."""
    from matplotlib import font_manager, ft2font

    package = find_spec("matplotlib_fontja")
    assert package and package.origin
    japanese = str(next(Path(package.origin).parent.rglob("*.ttf")))
    font_manager.fontManager.addfont(japanese)
    fonts = [ft2font.FT2Font(path) for path in (japanese, font_manager.findfont("DejaVu Sans"))]
    wanted = {ord(c) for c in _SAMPLES if not any(f.get_char_index(ord(c)) for f in fonts)}
    for path in sorted(font_manager.findSystemFonts(), key=_plainest_first):
        if not wanted:
            break
        with suppress(OSError, RuntimeError):  # a broken font, or one of bitmaps
            font = ft2font.FT2Font(path)
            found = {code for code in wanted if font.get_char_index(code)}
            if found and "lastresort" not in Path(path).name.lower():  # which has only boxes
                font_manager.fontManager.addfont(path)
                fonts.append(font)
                wanted -= found
    characters = frozenset(code for font in fonts for code in font.get_charmap())
    return ChartFonts([font.family_name for font in fonts], characters)


def _plainest_first(path: str) -> tuple[bool, bool, str]:
    name = Path(path).name.lower()
    styled = any(style in name for style in ("bold", "italic", "light", "thin", "black", "serif"))
    return styled, "cjk" not in name, path
