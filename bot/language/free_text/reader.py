"""Reads a message in several ways, and says how likely each is to be exactly right."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from bot.language.free_text.choices import Choices
from bot.language.free_text.features import Utterance, message_features
from bot.language.free_text.filling import Filled, SlotFiller
from bot.language.free_text.forms import CommandForm, forms
from bot.language.free_text.weights import Intents, Linear, Models, crossed, hashed

_FORMS_TRIED = 9
_IN_PAIRS = 5
_LEAST_IN_A_PAIR = -0.85  # of the intent model's margin
_FAR_BEHIND, _UNLIKELY = 0.8, -0.85  # a form that is both is not tried
_SHARPNESS = 5.0  # turns margins into log-odds


@dataclass(frozen=True, eq=False)
class Candidate:
    forms: tuple[CommandForm, ...]
    filled: Filled
    keys: np.ndarray
    values: np.ndarray


@dataclass(frozen=True)
class Interpretation:
    forms: tuple[CommandForm, ...]
    filled: Filled
    confidence: float

    @property
    def is_change(self) -> bool:
        return any(form.is_change for form in self.forms)

    @property
    def is_whole(self) -> bool:
        """Whether it uses every figure, day and item that the message surely has."""
        return not any(mention.is_sure for mention in self.filled.passed_over)

    @property
    def names(self) -> str:
        return " ".join(form.name for form in self.forms)


@dataclass(frozen=True)
class Margins:
    """The intent model's, for each form: of the whole message, and of each clause by its start."""

    whole: Mapping[str, float]
    clauses: Mapping[int, Mapping[str, float]]

    @classmethod
    def of(cls, utterance: Utterance, intents: Intents) -> "Margins":
        def margins(part: Utterance) -> dict[str, float]:
            return intents.margins([hashed(group) for group in message_features(part)])

        return cls(margins(utterance), {start: margins(part) for start, part in utterance.clauses})

    def best_clause(self, form: str) -> tuple[float, int]:
        return max(
            ((own[form], n) for n, own in self.clauses.items()), default=(self.whole[form], 0)
        )

    def blended(self, form: str) -> float:
        whole = self.whole[form]
        return whole if form == "none" else max(whole, (whole + 2 * self.best_clause(form)[0]) / 3)

    def around(self, form: str, position: int) -> float:
        """How much less the clause at this position is about the form than its best clause is."""
        own = [margins[form] for start, margins in self.clauses.items() if start <= position]
        return own[-1] - self.best_clause(form)[0] if own else 0.0


def interpret(
    utterance: Utterance, models: Models, taught: Sequence[str] = ()
) -> list[Interpretation]:
    """The likeliest first. `taught` are the forms that this shop has picked for such a message."""
    margins = Margins.of(utterance, models.intents)
    filler = SlotFiller(Choices(utterance), models.slots, margins.around)
    known = tuple(forms()[name] for name in taught if name in forms())
    if known and (filled := filler.fill(known)):
        return [Interpretation(known, filled, math.prod(filled.chances))]
    return ranked(list(candidates(utterance, margins, filler)), models.ranker)


def ranked(found: Sequence[Candidate], ranker: Linear) -> list[Interpretation]:
    """That none of them is right scores 0."""
    odds = [math.exp(min(ranker.score(c.keys, c.values), 50)) for c in found]
    every = (
        Interpretation(c.forms, c.filled, own / (1 + sum(odds)))
        for c, own in zip(found, odds, strict=True)
    )
    return sorted(every, key=lambda interpretation: -interpretation.confidence)


