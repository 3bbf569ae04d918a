"""A message's learned readings, as plain commands to carry out or as choices to offer."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from bot.language.commands import Command, Question
from bot.language.earlier import Earlier, gist_of
from bot.language.free_text.common_sense import (
    as_part_of_the_day,
    customer_in,
    for_the_whole_family,
    is_a_correction,
    is_hedged_or_denied,
    with_likely_quantity,
    with_the_last_day_on_sale,
)
from bot.language.free_text.features import Utterance
from bot.language.free_text.forms import PlainStep, forms, quoted
from bot.language.free_text.in_words import in_words
from bot.language.free_text.mentions import Mention
from bot.language.free_text.reader import Interpretation, interpret
from bot.language.free_text.repairs import name_guesses
from bot.language.free_text.weights import shipped
from bot.language.parser import Message
from bot.language.tokens import Option, Unclear
from bot.messages.voice import Voice
from engine.services.lessons import Lesson
from storage.names import name_key
from storage.notes import Note, Refusal

# The confidence that a reading needs. docs/language.md says how these were chosen.
TO_OFFER, _TO_STORE, _TO_STORE_IF_HEDGED = 0.04, 0.9, 0.99
# A correction of one of these needs no undo, if it is about the same item and day.
_REPLACING = ("sold", "made", "left", "so_far", "so_far_left", "count", "price", "cost")
_NEVER_A_CANCELLING = ("preorder", "standing", "ordered", "event", "promo", "accept")
_ALWAYS_ASKED = ("post_", "add_", "alias", "supplier")  # a new name is easily cut wrongly
_TWINS = {"forecast": "plan", "plan": "forecast"}
ADDING = ("preorder", "received", "ordered", "spoiled", "used")


@dataclass(frozen=True)
class Understood:
    steps: list[str]  # plain commands
    words: list[str] = field(default_factory=list)  # the same for the reader, unless typed plainly
    is_doubtful: bool = False  # a change waits for a yes
    notes: list[Note] = field(default_factory=list)
    runner_up: Option | None = None


class NotUnderstood(Unclear):
    """No reading is likely. It is listed under `unclear`, and a language model may try."""


@dataclass(frozen=True)
class Background:
    """What a message is read against, besides the catalogue."""

    last: Question | None
    earlier: Earlier | None
    taught: Callable[[], Mapping[str, str]]
    say: Voice

    def may_be_corrected_by(self, text: str) -> bool:
        return bool(self.earlier and self.earlier.is_change) and is_a_correction(text)


class LearnedReadings:
    def __init__(self, message: Message, background: Background) -> None:
        self._message, self._background, models = message, background, shipped()
        self._items = message.catalogue.items
        self.utterance = Utterance.of(
            message.text, message.catalogue, background.earlier, models.common
        )
        taught = background.taught().get(self.utterance.outline(), "").split()
        self.readings = as_part_of_the_day(
            interpret(self.utterance, models, taught), self.utterance
        )
        if any(token.has("cancel") for token in self.utterance.tokens):
            self.readings = [r for r in self.readings if r.names not in _NEVER_A_CANCELLING]
        self.best = next(iter(self.readings), None)
        self._corrects = background.may_be_corrected_by(message.text)

    def understood(self, reading: Interpretation) -> Understood:
        if reading.names == "none":
            if any(token.has("cue.thanks") for token in self._message.tokens):
                return Understood([self._background.say("language.thanks")])
            raise self.not_understood("language.not_my_job")
        if reading.filled.ambiguous:
            if not (family := for_the_whole_family(reading.filled, self.utterance)):
                raise self._which_item(*reading.filled.ambiguous)
            reading = replace(reading, filled=family, confidence=0.0)
        steps, notes = self._steps(reading), []
        if reading.is_change:
            notes = name_guesses(self.utterance, self.short_names(reading))
            if passed := [self.utterance.typed(m) for m in reading.filled.passed_over if m.is_sure]:
                notes.append(Note("language.passed_over", typed=passed))
        return Understood(
            self._plain(steps),
            self._words(steps),
            is_doubtful=steps != reading.filled.steps or not self._is_safe(reading),
            notes=notes,
            runner_up=None if reading.is_change else self._runner_up(reading),
        )

    def not_understood(
        self, key: str = "language.not_understood", with_readings: bool = True
    ) -> NotUnderstood:
        options = [self._option(reading) for reading in self._offered()[:3] if with_readings]
        usual = ("help",) if options else ("plan", "forecast", "help")
        options += [Option(Note(f"language.{name}"), Note(f"language.{name}")) for name in usual]
        return NotUnderstood(Note(key, typed=self._message.text[:80]), tuple(options))

    def commands(self, reading: Interpretation) -> list[Command]:
        """Empty if the grammar refuses any of them."""
        messages = (Message(t, self._message.catalogue) for t in self._plain(reading.filled.steps))
        with suppress(Unclear, Refusal):
            return [message.parse(self._background.last).command for message in messages]
        return []

    def short_names(self, reading: Interpretation) -> dict[Mention, int]:
        """The item that each doubtful name was taken for."""
        names = {f.owner: f.item for f in reading.filled.used if f.owner and f.item}
        for filler in reading.filled.used:
            if filler.mention.kind == "item" and filler.slot != "name" and len(filler.value) == 1:
                names[filler.mention] = filler.value[0]
        return {
            mention: item
            for mention, item in names.items()
            if not (mention.is_sure or mention.is_earlier or mention.values[0].how == "category")
        }

    def _is_safe(self, reading: Interpretation) -> bool:
        """To store unasked. It must be surer where it passes over a figure, a day or an item, or
        the message has a negation, a condition, a question or a word of repetition."""
        inherits = any(f.mention.is_earlier for f in reading.filled.used if f.slot == "n")
        if reading.names.startswith(_ALWAYS_ASKED) or (inherits and reading.names in ADDING):
            return False
        is_hedged = is_hedged_or_denied(self.utterance.text) and not self._corrects
        needed = _TO_STORE_IF_HEDGED if is_hedged or not reading.is_whole else _TO_STORE
        return reading.confidence >= needed

    def _steps(self, reading: Interpretation) -> list[PlainStep]:
        """With an undo first, where the message corrects a change that it would not replace."""
        steps = [
            with_the_last_day_on_sale(with_likely_quantity(step, self.utterance), self.utterance)
            for step in reading.filled.steps
        ]
        earlier = self._background.earlier
        if not (earlier and self._corrects and (commands := self.commands(reading))):
            return steps
        new, today = gist_of(commands[0], True), (self._message.catalogue.today,)
        is_same_cell = (new.items, new.dates or today) == (earlier.items, earlier.dates or today)
        is_about_it = new.items == earlier.items or new.amount == earlier.amount
        needs_none = reading.names.startswith(("cancel", "change")) or (
            is_same_cell and reading.names in _REPLACING
        )
        if new.kind != earlier.kind or needs_none or not is_about_it or len(earlier.items) > 1:
            return steps
        return [PlainStep(forms()["undo"]), *steps]

    def _plain(self, steps: Sequence[PlainStep]) -> list[str]:
        customer = customer_in(self._message.text)
        whose = f" for {quoted(customer)}" if customer else ""
        return [step.plain(self._items) + whose * (step.form.name == "preorder") for step in steps]

    def _words(self, steps: Sequence[PlainStep]) -> list[str]:
        return in_words(steps, self._items, self._background.say)

    def _which_item(self, mention: Mention, items: list[int]) -> Unclear:
        text, typed = self.utterance.text, self.utterance.typed(mention)
        options = tuple(
            Option(
                name,
                f"{text[: mention.start]} {quoted(name)} {text[mention.end :]}".strip(),
                None if mention.is_sure else Lesson("name", typed, name_key(name)),
            )
            for name in (self._items[item].name for item in sorted(items))
        )
        return Unclear(Note("language.which", typed=typed), options)

    def _option(self, reading: Interpretation) -> Option:
        lesson = Lesson("reading", self.utterance.outline(), reading.names)
        steps = reading.filled.steps
        return Option(" + ".join(self._words(steps)), " ; ".join(self._plain(steps)), lesson)

    def _offered(self) -> list[Interpretation]:
        """No change that leaves out part of the message."""
        return [
            reading
            for reading in self.readings
            if reading.confidence >= TO_OFFER and not reading.filled.ambiguous
            if reading.names != "none"
            if (reading.is_whole or not reading.is_change) and self.commands(reading)
        ]

    def _runner_up(self, best: Interpretation) -> Option | None:
        others = [r for r in self._offered() if r is not best and not r.is_change]
        if not others and best.names in _TWINS:
            twin = forms()[_TWINS[best.names]]
            steps = [replace(step, form=twin) for step in best.filled.steps]
            others = [Interpretation((twin,), replace(best.filled, steps=steps), 0.0)]
        return self._option(others[0]) if others else None
