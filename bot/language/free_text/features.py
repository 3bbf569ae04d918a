"""What the models see of a message. Names, numbers and dates are placeholders, so that what is
learned in one shop holds in any other."""

import math
import re
from collections.abc import Container, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

from bot.language.earlier import Earlier
from bot.language.free_text.mentions import Mention, Value, cut_up, find_mentions
from bot.language.free_text.spelling import mended, respelt
from bot.language.reading import Catalogue
from bot.language.tokens import Token
from bot.language.vocabulary import fold, lower
from engine.amounts import BATCHES, DEGREES, MONEY, PACKS, PERCENT, Amount
from storage.units import is_measured

_KINDS = {"product": "Ⓟ", "ingredient": "Ⓘ", "goods": "Ⓖ"}
_UNITS = {MONEY: "Ⓜ", PERCENT: "Ⓡ", PACKS: "Ⓚ", BATCHES: "Ⓑ", DEGREES: "Ⓒ"}
_PIECE = re.compile(r"[a-z']+|\S")
_BREAK = re.compile(
    r"[,.;!?]+ |[、。!?]+ ?| - "
    r"| (?=(?:but|so|because|also|then|and (?:what\S*|how\S*|show|give|can|we|i)) )"
    r"|(?:ので|けど|ですが)(?!、)"
)
_MOST_CLAUSES = 5
_SHORT = 12  # characters in Japanese, or twice as many in English


@dataclass(frozen=True, eq=False)
class Utterance:
    text: str
    tokens: list[Token]
    catalogue: Catalogue
    earlier: Earlier | None
    common: Container[str]
    mentions: list[Mention]

    @classmethod
    def of(
        cls, text: str, catalogue: Catalogue, earlier: Earlier | None, common: Container[str]
    ) -> "Utterance":
        """With its slips mended. A common word, or one in a name, is no slip."""
        text = respelt(text)
        tokens = cut_up(text, catalogue)
        mentions = find_mentions(text, tokens, catalogue, common)
        free = [t for t in tokens if not any(m.start <= t.start < m.end for m in mentions)]
        if (better := mended(text, free, common)) != text:
            text, tokens = better, cut_up(better, catalogue)
            mentions = find_mentions(text, tokens, catalogue, common)
        return cls(text, tokens, catalogue, earlier, common, mentions)

    def is_common(self, typed: str) -> bool:
        return lower(typed) in self.common

    @cached_property
    def clauses(self) -> list[tuple[int, "Utterance"]]:
        """Each with where it starts. Empty for a message of one clause."""
        breaks = (m.end() for m in _BREAK.finditer(self.text))
        cuts = [n for n in breaks if not any(m.start < n < m.end for m in self.mentions)]
        spans = [(a, b) for a, b in pairwise([0, *cuts, len(self.text)]) if b - a > 2]
        return [(a, self._part(a, b)) for a, b in spans[:_MOST_CLAUSES] if len(spans) > 1]

    def _part(self, start: int, end: int) -> "Utterance":
        def moved(spans: list[Any]) -> list[Any]:
            inside = (span for span in spans if start <= span.start and span.end <= end)
            return [replace(s, start=s.start - start, end=s.end - start) for s in inside]

        text = self.text[start:end].rstrip(" ,、。.;")
        return replace(self, text=text, tokens=moved(self.tokens), mentions=moved(self.mentions))

    @cached_property
    def inherited(self) -> list[Mention]:
        earlier, found = self.earlier, []
        if earlier is None:
            return []
        items = tuple(item for item in earlier.items if item in self.catalogue.items)
        end = len(self.text)
        if items:
            found.append(Mention("item", end, end, [Value("items", items, "earlier")], False, True))
        if earlier.dates:
            found.append(Mention("date", end, end, [Value("days", earlier.dates)], False, True))
        if earlier.amount:
            found.append(
                Mention("amount", end, end, [Value("amount", earlier.amount)], False, True)
            )
        return found

    def typed(self, mention: Mention) -> str:
        return self.text[mention.start : mention.end]

    def symbol(self, mention: Mention) -> str:
        return self._symbols.get(mention) or self._symbol(mention)

    @cached_property
    def _symbols(self) -> dict[Mention, str]:
        return {mention: self._symbol(mention) for mention in self.mentions}

    @cached_property
    def _lowered(self) -> str:
        return lower(self.text)

    def _symbol(self, mention: Mention) -> str:
        first = mention.values[0].value if mention.values else None
        if mention.kind == "item":
            return _KINDS[self.catalogue.kind_of(mention.values[0].value[0])]
        if isinstance(first, Amount) and mention.kind == "amount":
            return _UNITS.get(first.unit or "", "Ⓦ" if is_measured(first.unit) else "Ⓝ")
        if mention.kind != "date":
            return "Ⓣ" if mention.kind == "time" else "Ⓢ"
        days = {value.how: value.value for value in mention.values if value.slot == "days"}
        if "plain" not in days:
            return "Ⓓ"
        today = self.catalogue.today
        return "Ⓞ" if days["plain"] == (today,) else "Ⓨ" if days["plain"][0] < today else "Ⓕ"

    def outline(self, start: int = 0, end: int | None = None, guesses: bool = True) -> str:
        """A stretch of the text with placeholders. `guesses` has them for doubtful names too."""
        end, lowered, parts = len(self.text) if end is None else end, self._lowered, []
        for mention in self.mentions:
            is_kept = mention.kind == "item" and not (mention.is_sure or guesses)
            if start <= mention.start and mention.end <= end and not is_kept:
                parts += [lowered[start : mention.start], self.symbol(mention)]
                start = mention.end
        return "".join([*parts, lowered[start:end]])

    @cached_property
    def shape(self) -> list[str]:
        """What it has and lacks, whatever its words."""
        kinds = [m.kind for m in self.mentions if m.is_sure or m.kind == "item"]
        counts = "".join(str(min(kinds.count(kind), 2)) for kind in ("item", "amount", "date"))
        symbols = "".join(dict.fromkeys(self.symbol(m) for m in self.mentions))
        asks = "?" if re.search(r"\?|[かの]$|かな|っけ", self.text) else "."
        is_short = len(self.outline()) <= _SHORT * (1 + self.text.isascii())
        before = self.earlier.learned_kind if self.earlier else "-"
        shape = [f"has {counts}", f"has {counts}{asks}", f"is {''.join(sorted(symbols))}{asks}"]
        shape += [
            f"order {symbols}",
            f"makes {bool(self.catalogue.ingredients)}",
            f"after {before}",
        ]
        shape += [
            f"after {before} {is_short}",
            f"after {before} {counts}",
            f"short {is_short}{counts}",
        ]
        return shape + [f"follows {counts}"] * bool(self.earlier)

    @cached_property
    def tags(self) -> list[tuple[Token, str]]:
        """The meanings that the grammar's vocabulary gives its words."""
        return [
            (token, tag)
            for token in self.tokens
            if token.value is None
            for tag in sorted(token.tags - {"filler", "ending", "unknown"})
            if not any(m.start <= token.start < m.end for m in self.mentions if m.kind == "item")
        ]


