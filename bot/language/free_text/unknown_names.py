"""A word that stands where an item's name would, but is on no list. It must not be passed over."""

import re
from contextlib import suppress

from bot.language.commands import Question
from bot.language.earlier import gist_of
from bot.language.free_text.features import Utterance
from bot.language.free_text.forms import quoted
from bot.language.parser import Message
from bot.language.tokens import Option, Unclear
from engine.services.lessons import Lesson
from storage.names import name_key
from storage.notes import Note, Refusal

_RUN = re.compile(r"[a-z]{3,}|[\u4e00-\u9fff]+|[ァ-ー]+", re.IGNORECASE)
_OF_A_PERSON = re.compile(r"さん|様|くん|ちゃん|[,、]| here")
_OFFERED, _MOST_WORDS = 5, 3


def ask_about_a_name(utterance: Utterance, last: Question | None) -> Unclear | None:
    """The question to ask, if the message would be a plain command with an item in its place."""
    text, catalogue = utterance.text, utterance.catalogue
    unknown = [
        token for token in utterance.tokens if token.has("unknown") or token.tags == {"quoted"}
    ]
    products = [item for item in catalogue.items.values() if item.id not in catalogue.ingredients]
    if not unknown or not products or _OF_A_PERSON.match(text, unknown[-1].end):
        return None
    start, end = unknown[0].start, unknown[-1].end
    for mention in utterance.mentions:
        if mention.kind == "item" and mention.start <= end and start <= mention.end:
            start, end = min(start, mention.start), max(end, mention.end)
        elif start < mention.start < end:
            return None
    typed = text[start:end].strip('"「」')
    suppliers = (name_key(item.supplier or "") for item in catalogue.items.values())
    if any(name_key(typed).removesuffix("さん") in supplier for supplier in suppliers):
        return None
    runs = [run.lower() for run in _RUN.findall(text[unknown[0].start : unknown[-1].end])]
    if len(runs) > _MOST_WORDS or all(_is_ordinary(run, utterance) for run in runs):
        return None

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
            return Unclear(Note(key, typed=typed), options)
    return None


def _is_ordinary(run: str, utterance: Utterance) -> bool:
    """Kanji run together, so it is enough that each is in a common pair."""
    if utterance.is_common(run) or len(run) == 1:
        return True
    pairs = [utterance.is_common(run[n : n + 2]) for n in range(len(run) - 1)]
    return run[0] >= "\u4e00" and sum(pairs) >= len(run) // 2
