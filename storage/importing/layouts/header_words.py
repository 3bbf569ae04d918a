"""What a header's words suggest that its column holds."""

import re
import tomllib
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from storage.names import tidy

_KINDS: dict[str, set[str]] = {}
for _kind, _words in tomllib.loads(
    Path(__file__).with_name("header_words.toml").read_text(encoding="utf-8")
).items():
    for _word in _words.split():
        _KINDS.setdefault(_word, set()).add(_kind)
_LAST_LATIN, _LAST_CYRILLIC = "\u024f", "\u052f"
_SHORTEST_PART = 3  # of a compound in Latin letters
_BETWEEN_WORDS = re.compile(
    r"[\W\d_]+|(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})"
    r"|(?<=[ -\u024f])(?=[^ -\u052f])|(?<=[^ -\u052f])(?=[ -\u024f])"
)


@dataclass(frozen=True)
class HeaderWords:
    kinds: frozenset[str]
    last: frozenset[str]  # those of its last word, which most often says what it is
    all_known: bool  # as "Total sales" is, and "Rain drop cake" is not

    def has(self, *kinds: str) -> bool:
        return not self.kinds.isdisjoint(kinds)

    def ends_with(self, *kinds: str) -> bool:
        return not self.last.isdisjoint(kinds)


@lru_cache(maxsize=8192)
def words_of(header: str) -> HeaderWords:
    spaced = _BETWEEN_WORDS.split(_without_accents(tidy(header)[:100]))
    parts = [part for word in spaced if word for part in _parts(word.casefold())]
    kinds = [_kinds(part) for part in parts]
    telling = [own for own in kinds if own != {"filler"}]
    return HeaderWords(
        frozenset().union(*telling),
        frozenset(telling[-1] if telling else ()),
        bool(telling) and all(kinds),
    )


def _kinds(word: str) -> set[str]:
    return _KINDS.get(word) or _KINDS.get(word.removesuffix("s")) or set()


def _without_accents(text: str) -> str:
    return "".join(unicodedata.normalize("NFD", c)[0] if c < _LAST_LATIN else c for c in text)


def _parts(word: str) -> list[str]:
    """A compound in letters is split only if all of it is known. Other scripts have no spaces, so
    the longest known words are picked out, and what lies between is left as it is."""
    if _kinds(word):
        return [word]
    if word < _LAST_CYRILLIC:
        return _compound(word) or [word]
    parts, start = [], 0
    while start < len(word):
        ends = range(min(start + 6, len(word)), start, -1)
        end = next((end for end in ends if word[start:end] in _KINDS), start + 1)
        parts.append(word[start:end])
        start = end
    return parts


def _compound(word: str) -> list[str]:
    if _kinds(word):
        return [word]
    for cut in range(len(word) - 2, _SHORTEST_PART - 1, -1):
        is_long_enough = len(word) - cut >= _SHORTEST_PART or word[cut:] in ("id", "no", "nr")
        if is_long_enough and _kinds(word[:cut]) and (rest := _compound(word[cut:])):
            return [word[:cut], *rest]
    return []