def message_features(utterance: Utterance) -> list[list[str]]:
    """In groups, each of which is scaled to the same length."""
    outlines = dict.fromkeys(utterance.outline(guesses=guesses) for guesses in (True, False))
    grams = [gram for outline in outlines for gram in _character_grams(outline)]
    words = [word for outline in outlines for word in _word_grams(outline)]
    symbols = sorted({utterance.symbol(mention) for mention in utterance.mentions})
    tags = sorted({re.sub(r"^(weekday)\..*", r"\1", tag) for _, tag in utterance.tags})
    facts = [*utterance.shape, *symbols, *(f"#{tag}" for tag in tags)]
    pairs = [f"#{tag} {symbol}" for tag in tags for symbol in [*symbols, utterance.shape[0]]]
    pairs += [f"#{a} #{b}" for n, a in enumerate(tags) for b in tags[:n]]
    for mention in utterance.mentions:
        if mention.kind in ("date", "amount"):
            words.append("said " + re.sub(r"[\d.,]+", "0", lower(utterance.typed(mention))))
        facts += _against_prices(utterance, mention)
    if utterance.earlier:
        pairs += [f"follows {word}" for word in _PIECE.findall(utterance.outline())]
    return [list(dict.fromkeys(group)) for group in (grams, words, facts, pairs)]