def candidates(utterance: Utterance, given: Margins, filler: SlotFiller) -> Iterator[Candidate]:
    margins, blended = given.whole, {name: given.blended(name) for name in given.whole}
    best = [forms()[name] for name in sorted(blended, key=lambda n: -blended[n])[:_FORMS_TRIED]]
    best = [
        f for f in best if blended[f.name] > min(blended[best[0].name] - _FAR_BEHIND, _UNLIKELY)
    ]
    pairable = [
        f for f in best[:_IN_PAIRS] if blended[f.name] > _LEAST_IN_A_PAIR and f.name != "none"
    ]
    pairs = [
        tuple(sorted(pair, key=lambda form: (not form.is_change, list(forms()).index(form.name))))
        for pair in combinations(pairable, 2)
        if any(form.is_change for form in pair)
    ]
    tags = hashed(sorted({tag for _, tag in utterance.tags}))
    total = math.log(sum(math.exp(_SHARPNESS * margin) for margin in margins.values()))
    for own in [*((form,) for form in best), *pairs]:
        if filled := filler.fill(own):
            scores = sorted(margins[form.name] for form in own)
            others = max(m for name, m in margins.items() if forms()[name] not in own)
            size, clauses = f"{len(own)} ", [given.best_clause(form.name) for form in own]
            unread = [
                max(margin for name, margin in each.items() if name != "none")
                for start, each in given.clauses.items()
                if start not in (n for _, n in clauses)
            ]
            numbers = {
                size + "lowest": scores[0],
                size + "highest": scores[-1],
                size + "others": others,
                size + "odds": max(_SHARPNESS * scores[0] - total, -8) / 2,
                size + "slots": max(sum(math.log(max(c, 1e-9)) for c in filled.chances), -8),
                size + own[0].name * (own[0].name == "none") + "clause": min(clauses)[0],
                size + "unread clause": max([0.0, *(margin + 0.5 for margin in unread)]),
                "two clauses": float(len({n for _, n in clauses}) == 2),
                "weakest": min(filled.chances, default=1.0),
            }
            facts = hashed(_facts(utterance, own, filled))
            conditions = ["any", size, f"change {own[0].is_change}", *(size + f.name for f in own)]
            words = crossed(hashed(form.name for form in own), tags)
            for used in [f for f in filled.used if f.mention.kind == "amount"][:2]:
                near = crossed(hashed([used.form.name]), filler.choices.nearest(used.mention))
                words = np.concatenate([words, near])
            keys = np.concatenate([hashed(numbers), crossed(hashed(conditions), facts), words])
            values = np.concatenate(
                [4 * np.array([*numbers.values()]), np.ones(len(keys) - len(numbers))]
            )
            yield Candidate(own, filled, keys, values)


def _facts(utterance: Utterance, own: tuple[CommandForm, ...], filled: Filled) -> Iterator[str]:
    yield from ("", " ".join(form.name for form in own), utterance.shape[0])
    after = utterance.earlier and utterance.earlier.learned_kind
    yield f"asks {'?' in utterance.text} after {after}"
    yield f"steps {min(len(filled.steps), 3)} ambiguous {bool(filled.ambiguous)}"
    for mention in filled.passed_over:
        yield f"passed {mention.kind} {mention.is_sure}"
        yield f"passed {utterance.symbol(mention)} {mention.is_sure}"
    if not any(mention.is_sure or mention.kind == "item" for mention in filled.passed_over):
        yield "all used"
    for filler in filled.used:
        mention = filler.mention
        if filler.slot != "name":
            how = f"{mention.is_sure} {mention.is_earlier}"
            yield f"{filler.slot} {utterance.symbol(mention)} {how}"
        if filler.owner and filler.item:
            kind = utterance.catalogue.kind_of(filler.item)
            yield f"of {kind} {filler.owner.is_sure} {filler.owner.is_earlier}"
    if len(own) > 1:
        one, other = ({f.owner or f.mention for f in filled.used if f.form is x} for x in own)
        yield f"shared {min(len(one & other), 2)} own {bool(one - other)} {bool(other - one)}"
        yield f"clauses {min(len(utterance.text) // (12 + 12 * utterance.text.isascii()), 3)}"
    unread = sum(t.end - t.start for t in utterance.tokens if t.has("unknown"))
    names = any(m.kind == "item" for m in utterance.mentions)
    yield f"unknown {min(4 * unread // max(len(utterance.text), 1), 2)} items {names}"
