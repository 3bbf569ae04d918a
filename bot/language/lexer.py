"""Cuts a message into tokens.

Japanese has no spaces, so every word, name, date and amount that could start at each position
is a candidate, and the cheapest path through them wins: in effect, the fewest tokens.
"""

import re
from collections.abc import Callable, Iterable, Iterator

from bot.language.amounts import amounts_at
from bot.language.date_words import dates_at
from bot.language.names import Names
from bot.language.tokens import Token
from bot.language.vocabulary import fold, is_letter, lower, words

_LONGEST_PHRASE = 32
# A " that ends a word opens nothing, or the words between two quoted names would pass for a name.
_QUOTED = re.compile(
    r'(?:(?<!\S)"|"(?! ))([^"]+)"|「([^」]+)」|『([^』]+)』|(?<![a-z0-9])\'([^\']+)\'(?![a-z])'
)
# Emoji such as :bread:, a possessive 's, and punctuation that carries no meaning.
_SKIPPED = re.compile(r":[a-z_+-][a-z0-9_+-]*:|'s(?![a-z])|_|[^\w%+¥$€£<>≤≥~〜–→&-]")
_KEY = re.compile(r"#[0-9a-f]{8}\b|@[uw][a-z0-9]{2,}")  # of a proposal, a file or a person
_UNKNOWN_COST = 3.0


def tokenise(
    shown: str, names: Names, more: Callable[[str, int], Iterable[Token]] = lambda *_: ()
) -> list[Token]:
    """`more` gives further candidates that start at a position."""
    text, folded = lower(shown), fold(shown)
    costs = [0.0] + [float("inf")] * len(text)
    steps: list[tuple[int, Token | None]] = [(0, None)] * (len(text) + 1)
    for start in range(len(text)):
        if costs[start] == float("inf"):
            continue
        extra = [(token.end, token, 0.97) for token in more(text, start)]
        for end, token, cost in (*_candidates(shown, text, folded, start, names), *extra):
            if costs[start] + cost < costs[end] - 1e-9:
                costs[end], steps[end] = costs[start] + cost, (start, token)
    path, position = [], len(text)
    while position:
        position, token = steps[position]
        path += [token] if token else []
    return _tidy(path[::-1], text)


def _candidates(
    shown: str, text: str, folded: str, start: int, names: Names
) -> Iterator[tuple[int, Token | None, float]]:
    if quoted := _QUOTED.match(text, start):
        inside = shown[start + 1 : quoted.end() - 1].strip()
        found = names.exact(inside)
        tags = frozenset({"quoted", *(named.tag for named in found)})
        yield quoted.end(), Token(start, quoted.end(), tags, found), 0.5
    if key := _KEY.match(text, start):
        yield key.end(), Token.of(start, key.end(), "key", key[0]), 0.1
    for token in dates_at(text, start):
        yield token.end, token, 1.05 if token.end - start == 1 else 0.8
    for token in amounts_at(text, start, names.units):
        yield token.end, token, 0.85 if token.value.unit else 0.95
    for token in names.at(folded, start):
        # A name that is also a word keeps both meanings, and the grammar takes the one it needs.
        also = words().get(text[start : token.end], frozenset())
        meanings = {tag for tag in also if tag not in ("filler", "ending") and tag[:4] != "cue."}
        spelt_otherwise = all(n.name[0] != shown[start] for n in token.value)
        if not (also and spelt_otherwise and not text[start].isascii()):
            digits = text[start : token.end].isdigit()
            yield (
                token.end,
                Token(start, token.end, token.tags | meanings, token.value),
                (0.99 if digits else 0.9),
            )
    inside_word = start > 0 and is_letter(text[start - 1]) and is_letter(text[start])
    for end in range(start + 1, min(start + _LONGEST_PHRASE, len(text)) + 1):
        known = words().get(text[start:end])
        runs_on = is_letter(text[end - 1]) and is_letter(text[end : end + 1])
        if known and not inside_word and not runs_on:
            hyphen = text[start:end] == "-" and text[end : end + 1].isdigit()
            token = Token(start, end, known)
            yield end, token, 1.2 if hyphen else 1.1 if token.droppable else 1.0
    if skipped := _SKIPPED.match(text, start):
        yield skipped.end(), None, 0.01
    end = start + 1
    while is_letter(text[start]) and is_letter(text[end : end + 1]):
        end += 1
    yield end, Token.of(start, end, "unknown"), _UNKNOWN_COST


def _tidy(path: list[Token], text: str) -> list[Token]:
    """Joins unknown characters into words, with any filler that is really part of them."""
    tokens: list[Token] = []
    for token in path:
        before = tokens[-1] if tokens and tokens[-1].end == token.start else None
        hiragana = "ぁ" <= text[token.start] <= "ゖ"
        stray_ending = token.tags == {"ending"} and (
            before is None
            or before.has("unknown", "item")
            or text[before.start : before.end] in "のはがを"
        )
        stray_particle = not tokens and hiragana and token.end == 1 and text[0] not in "おごでと"
        if stray_ending or stray_particle:
            token = Token.of(token.start, token.end, "unknown")
        if before and _one_word(before, token, text):
            token = Token.of(tokens.pop().start, token.end, "unknown")
        tokens.append(token)
    return tokens


def _one_word(left: Token, right: Token, text: str) -> bool:
    if left.has("unknown") and right.has("unknown"):
        return True
    both_katakana = all("ァ" <= c <= "ー" for c in text[left.end - 1 : right.start + 1])
    loose = all(token.has("unknown") or token.droppable for token in (left, right))
    return both_katakana and loose and (left.has("unknown") or right.has("unknown"))
