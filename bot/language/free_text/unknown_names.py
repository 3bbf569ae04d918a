"""A word that stands where an item's name would, but is on no list. It must not be passed over."""

import re
from collections.abc import Sequence
from contextlib import suppress

from bot.language.commands import Question
from bot.language.earlier import gist_of
from bot.language.free_text.features import Utterance
from bot.language.free_text.forms import quoted
from bot.language.free_text.learned import NotUnderstood
from bot.language.free_text.mentions import Mention
from bot.language.parser import Message
from bot.language.tokens import Option, Unclear
from engine.services.lessons import Lesson
from storage.names import name_key
from storage.notes import Note, Refusal

_RUN = re.compile(r"[a-z]{3,}|[\u4e00-\u9fff]+|[ァ-ー]+", re.IGNORECASE)
_OF_A_PERSON = re.compile(r"さん|様|くん|ちゃん|[,、]| here")
_COMMAND = re.compile(r"(forecast|plan|why|order|stock|cover|trend|sales|adjust)( for)? $")
_JAPANESE_COMMAND = re.compile("の(予測|計画|生産計画|発注|在庫)")
_OFFERED, _MOST_WORDS = 5, 3


def ask_about_a_name(
    utterance: Utterance, used: Sequence[Mention], last: Question | None
) -> NotUnderstood | None:
    """The question to ask, if the message would be a plain command with an item in its place.

    `used` are the items that were found.
    """
    text, catalogue = utterance.text, utterance.catalogue
    products = [item for item in catalogue.items.values() if item.id not in catalogue.ingredients]
    if not products or (span := _suspect(utterance, used)) is None:
        return None
    start, end = span
    typed = text[start:end].strip('"「」')

    def with_name(name: str) -> str:
        return f"{text[:start]} {quoted(name)} {text[end:]}".strip()

    with suppress(Unclear, Refusal):
        command = Message(with_name(products[0].name), catalogue).parse(last).command
        if products[0].id in gist_of(command, False).items:
            close = [n.name for n in catalogue.names.nearest(typed) if n.tag == "item"]
            options = tuple(
                Option(name, with_name(name), Lesson("name", typed, name_key(name)))
                for name in close or [item.name for item in products[:_OFFERED]]
            )
            key = "language.did_you_mean" if close else "language.unknown"
            return NotUnderstood(Note(key, typed=typed), options)
    return None


def _suspect(utterance: Utterance, used: Sequence[Mention]) -> tuple[int, int] | None:
    """The unknown words, with any name that they are stuck to: 抹茶ラテ is not 抹茶."""
    text = utterance.text
    unknown = [
        token
        for token in utterance.tokens
        if token.has("unknown") or token.tags == {"quoted"}
        if not any(m.start <= token.start and token.end <= m.end for m in used)
    ]
    if not unknown or _OF_A_PERSON.match(text, unknown[-1].end):
        return None
    start, end = unknown[0].start, unknown[-1].end
    if kana := re.match("[ぁ-ん]{1,2}(?=の)", text[end:]):  # the lexer took it for particles
        end += kana.end()
    if kana := re.search("[いうえおごすし]$", text[:start]):
        start = kana.start()
    runs = [run.lower() for run in _RUN.findall(text[start:end])]
    stuck = [mention for mention in used if mention.start <= end and start <= mention.end]
    if len(stuck) < len(used) or len(runs) > _MOST_WORDS:
        return None
    start, end = min([start, *(m.start for m in stuck)]), max([end, *(m.end for m in stuck)])
    typed = name_key(text[start:end]).removesuffix("さん")
    suppliers = {item.supplier or "" for item in utterance.catalogue.items.values()}
    if any(typed in name_key(supplier) for supplier in suppliers):
        return None
    follows_a_command = _COMMAND.search(text[:start].lower()) and not text[end:].strip(" ?")
    if follows_a_command or _JAPANESE_COMMAND.match(text, end):
        return start, end
    return None if all(_is_ordinary(run, utterance) for run in runs) else (start, end)


def _is_ordinary(run: str, utterance: Utterance) -> bool:
    """Kanji run together, so it is enough that each is in a common pair."""
    if utterance.is_common(run) or len(run) == 1:
        return True
    pairs = [utterance.is_common(run[n : n + 2]) for n in range(len(run) - 1)]
    return run[0] >= "\u4e00" and sum(pairs) >= len(run) // 2
