"""Retrains the learned layer: `python -m training`. With --errors it lists what it misreads.

The ranker must learn how far to trust the other two models in a shop that they have not seen. So
it is fitted to their readings of each shop, made while that shop was held out.
"""

import sys
from collections.abc import Container, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from multiprocessing import get_context

import numpy as np

from bot.language.free_text.features import message_features
from bot.language.free_text.filling import SlotFiller, rivals
from bot.language.free_text.reader import Candidate, Margins, candidates
from bot.language.free_text.weights import FILE, CommonWords, Intents, Linear, Models, hashed
from training.examples import FOLDER, Example, common_words, load_examples
from training.fitting import Decision, fit_choices, fit_intents
from training.joining import joined_examples
from training.labels import is_same

_FOLDS = 3
_SLOT_PENALTY, _RANKER_PENALTY = 2.0, 8.0


def slot_decisions(example: Example) -> Iterator[Decision]:
    choices, forms = example.choices, example.forms
    for mention in choices.mentions:
        for own in rivals(forms, mention):
            if fillers := [filler for form in own for filler in choices.fillers(form, mention)]:
                right = [example.is_meant(filler) for filler in fillers]
                # "The weekend" is both its days, though Saturday alone is among them too.
                sizes = [
                    len(f.value) * r if f.slot == "days" else 0
                    for f, r in zip(fillers, right, strict=True)
                ]
                right = [r and size == max(sizes) for r, size in zip(right, sizes, strict=True)]
                yield Decision([filler.keys for filler in fillers], right)
    for form in (form for form in forms if "name" in form.slots):
        fillers = choices.names(form)
        if any(right := [example.is_meant(filler) for filler in fillers]):
            yield Decision([filler.keys for filler in fillers], right, can_pass=False)


def is_right(candidate: Candidate, example: Example) -> bool:
    catalogue = example.utterance.catalogue
    return any(is_same(candidate.filled.steps, meant, catalogue) for meant in example.meanings)


@dataclass(frozen=True)
class HeldOut:
    """An example's readings, made by models that had not seen its shop."""

    line: str
    readings: list[str]
    decision: Decision


class Trainer:
    def __init__(self, examples: Sequence[Example]) -> None:
        self._examples = examples
        self._features = {e: [hashed(g) for g in message_features(e.utterance)] for e in examples}
        self._decisions = {example: list(slot_decisions(example)) for example in examples}

    def fit(self, without: Container[str]) -> tuple[Intents, Linear]:
        examples = [example for example in self._examples if example.shop not in without]
        labels = [{form.name for form in example.forms} for example in examples]
        intents = fit_intents([self._features[example] for example in examples], labels)
        decisions = [decision for example in examples for decision in self._decisions[example]]
        return intents, fit_choices(decisions, _SLOT_PENALTY)

    def hold_out(self, shops: Container[str]) -> list[HeldOut]:
        intents, slots = self.fit(shops)
        return [self._read(e, intents, slots) for e in self._examples if e.shop in shops]

    def _read(self, example: Example, intents: Intents, slots: Linear) -> HeldOut:
        utterance, margins = example.utterance, Margins.of(example.utterance, intents)
        filler = SlotFiller(example.choices, slots, margins.around)
        found = list(candidates(utterance, margins, filler))
        meant, *readings = (
            " ; ".join(step.plain(utterance.catalogue.items) for step in steps)
            for steps in (example.meanings[0], *(each.filled.steps for each in found))
        )
        right = [is_right(candidate, example) for candidate in found]
        decision = Decision([c.keys for c in found], right, values=[c.values for c in found])
        return HeldOut(f"{example.shop}\t{utterance.text}\t{meant}", readings, decision)


_trainer: Trainer  # a global, so that forked workers need no copy of it


def _hold_out(shops: set[str]) -> list[HeldOut]:
    return _trainer.hold_out(shops)


def _fit_to_all() -> tuple[Intents, Linear]:
    return _trainer.fit(())


def main() -> None:
    global _trainer
    folders = sorted(path for path in FOLDER.iterdir() if path.is_dir())
    common = common_words(folders)
    by_shop = [list(load_examples(folder, common)) for folder in folders]
    examples = [example for own in by_shop for example in own]
    print(f"{len(examples):,} examples from {len(folders)} shops", flush=True)
    _trainer = Trainer([*examples, *(each for own in by_shop for each in joined_examples(own))])
    folds = [{folder.name for folder in folders[fold::_FOLDS]} for fold in range(_FOLDS)]
    with ProcessPoolExecutor(mp_context=get_context("fork")) as pool:
        final = pool.submit(_fit_to_all)
        held_out = [each for fold in pool.map(_hold_out, folds) for each in fold]
    ranker = fit_choices([each.decision for each in held_out if each.readings], _RANKER_PENALTY)
    models = Models(*final.result(), ranker, CommonWords(np.unique(hashed(common))))
    np.savez_compressed(FILE, allow_pickle=False, **models.arrays())
    _report(held_out, ranker)


def _report(held_out: Sequence[HeldOut], ranker: Linear) -> None:
    right = 0
    for each in (each for each in held_out if each.readings):
        options = zip(each.decision.keys, each.decision.values or (), strict=True)
        odds = np.exp([ranker.score(keys, values) for keys, values in options])
        best = int(np.argmax(odds))
        right += each.decision.right[best]
        if "--errors" in sys.argv and not each.decision.right[best]:
            print(each.line, each.readings[best], f"{odds[best] / (1 + odds.sum()):.2f}", sep="\t")
    print(f"Exactly as labelled, in shops that were held out: {right / len(held_out):.1%}")


if __name__ == "__main__":
    main()
