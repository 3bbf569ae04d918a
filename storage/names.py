"""When two spellings are one name."""

import re
import unicodedata
from collections.abc import Sequence

from rapidfuzz import process
from rapidfuzz.distance import OSA

_MOST_COMPARED = 4_000_000
_TELLING = re.compile(r"[0-9\u4e00-\u9fff]|(?<![a-z])[a-z]$")
_TO_KATAKANA = {code: code + 0x60 for code in range(0x3041, 0x3097)}


def tidy(name: str) -> str:
    """The spelling to show: ordinary character widths and single spaces."""
    visible = (c for c in name if c.isspace() or unicodedata.category(c) not in ("Cc", "Cf", "Cs"))
    return " ".join(unicodedata.normalize("NFKC", "".join(visible)).split())


def name_key(name: str) -> str:
    """Equal for names that differ only in width, case or spacing."""
    return tidy(name).casefold().replace(" ", "")


def near_duplicates(new: Sequence[str], every: Sequence[str]) -> list[tuple[str, str]]:
    """Pairs a slip apart, or alike but for kana or marks. Digits, kanji and sizes tell
    items apart."""
    keys = {name: _loose(name) for name in every}
    pairs: dict[frozenset[str], tuple[str, str]] = {}
    for name in new[::-1][: _MOST_COMPARED // max(len(every), 1)]:
        slips = int(len(keys[name]) >= 5)
        for key, _, other in process.extract(
            keys[name], keys, scorer=OSA.distance, score_cutoff=slips
        ):
            if (
                other != name
                and _TELLING.findall(key) == _TELLING.findall(keys[name])
                and min(len(re.split("[ _]", each)[-1]) for each in (name, other)) > 1
            ):
                pairs.setdefault(frozenset((name, other)), (name, other))
    return list(pairs.values())


def _loose(name: str) -> str:
    return re.sub(r"[\W_]", "", name_key(name)).translate(_TO_KATAKANA)