def _character_grams(outline: str) -> Iterator[str]:
    text = "^" + fold(re.sub("[ⓅⒼⒾ]", "①", outline).translate(_KEEP_CASE)) + "$"
    for size in (1, 2, 3, 4, 5):
        for start in range(len(text) - size + 1):
            gram = text[start : start + size]
            is_latin = sum(c.isascii() for c in gram) >= size - 1 and gram.isascii() == (size > 0)
            if size <= 3 or is_latin or gram.count(" "):
                yield gram


_KEEP_CASE = {code: code - ord("Ⓐ") + 0xE000 for code in range(ord("Ⓐ"), ord("Ⓩ") + 1)}


def _word_grams(outline: str) -> Iterator[str]:
    pieces = ["^", *_PIECE.findall(outline), "$"]
    if outline.isascii() or " " in outline.strip():
        yield from (f"w {piece}" for piece in pieces if len(piece) > 1)
    for one, other in pairwise(pieces):
        if not (one + other).isalpha() or (one + other).isascii():
            yield f"w {one} {other}"
    words = [piece for piece in pieces if len(piece) > 1]
    for number, word in enumerate(words):
        yield from (f"w {word[:5]}…{later[:5]}" for later in words[number + 1 : number + 4])
    yield from (f"k {kanji}" for kanji in re.findall(r"[\u4e00-\u9fff]+|[ァ-ー]+", outline))
    yield f"starts {' '.join(pieces[1:3])}"
    yield f"ends {''.join(pieces[-4:-1])}"


def _against_prices(utterance: Utterance, mention: Mention) -> list[str]:
    if mention.kind != "amount":
        return []
    items = [m.values[0].value[0] for m in utterance.mentions if m.kind == "item"]
    return [near_price(utterance, mention.values[0].value, item) for item in items[:1]]


def near_price(utterance: Utterance, amount: Amount, item: int) -> str:
    price = utterance.catalogue.items[item].price
    if not price or amount.value <= 0 or amount.unit not in (None, MONEY):
        return "no price"
    ratio = amount.value / price
    return f"price {sum(ratio > edge for edge in (0.15, 0.7, 0.99, 1.01, 1.5))} {amount.unit}"


def context_features(utterance: Utterance, mention: Mention) -> list[str]:
    """What stands around a mention."""
    if mention.is_earlier:
        words = [f"with {word}" for word in _PIECE.findall(utterance.outline())[:12]]
        return [f"earlier {feature}" for feature in ("", *utterance.shape, *words)]
    symbol, typed = utterance.symbol(mention), lower(utterance.typed(mention))
    alike = [m for m in utterance.mentions if m.kind == mention.kind]
    place = f"{min(alike.index(mention), 2)} of {min(len(alike), 3)}"
    found = ["", symbol, f"{symbol} {mention.is_sure}", place, utterance.shape[0]]
    if mention.kind != "item" or not mention.is_sure:
        found.append("said " + re.sub(r"[\d.,]+", "0", typed))
        found += [f"has {piece}" for piece in _PIECE.findall(typed) if mention.kind == "date"]
    if mention.kind == "item":
        found.append(f"length {min(len(typed), 6)} {typed.isascii()} {mention.is_sure}")
    return found + list(surroundings(utterance, mention.start, mention.end))


def surroundings(utterance: Utterance, start: int, end: int) -> Iterator[str]:
    left = _PIECE.findall(utterance.outline(0, start))[::-1]
    right = _PIECE.findall(utterance.outline(end))
    for side, pieces in (("<", [*left, "^"]), (">", [*right, "$"])):
        yield from (f"{side}{size} {' '.join(pieces[:size])}" for size in (1, 2, 3))
        clause = re.split(r"[,.、。!;]|\b(?:but|so|because)\b", " ".join(pieces[:8]))[0].split()
        yield from (f"{side} {piece}" for piece in clause)
        yield from (f"{side} {a}{b}" for a, b in pairwise(clause) if len(a) == len(b) == 1)
    yield f"between {left[:1]} {right[:1]}"
    before = [tag for token, tag in utterance.tags if start - 14 <= token.end <= start]
    after = [tag for token, tag in utterance.tags if end <= token.start <= end + 8]
    yield from (f"<#{tag}" for tag in before)
    yield from (f">#{tag}" for tag in after)


def size_of(value: float) -> str:
    return f"size {math.floor(2 * math.log10(value)) if value > 0 else value < 0} {value % 1 > 0}"
