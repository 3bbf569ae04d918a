"""Finds items by what staff call them: a part of the name, another word for it, or a slip."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

from rapidfuzz import process
from rapidfuzz.distance import OSA

from bot.language.names import Names
from bot.language.vocabulary import fold, normalise

_WORD = re.compile(r"[a-z]+|\d+")
_RUN = re.compile(r"[\u30a1-\u30fa\u30fc\u4e00-\u9fff々]+")  # folded, so all kana are katakana
_MOST_SHARED = 120  # a word in more names than this tells none of them apart


@dataclass(frozen=True)
class NameMatch:
    start: int
    end: int
    item: int
    how: str
    share: float  # of the name


class ShortNames:
    def __init__(self, spellings: Iterable[tuple[str, int]]) -> None:
        self._by_word: dict[str, list[tuple[int, list[str]]]] = defaultdict(list)
        self._by_beginning: dict[str, list[tuple[int, str]]] = defaultdict(list)
        for spelling, item in spellings:
            name = fold(normalise(spelling))
            words = [_stem(word) for word in _WORD.findall(name)]
            for word in set(words):
                self._by_word[word].append((item, words))
            joined = name.replace(" ", "").replace("・", "")
            for piece in {_beginning(joined, n) for n, c in enumerate(joined) if c >= "\u30a1"}:
                self._by_beginning[piece].append((item, joined))
        self._words = [word for word in self._by_word if word.isalpha()]

    def matches(self, text: str) -> Iterator[NameMatch]:
        """They may overlap, and many are chance."""
        folded = fold(text)
        yield from self._in_words(folded)
        for run in _RUN.finditer(folded):
            yield from self._in_characters(folded, *run.span())

    def _in_words(self, folded: str) -> Iterator[NameMatch]:
        words = list(_WORD.finditer(folded))
        meant = [self._meant(word[0]) for word in words]
        for first, word in enumerate(words):
            yield from self._translated(words[first : first + 3])
            for stem in meant[first] if word[0].isalpha() else ():
                for item, own in self._by_word[stem][:_MOST_SHARED]:
                    rest, hows, last = list(own), list[str](), first
                    while last < len(words) and (
                        hit := next((w for w in rest if w in meant[last]), None)
                    ):
                        gap = folded[words[last - 1].end() : words[last].start()] if hows else ""
                        if gap.strip(" -&'"):
                            break
                        rest.remove(hit)
                        hows.append(meant[last][hit])
                        last += 1
                    how = max(hows) + ("" if own[-1] in rest else " head")
                    share = 1 - len(rest) / len(own)
                    yield NameMatch(word.start(), words[last - 1].end(), item, how, share)

    def _translated(self, words: list[re.Match[str]]) -> Iterator[NameMatch]:
        """Japanese names that have the first word in them, and any that follow it."""
        others = [sorted(_same_things().get(_stem(word[0]), ())) for word in words]
        for first in others[0]:
            for item, name in self._by_beginning.get(_beginning(first, 0), ())[:_MOST_SHARED]:
                size = 0
                for word, own in zip(words, others, strict=True):
                    if not (found := max((o for o in own if o in name), key=len, default="")):
                        break
                    size += len(found)
                    yield NameMatch(
                        words[0].start(), word.end(), item, "translated", min(size / len(name), 1)
                    )

    def _meant(self, typed: str) -> dict[str, str]:
        """The names' words that this one could be, with how."""
        stem = _stem(typed)
        found = dict.fromkeys(_same_things().get(stem, ()), "other word")
        if stem in self._by_word:
            found[stem] = "a word"
        elif stem.isalpha() and len(stem) >= 3:
            found |= {word: "start" for word in self._words if word.startswith(stem)}
            if len(stem) >= 4:
                slips = 1 + (len(stem) >= 8)
                close = process.extract(stem, self._words, scorer=OSA.distance, score_cutoff=slips)
                found |= {word: "slip" for word, _, _ in close if word[0] == stem[0]}
                found |= {
                    w: "part" for w in self._words if len(w) > len(stem) + 2 and w.endswith(stem)
                }
        return {word: how for word, how in found.items() if word in self._by_word}

    def _in_characters(self, folded: str, first: int, last: int) -> Iterator[NameMatch]:
        for start in range(first, last):
            beginnings = {_beginning(folded, start)}
            beginnings |= {_beginning(other, 0) for _, other in _others_at(folded, start)}
            for beginning in sorted(beginnings):
                for item, name in self._by_beginning.get(beginning, ())[:_MOST_SHARED]:
                    at = -1
                    while (at := name.find(beginning, at + 1)) >= 0:
                        yield from _along(folded, start, last, item, name, at)
            for typed, other in _others_at(folded, start):
                for item, words in self._by_word.get(other, ())[:_MOST_SHARED]:
                    yield NameMatch(start, start + len(typed), item, "translated", 1 / len(words))


