"""Finds the business's own items, categories and shops in a message."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from rapidfuzz import fuzz, process

from bot.language.tokens import Token
from bot.language.vocabulary import fold, is_letter, normalise

_IGNORED = " ・-_'"


@dataclass(frozen=True)
class Named:
    tag: str  # item, category, supplier or shop
    id: int | str
    name: str


def key_of(name: str) -> str:
    return "".join(c for c in fold(normalise(name)) if c not in _IGNORED)


class Names:
    def __init__(self, spellings: Iterable[tuple[str, Named]], units: Iterable[str] = ()) -> None:
        """Earlier spellings win, so list proper names before aliases."""
        self.units = frozenset(unit.lower() for unit in units)
        self.spellings = tuple(spellings)
        self._by_key: dict[str, list[Named]] = {}
        for spelling, named in self.spellings:
            if key := key_of(spelling):
                found = self._by_key.setdefault(key, [])
                proper = any(o.tag == named.tag and key_of(o.name) == key for o in found)
                if named not in found and not (proper and key_of(named.name) != key):
                    found.append(named)
        self._keys = list(self._by_key)
        self._prefixes = {key[:n] for key in self._keys for n in range(1, len(key) + 1)}

    def exact(self, text: str) -> list[Named]:
        return self._by_key.get(key_of(text), [])

    def at(self, folded: str, start: int) -> Iterator[Token]:
        """Every name that starts here. Its value lists all that go by that name."""
        if folded[start] in _IGNORED or _joined(folded, start):
            return
        key = ""
        for end in range(start + 1, len(folded) + 1):
            if folded[end - 1] in _IGNORED:
                continue
            key += folded[end - 1]
            if key not in self._prefixes:
                return
            if key in self._by_key:
                plural = (
                    re.match(r"(?:e?s|'s)(?![a-z])", folded[end:]) if is_letter(key[-1]) else None
                )
                if plural and key + plural[0] in self._by_key:
                    continue  # "Buns" is an item of its own
                if plural or not _joined(folded, end):
                    found = self._by_key[key]
                    stop = end + (plural.end() if plural else 0)
                    yield Token(start, stop, frozenset(named.tag for named in found), found)

    def nearest(self, text: str) -> list[Named]:
        """Suggestions, too loose to act on."""
        close = process.extract(key_of(text), self._keys, scorer=fuzz.ratio, score_cutoff=50)
        return self._named(other for other, _, _ in close)

    def some(self, tag: str) -> list[Named]:
        return [named for named in self._named(self._keys) if named.tag == tag]

    def _named(self, keys: Iterable[str]) -> list[Named]:
        return list(dict.fromkeys(named for key in keys for named in self._by_key.get(key, ())))


def _joined(text: str, position: int) -> bool:
    """Whether this position is inside a word or a number."""
    if not 0 < position < len(text):
        return False
    left, right = text[position - 1], text[position]
    return (is_letter(left) and is_letter(right)) or (left.isdigit() and right.isdigit())
