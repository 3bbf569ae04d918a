"""The words in words/*.toml, and the spelling that they are compared in."""

import itertools
import re
import tomllib
import unicodedata
from functools import cache
from pathlib import Path

_PUNCTUATION = str.maketrans("‘’`“”„−‐‑", "'''\"\"\"---")
_TO_KATAKANA = {code: code + 0x60 for code in range(0x3041, 0x3097)}
_LARGE_KANA = str.maketrans("ァィゥェォヂヅ", "アイウエオジズ")


def normalise(text: str) -> str:
    """Ordinary widths, straight quotes and single spaces. Letter case is kept."""
    text = unicodedata.normalize("NFKC", text).translate(_PUNCTUATION)
    visible = (c for c in text if c.isspace() or unicodedata.category(c) not in ("Cc", "Cf", "Cs"))
    return " ".join("".join(visible).split())


def lower(text: str) -> str:
    """Lower case of the same length, so that positions carry over."""
    return "".join(c.lower() if len(c.lower()) == 1 else c for c in text)


def fold(text: str) -> str:
    """How names are compared: one kana script, and no accents. The length stays the same."""
    text = lower(text).translate(_TO_KATAKANA).translate(_LARGE_KANA)
    return "".join(
        unicodedata.normalize("NFD", c)[0] if "\xc0" <= c <= "\u024f" else c for c in text
    )


def is_letter(character: str) -> bool:
    """True in scripts that put spaces between words."""
    return character.isalpha() and character < "\u2e80"


@cache
def words() -> dict[str, frozenset[str]]:
    """Each word or phrase → its meanings."""
    meanings: dict[str, set[str]] = {}
    for path in sorted(Path(__file__).with_name("words").glob("*.toml")):
        for meaning, listed in tomllib.loads(path.read_text(encoding="utf-8")).items():
            for phrase in filter(None, re.split(r"[|\n]", listed)):
                for word in _spell_out(phrase):
                    meanings.setdefault(word, set()).add(meaning)
    return {word: frozenset(found) for word, found in meanings.items()}


def _spell_out(phrase: str) -> list[str]:
    choices = []
    for part in re.split(r"(\(.*?\)|\[.*?\])", phrase):
        options = part[1:-1].split("/") if part[:1] in ("(", "[") else [part]
        choices.append([*options, ""] if part.startswith("[") else options)
    return [" ".join("".join(parts).split()) for parts in itertools.product(*choices)]
