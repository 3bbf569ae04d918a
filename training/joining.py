"""Messages with two things in them, made by joining two examples of one shop."""

import random
from collections.abc import Iterator, Sequence

from bot.language.free_text.features import Utterance
from training.examples import Example

_FOR_EACH_SHOP = 40
_LINKS = {
    True: (". ", ", ", " and ", ", also ", ". also ", ", and "),
    False: ("。", "、", "。あと", "、あと"),
}
_NEVER_JOINED = ("none", "accept", "undo", "redo", "help", "so_far", "today")


def joined_examples(examples: Sequence[Example]) -> Iterator[Example]:
    """A change, and then a question or a change of another kind."""
    short = [example for example in examples if _is_one_short_thing(example)]
    changes = [example for example in short if example.forms[0].is_change]
    chance = random.Random(len(examples))
    for _ in range(_FOR_EACH_SHOP if changes else 0):
        one, other = chance.choice(changes), chance.choice(short)
        if one.forms != other.forms:
            first = one.utterance
            link = chance.choice(_LINKS[first.text.isascii()])
            text = first.text.rstrip(".。!") + link + other.utterance.text
            utterance = Utterance.of(text, first.catalogue, None, first.common)
            yield Example(
                one.shop, utterance, [[*one.meanings[0], *each] for each in other.meanings]
            )


def _is_one_short_thing(example: Example) -> bool:
    utterance, (form, *others) = example.utterance, example.forms
    is_short = len(utterance.text) <= (40 if utterance.text.isascii() else 18)
    is_alone = not (others or utterance.earlier or utterance.clauses or "name" in form.slots)
    return is_short and is_alone and form.name not in _NEVER_JOINED
