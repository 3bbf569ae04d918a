"""Pairs amounts with what they are amounts of: "flour 15kg", "15 kg of flour", 廃棄300g以下."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from bot.language.reading import Reading
from bot.language.tokens import Token

Side = Literal["least", "most", "exactly"]


@dataclass(frozen=True)
class Pair:
    subject: Token
    amount: Token


def pairs(reading: Reading, subjects: Sequence[Token]) -> list[Pair]:
    """The pairing of neighbours that makes most sense. It uses no tokens."""
    line = sorted({*subjects, *reading.find("amount")}, key=lambda token: token.start)
    best: list[tuple[float, list[Pair]]] = [(0.0, []), (0.0, [])]
    for left, right in itertools.pairwise(line):
        best.append(best[-1])
        if left.has("amount") != right.has("amount"):
            pair = Pair(right, left) if left.has("amount") else Pair(left, right)
            score = best[-3][0] + _sense(reading, pair)
            if score > best[-1][0]:
                best[-1] = score, [*best[-3][1], pair]
    return best[-1][1]


def _sense(reading: Reading, pair: Pair) -> float:
    """Keywords and ingredients need an amount more than a product does, which may stand alone."""
    subject = pair.subject
    needs_amount = not subject.has("item") or any(
        named.id in reading.catalogue.ingredients for named in subject.value
    )
    return 1 + 0.5 * needs_amount + 0.1 * (subject.start < pair.amount.start)


def take_side(reading: Reading, pair: Pair, allowed: Sequence[Side]) -> Side:
    """Uses the "under" or 以上 that goes with an amount. The first of `allowed` is the default."""
    first, last = sorted((pair.subject, pair.amount), key=lambda token: token.start)
    found = []
    for side in allowed:
        before, after = f"{side}.before", f"{side}.after"
        marks = [
            reading.take_beside(pair.amount, -1, before),
            reading.take_beside(pair.amount, 1, after),
            reading.take_beside(pair.amount, -1, before),  # "limit of at most"
            last is pair.subject and reading.take_beside(last, 1, after),
        ]
        if not any(marks):  # "max waste 300g", "15 kg flour max"
            marks = [reading.take_beside(first, -1, before), _take_trailing(reading, last, before)]
        if any(marks):
            found.append(side)
            break
    return found[0] if found else allowed[0]


def _take_trailing(reading: Reading, token: Token, tag: str) -> bool:
    """A "max" that ends its phrase, and so is not the start of the next."""
    word = reading.beside(token, 1, tag)
    if word is None or word.droppable:
        return False
    ends_phrase = reading.text[word.end : word.end + 1] in ("", ",", "、")
    if not ends_phrase and reading.beside(word, 1, "amount"):
        return False
    reading.use(word)
    return True


def listed_with(reading: Reading, name: Token) -> list[Token]:
    """The names in "A, B and C", from any one of them."""
    names, at = [name], reading.tokens.index(name)
    for others in (reading.tokens[:at][::-1], reading.tokens[at + 1 :]):
        near = itertools.takewhile(lambda t: t.droppable or t.has("item", "every"), others)
        names += [token for token in near if token.has("item")]
    return sorted(names, key=lambda token: token.start)
