"""Finds the business's own items, categories and shops in a message, typos and all."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from rapidfuzz import fuzz, process
from rapidfuzz.distance import OSA

from bot.language.tokens import Token
from bot.language.vocabulary import fold, is_letter, normalise

# Words for one thing. A kitchen's list has one of them, and its staff may use another.
_SAME = (
    "flour 小麦粉 こむぎこ 粉 強力粉",
    "butter バター",
    "sugar 砂糖 さとう",
    "egg eggs 卵 たまご 玉子",
    "milk 牛乳",
    "rice 米",
    "dough 生地",
    "oven オーブン 窯",
    "labour labor 作業時間 人手 労働時間",
    "croissant クロワッサン",
    "baguette バゲット フランスパン",
    "matcha 抹茶 まっちゃ",
    "shokupan 食パン しょくぱん",
)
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
        self._by_key: dict[str, list[Named]] = {}
        self._words: dict[str, str] = {}
        for spelling, named in spellings:
            if key := key_of(spelling):
                found = self._by_key.setdefault(key, [])
                proper = any(o.tag == named.tag and key_of(o.name) == key for o in found)
                if named not in found and not (proper and key_of(named.name) != key):
                    found.append(named)
                self._words[key] = f" {' '.join(re.findall(r'[^ ()_,/&-]+', fold(spelling)))} "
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

    def misspelt(self, text: str) -> list[Named]:
        """Names within a slip or two. Digits and kanji must agree: they tell items apart."""
        key = key_of(text)
        slips = 0 if len(key) < 4 else 1 if len(key) < 8 else 2
        singular = re.sub("ies$", "y", key).replace("loaves", "loaf")
        if exact := self._by_key.get(singular) or self._by_key.get(key + "s"):
            return exact
        close = process.extract(key, self._keys, scorer=OSA.distance, score_cutoff=slips, limit=20)
        return self._named(
            other
            for other, distance, _ in close
            if _marks(other) == _marks(key)
            if distance < 2 or other not in key  # ミニクロワッサン is another bread
        )

    def partly(self, text: str) -> list[Named]:
        """Names that have this as a part, or that are another word for it."""
        key = key_of(text)
        for group in _SAME:
            keys = [key_of(word) for word in group.split()]
            if {key, key.removesuffix("s")} & set(keys) and (found := self._named(keys)):
                return found
        if key.isascii():
            parts = {f" {fold(text)} ", f" {fold(text).removesuffix('s')} "} if len(key) > 2 else ()
            return self._named(k for k in self._keys if any(p in self._words[k] for p in parts))
        is_word = len(key) > 1 or "\u4e00" <= key <= "\u9fff"
        return self._named(other for other in self._keys if is_word and key in other)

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


def _marks(key: str) -> list[str]:
    return re.findall(r"[0-9\u4e00-\u9fff]", key) + re.findall(r"(?<![a-z])[a-z]$", key)
