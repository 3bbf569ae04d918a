"""The examples: a folder for each made-up shop, with its items and its labelled messages."""

import csv
import datetime as dt
import re
from collections import Counter
from collections.abc import Container, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from bot.language.catalogue import catalogue_from
from bot.language.earlier import Earlier, gist_of
from bot.language.free_text.choices import Choices, Filler
from bot.language.free_text.features import Utterance
from bot.language.free_text.forms import DAY_SLOTS, CommandForm, PlainStep
from bot.language.parser import Message
from bot.language.reading import Catalogue
from bot.language.tokens import Unclear
from bot.language.vocabulary import fold, lower, normalise
from storage.names import name_key
from storage.notes import Refusal
from storage.tables import Item, Shop
from training.labels import is_same_amount, steps_of

FOLDER = Path(__file__).with_name("examples")
TODAY = dt.date(2027, 1, 13)  # of every example
_COMMON_IN = 3  # shops


@dataclass(frozen=True, eq=False)
class Example:
    shop: str
    utterance: Utterance
    meanings: list[list[PlainStep]]  # the first is the best

    @cached_property
    def choices(self) -> Choices:
        return Choices(self.utterance)

    @property
    def forms(self) -> list[CommandForm]:
        return list(dict.fromkeys(step.form for step in self.meanings[0]))

    def is_meant(self, filler: Filler) -> bool:
        return any(
            _has(step, filler, self.utterance.catalogue)
            for step in self.meanings[0]
            if step.form is filler.form
        )


def common_words(folders: Sequence[Path]) -> set[str]:
    """English words, and runs of two to four Japanese characters, that several shops use although
    they have no item with that in its name."""
    shops = Counter[str]()
    for folder in folders:
        names = fold((folder / "items.csv").read_text(encoding="utf-8"))
        text = lower(" ".join(normalise(row["message"]) for row in _rows(folder)))
        words = set(re.findall("[a-z]+", text))
        for run in re.findall("[ぁ-ー\u4e00-\u9fff]+", text):
            words.update(run[n : n + size] for size in (2, 3, 4) for n in range(len(run)))
        shops.update(word for word in words if fold(word).removesuffix("s") not in names)
    return {word for word, count in shops.items() if count >= _COMMON_IN}


def _rows(folder: Path) -> list[dict[str, str]]:
    with (folder / "messages.tsv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def load_examples(folder: Path, common: Container[str]) -> Iterator[Example]:
    """A meaning that is none of the forms is left out, and so is a message with no other."""
    rows = _rows(folder)
    shops = {name for row in rows for name in re.findall(r' at "([^"]+)"', row["means"])}
    catalogue = _catalogue(folder, sorted(shops))
    for row in rows:
        earlier = _earlier(row["before"], catalogue)
        utterance = Utterance.of(normalise(row["message"]), catalogue, earlier, common)
        meanings = [
            [_best_step(command, utterance) for command in meaning.split(" ; ")]
            for meaning in row["means"].split(" | ")
        ]
        if readable := [[s for s in steps if s] for steps in meanings if all(steps)]:
            yield Example(folder.name, utterance, readable)


def _catalogue(folder: Path, shops: list[str]) -> Catalogue:
    with (folder / "items.csv").open(encoding="utf-8") as file:
        rows = dict(enumerate(csv.DictReader(file), 1))
    items = {
        number: Item.model_validate(
            {name: row[name] or None for name in ("aliases", "category", "unit", "pack", "price")}
            | {"id": number, "name": row["item"], "key": name_key(row["item"])}
        )
        for number, row in rows.items()
    }
    ingredients, goods = (
        {number for number, row in rows.items() if row["kind"] == kind}
        for kind in ("ingredient", "goods")
    )
    named = [Shop(id=n, name=name, key=name_key(name)) for n, name in enumerate(shops, 1)]
    return catalogue_from(TODAY, items, named, ingredients, goods, folder.name[:2] != "en", {})


def _earlier(before: str, catalogue: Catalogue) -> Earlier | None:
    with suppress(Unclear, Refusal):
        if before:
            return gist_of(Message(before.split(" ; ")[-1], catalogue).parse().command, False)
    return None


def _best_step(command: str, utterance: Utterance) -> PlainStep | None:
    """Of the forms that fit, the first whose amounts are in the message."""
    steps = list(steps_of(command, utterance.catalogue))
    said = {
        value.value.value
        for mention in utterance.mentions
        for value in mention.values
        if value.slot == "amount"
    }
    for step in steps:
        if all(step.values[slot].value in said for slot in step.values.keys() & {"n", "percent"}):
            return step
    return steps[-1] if steps else None


def _has(step: PlainStep, filler: Filler, catalogue: Catalogue) -> bool:
    if filler.owner:
        figures = step.figures or [(step.values["item"], step.values["n"])]
        return any(
            item == filler.item and is_same_amount(n, filler.value, item, catalogue)
            for item, n in figures
        )
    meant = step.values.get(filler.slot)
    if meant is None:
        return False
    if filler.slot in ("items", *DAY_SLOTS):
        return set(filler.value) <= set(meant)
    if filler.slot in ("item", "like", "product"):
        return filler.value == (meant,)
    if filler.slot == "name":
        return name_key(filler.value) == name_key(meant)
    if filler.slot == "time":
        return filler.value == meant
    return is_same_amount(meant, filler.value, step.values.get("item"), catalogue)
