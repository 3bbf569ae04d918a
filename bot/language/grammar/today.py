"""today, and so far. They are known by how a message starts, since their words are common ones."""

import re
from collections.abc import Sequence

from bot.language.commands import Question, RecordSoFar
from bot.language.grammar.figures import take_figures
from bot.language.reading import Reading
from bot.language.report_commands import ShowToday
from bot.language.tokens import Token

_AT = r'(?:at (?:"[^"]+"|「[^」]+」|\S+) |"[^"]+" )?'
_SO_FAR = re.compile(
    _AT + "(so far|ここまで|今のところ|いまのところ|現時点|途中経過)", re.IGNORECASE
)
_TODAY = re.compile(
    _AT + r"(today\b(?!')|(?:今日|きょう|本日)(?:の(?:状況|様子|売れ行き|売行き))?|途中経過)",
    re.IGNORECASE,
)
_LINKS = ("at", "for", "and", "の", "で", "と")


def opening_words(text: str, tokens: Sequence[Token]) -> list[Token]:
    """Those that make a message one of these commands, if it has their shape."""
    has = {tag for token in tokens for tag in token.tags}
    if {"item", "amount"} <= has and (match := _SO_FAR.match(text)):
        return _inside(match, tokens)
    if not (match := _TODAY.match(text)):
        return []
    words = _inside(match, tokens)
    others = (t for t in tokens if t not in words and not t.has("item", "category", "shop"))
    is_bare = all(text[token.start : token.end].lower() in _LINKS for token in others)
    return words if is_bare and all(word.end <= match.end() for word in words) else []


def _inside(match: re.Match[str], tokens: Sequence[Token]) -> list[Token]:
    return [token for token in tokens if match.start(1) <= token.start < match.end(1)]


def today(reading: Reading, last: Question | None) -> ShowToday | RecordSoFar | None:
    words = opening_words(reading.text, reading.tokens)
    reading.use(*words)
    shop = reading.take_shop()
    if reading.find("amount"):
        return _so_far(reading, shop)
    if last and len(words) == 1 and words[0].has("day.0") and reading.text.endswith("?"):
        return None  # the last question again, for today
    return ShowToday(shop=shop, items=reading.take_items())


def _so_far(reading: Reading, shop: int | None) -> RecordSoFar | None:
    reading.take("day.0")
    if reading.find("cue.count", "cue.plan") or not reading.find("item"):
        return None
    names, words, cut = reading.find("item"), reading.family("record"), 0
    if words and reading.beside(words[0], 1, "amount"):  # in "bun 30, tart left 4", 30 have sold
        before = [name for name in names if name.start < words[0].start]
        if len(before) > 1 and reading.beside(words[0], -1, "item"):
            cut = before[-1].start
    parts = (reading.part(0, cut), reading.part(cut, len(reading.text)))
    entries = [entry for part in parts if part.find("amount") for entry in take_figures(part)]
    if not entries or any(e.field not in ("sold", "leftover") or e.dates for e in entries):
        return None
    return RecordSoFar(entries=tuple(entries), shop=shop)
