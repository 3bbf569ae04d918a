"""Rewrites what the lexer would misread: ranges of days cut short, and slips in English words."""

import re
from collections.abc import Container
from functools import cache

from rapidfuzz import process
from rapidfuzz.distance import OSA

from bot.language.tokens import Token
from bot.language.vocabulary import lower, words

_MOST = 8
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_DAY = r"\d{1,2}(?:st|nd|rd|th)?"
_SHORT_CUTS = {
    rf"(?<![\d/.:-])\b({_DAY}) ?(-|–|to|and|&) ?({_DAY}) (?:of )?({_MONTH})\b": r"\1 \4 \2 \3 \4",
    rf"\b({_MONTH}) ({_DAY}) (and|&) ({_DAY})\b(?! ?[a-z]*\d)": r"\1 \2 \3 \1 \4",
    r"(?<![\d/月])(\d{1,2})([〜~と、・-])(\d{1,2})日(?![間分])": r"\1日\2\3日",
    r"(\d{1,2}月)(\d{1,2})日?[と、・ ]?(?<!\d)(\d{1,2}日)": r"\1\2日と\1\3",
    r"(\d{1,2}/)(\d{1,2})([と、・])(\d{1,2})(?![\d/個本枚食皿時])": r"\1\2\3\1\4",
    r"三が日": "1月1日から1月3日",
    r"\bw/e\b|\bwknd\b": "weekend",
    r"(\d)わり": r"\1割",
}


def respelt(text: str) -> str:
    for pattern, replacement in _SHORT_CUTS.items():
        text = re.sub(pattern, replacement, text, flags=re.IGNORECASE)
    return text


def mended(text: str, tokens: list[Token], common: Container[str]) -> str:
    for token in reversed([token for token in tokens if token.has("unknown")][:_MOST]):
        typed = lower(text[token.start : token.end])
        if re.fullmatch("[a-z]{4,}", typed) and typed not in common:
            text = (
                text[: token.start]
                + (_meant(typed) or text[token.start : token.end])
                + text[token.end :]
            )
    return text


def _meant(typed: str) -> str | None:
    """Short words have too many neighbours: flan is not plan."""
    slips = 1 if len(typed) < 8 else 2
    found = process.extract(typed, _english(), scorer=OSA.distance, score_cutoff=slips, limit=10)
    close = [
        (distance, word)
        for word, distance, _ in found
        if word[0] == typed[0]
        and (len(word) > 4 or set(word) == set(typed))
        and (len(typed) > 4 or set(typed) <= set(word))
    ]
    nearest = [word for distance, word in close if distance == close[0][0]]
    meanings = {words()[word] - {"every"} for word in nearest}
    return min(nearest, key=len) if len(meanings) == 1 else None


@cache
def _english() -> list[str]:
    """Filler is left out: an item mistaken for filler would be dropped."""
    return [
        word
        for word, tags in words().items()
        if word.isascii() and word.isalpha() and len(word) > 3 and "filler" not in tags
    ]
