"""A message with its short names written out, for the strict grammar to try again."""

from collections.abc import Mapping
from dataclasses import dataclass

from bot.language.free_text.features import Utterance
from bot.language.free_text.forms import quoted
from bot.language.free_text.mentions import Mention
from storage.notes import Note


@dataclass(frozen=True)
class Repaired:
    text: str
    guesses: list[Note]


def repaired(utterance: Utterance, names: Mapping[Mention, int], drop_unknown: bool) -> Repaired:
    """`names` has the item that each doubtful name was taken for."""
    items = utterance.catalogue.items
    swaps = {(m.start, m.end): f" {quoted(items[item].name)} " for m, item in names.items()}
    for token in utterance.tokens if drop_unknown else ():
        if token.has("unknown") and not any(a < token.end and token.start < b for a, b in swaps):
            swaps[token.start, token.end] = " "
    text = utterance.text
    for (start, end), words in sorted(swaps.items(), reverse=True):
        text = text[:start] + words + text[end:]
    return Repaired(" ".join(text.split()), name_guesses(utterance, names))


def name_guesses(utterance: Utterance, names: Mapping[Mention, int]) -> list[Note]:
    items = utterance.catalogue.items
    return [
        Note("language.read_as", typed=utterance.typed(mention), name=items[item].name)
        for mention, item in names.items()
    ]
