"""A second look at unknown words: typos, and parts of names. Every guess is reported."""

from functools import cache

from rapidfuzz import process
from rapidfuzz.distance import OSA

from bot.language.lexer import tokenise
from bot.language.names import Named, Names
from bot.language.tokens import Token
from bot.language.vocabulary import lower, words
from storage.notes import Note

_REACH = 3  # tokens on each side that may belong to the same name
_MOST_UNKNOWN = 8


def read_tokens(text: str, names: Names) -> tuple[list[Token], dict[Token, Note]]:
    """The tokens, and what was guessed to get each of them."""
    tokens, guesses = _with_names(text, tokenise(text, names), names)
    mended, typos = text, []
    origin = list(range(len(text) + 1))  # a position in `mended` → the same place in `text`
    for token in reversed([token for token in tokens if token.has("unknown")][:_MOST_UNKNOWN]):
        typed = text[token.start : token.end]
        if word := _meant_word(lower(typed)):
            mended = mended[: token.start] + word + mended[token.end :]
            origin[token.start : token.end] = [token.start] * len(word)
            typos.append((token.start, Note("language.read_as", typed=typed, name=word)))
    if not typos:
        return tokens, guesses
    found, named = _with_names(mended, tokenise(mended, names), names)
    moved = {t: Token(origin[t.start], origin[t.end], t.tags, t.value) for t in found}
    guesses = {moved[token]: note for token, note in named.items() if token in moved}
    for start, note in typos:
        guesses |= {
            t: note for t in moved.values() if t.start <= start < t.end and "filler" not in t.tags
        }
    return list(moved.values()), guesses


def _with_names(
    text: str, tokens: list[Token], names: Names
) -> tuple[list[Token], dict[Token, Note]]:
    guesses = {}
    for unknown in [token for token in tokens if token.has("unknown")][:_MOST_UNKNOWN]:
        if unknown not in tokens:
            continue
        if match := _name_around(text, tokens, tokens.index(unknown), names):
            first, last, found = match
            start, end = tokens[first].start, tokens[last].end
            token = Token(start, end, frozenset(named.tag for named in found), found)
            tokens = [*tokens[:first], token, *tokens[last + 1 :]]
            if len(found) == 1:
                guesses[token] = Note("language.read_as", typed=text[start:end], name=found[0].name)
    return tokens, guesses


def _name_around(
    text: str, tokens: list[Token], at: int, names: Names
) -> tuple[int, int, list[Named]] | None:
    """The stretch of tokens around an unknown one that is nearly a name, or part of one."""
    spans = [
        (first, last)
        for first in range(max(0, at - _REACH), at + 1)
        for last in range(at, min(len(tokens), at + _REACH + 1))
    ]

    def meaning_covered(span: tuple[int, int]) -> tuple[int, int]:
        inside = tokens[span[0] : span[1] + 1]
        return -sum(not token.droppable for token in inside), len(inside)

    for first, last in sorted(spans, key=meaning_covered):
        typed = text[tokens[first].start : tokens[last].end]
        if _stuck_to_a_name(tokens, first, last):
            continue
        # A slip must not be an excuse to swallow a date or an amount beside the name.
        edges = [t for t in (tokens[first], tokens[last]) if not t.has("unknown", "item", "shop")]
        short_edge = any(not t.droppable and t.end - t.start <= 2 for t in edges)
        found = [] if short_edge else names.misspelt(typed)
        if found := list(dict.fromkeys(found + names.partly(typed))):
            return first, last, found
    return None


def _stuck_to_a_name(tokens: list[Token], first: int, last: int) -> bool:
    """塩あんぱん is one name that we do not know, and not 塩パン with あんぱん."""
    return any(
        other.has("item") and (other.end == tokens[first].start or other.start == tokens[last].end)
        for other in (*tokens[:first], *tokens[last + 1 :])
    )


def _meant_word(typed: str) -> str | None:
    """An English word one slip away. Short words have too many neighbours: flan is not plan."""
    if not typed.isascii() or len(typed) < 4:
        return None
    slips = 1 if len(typed) < 8 else 2
    close = [
        (distance, word)
        for word, distance, _ in process.extract(
            typed, _english_words(), scorer=OSA.distance, score_cutoff=slips, limit=10
        )
        if word[0] == typed[0]
        and (len(word) > 4 or set(word) == set(typed))
        and (len(typed) > 4 or set(typed) <= set(word))
    ]
    nearest = [word for distance, word in close if distance == close[0][0]]
    meanings = {words()[word] - {"every"} for word in nearest}
    return min(nearest, key=len) if len(meanings) == 1 else None


@cache
def _english_words() -> list[str]:
    """Filler is left out, but for politeness: an item mistaken for filler would be dropped."""
    polite = ("please", "thanks", "should", "would", "could", "many", "much", "what")
    return [
        word
        for word, tags in words().items()
        if word.isascii() and word.isalpha() and len(word) > 3 and "filler" not in tags
    ] + [word for word in polite if word in words()]