@lru_cache(maxsize=2)
def short_names_of(names: Names) -> ShortNames:
    items = ((spelling, int(n.id)) for spelling, n in names.spellings if n.tag == "item")
    return ShortNames(dict.fromkeys(items))


def _beginning(text: str, at: int) -> str:
    """One kanji, or two kana: a single kana says nothing."""
    return text[at] if text[at] >= "\u4e00" else text[at : at + 2]


def _along(
    folded: str, start: int, last: int, item: int, name: str, at: int
) -> Iterator[NameMatch]:
    """Follows the name from `at`. It may skip once, as ポテサラ does in ポテトサラダ."""
    end, stop = _follow(folded, start, last, name, at)
    place = "whole" if at == 0 and stop == len(name) else "start" if at == 0 else "middle"
    if end > start:
        how = "end" if at and stop == len(name) else place
        yield NameMatch(start, end, item, how, (stop - at) / len(name))
    if end - start < 1 + (folded[start] < "\u4e00") or end == last:
        return
    for again in range(stop + 1, len(name)):
        further, reached = _follow(folded, end, last, name, again)
        if further - end >= 1 + (folded[end] < "\u4e00"):
            yield NameMatch(
                start, further, item, "skips", (stop - at + reached - again) / len(name)
            )
    if at == 0 and len(name) >= 4 and 0 < stop < len(name):
        for typed, wanted in ((1, 1), (0, 1), (1, 0)):
            further, reached = _follow(folded, end + typed, last, name, stop + wanted)
            is_kana = folded[end] < "\u4e00" and name[stop] < "\u4e00"
            if reached == len(name) and further > end + typed and is_kana:
                yield NameMatch(start, further, item, "slip", 1.0)


def _follow(folded: str, position: int, last: int, name: str, at: int) -> tuple[int, int]:
    while position < last and at < len(name):
        other = next(
            ((t, o) for t, o in _others_at(folded, position) if name.startswith(o, at)), None
        )
        if other and not name.startswith(other[0], at):
            position, at = position + len(other[0]), at + len(other[1])
        elif folded[position] == name[at]:
            position, at = position + 1, at + 1
        else:
            break
    return position, at


@cache
def _by_first_character() -> dict[str, list[tuple[str, str]]]:
    found: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for word, others in _same_things().items():
        found[word[0]] += [(word, other) for other in others]
    return {
        c: sorted(pairs, key=lambda p: (-len(p[0]), -len(p[1]), p)) for c, pairs in found.items()
    }


@lru_cache(maxsize=512)
def _others_at(folded: str, start: int) -> list[tuple[str, str]]:
    pairs = _by_first_character().get(folded[start], ())
    return [pair for pair in pairs if folded.startswith(pair[0], start)]


@cache
def _same_things() -> dict[str, set[str]]:
    same: dict[str, set[str]] = defaultdict(set)
    lines = Path(__file__).with_name("same_things.txt").read_text(encoding="utf-8").splitlines()
    for line in lines[1:]:
        words = {_stem(word) for word in fold(line).split()}
        for word in words:
            same[word] |= words - {word}
    return dict(same)


def _stem(word: str) -> str:
    """The same for a word and its plural."""
    if len(word) <= 3 or not word.isascii():
        return word
    word = re.sub(r"(?<=[a-z]{2})(ies|ie|y)$", "i", word.replace("loaves", "loaf"))
    return re.sub(r"(?:(?<=[xo])|(?<=[cs]h)|(?<=ss))es?$|(?<!s)s$", "", word)
