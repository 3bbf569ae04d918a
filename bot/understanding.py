"""Chooses between the strict grammar's reading and the learned one, and decides when to ask."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from bot.language.commands import Command, Help, Question
from bot.language.earlier import Earlier, gist_of
from bot.language.free_text.common_sense import (
    customer_in,
    is_a_correction,
    is_hedged_or_denied,
    with_likely_quantity,
)
from bot.language.free_text.features import Utterance
from bot.language.free_text.forms import Step, forms, quoted
from bot.language.free_text.in_words import in_words
from bot.language.free_text.mentions import Mention
from bot.language.free_text.reader import Interpretation, interpret
from bot.language.free_text.repairs import name_guesses, repaired
from bot.language.free_text.unknown_names import ask_about_a_name
from bot.language.free_text.weights import shipped
from bot.language.parser import Message, NotPlain
from bot.language.tokens import Option, Unclear
from bot.messages.voice import Voice
from engine.services.lessons import Lesson
from storage.names import name_key
from storage.notes import Note, Refusal

# The confidence that a learned reading needs. docs/language.md says how these were chosen.
TO_ANSWER, TO_CONFIRM, TO_STORE = 0.3, 0.12, 0.85
_TO_OVERRULE = 0.5  # the strict grammar, where that read more than a plain command
_TO_STORE_IF_HEDGED = 0.99
_TO_OFFER = 0.04
_QUESTION_WORDS = ("plan", "forecast", "order", "what_if", "policy")
_NOT_YET = {"today": "language.no_today", "so_far": "language.no_so_far"}
# A correction of one of these needs no undo if it is about the same item and day.
_REPLACING = ("sold", "made", "left", "count", "price", "cost")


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


def understand(message: Message, background: Background) -> Understood:
    """Raises Unclear for a question back, and Refusal for what cannot be meant."""
    if len(parts := message.text.split(" ; ")) > 1:
        with suppress(Unclear, Refusal):
            for part in parts:
                Message(part, message.catalogue).parse(background.last)
            return Understood(parts)
    try:
        strict: Command | Unclear | Refusal = message.parse(background.last).command
    except (Unclear, Refusal) as problem:
        if message.too_long:
            raise
        strict = problem
    if isinstance(strict, Command) and message.is_plain and not _may_correct(message, background):
        return Understood([message.text])
    return _FreeText(message, background, strict).read()


def _may_correct(message: Message, background: Background) -> bool:
    earlier = background.earlier
    return bool(earlier and earlier.is_change) and is_a_correction(message.text)


class _FreeText:
    def __init__(
        self, message: Message, background: Background, strict: Command | Unclear | Refusal
    ) -> None:
        self._message, self._background, self._strict = message, background, strict
        self._models, self._items = shipped(), message.catalogue.items
        self._utterance = Utterance.of(
            message.text, message.catalogue, background.earlier, self._models.common
        )
        taught = background.taught().get(self._utterance.outline(), "").split()
        self._readings = interpret(self._utterance, self._models, taught)

    def read(self) -> Understood:
        best, strict = next(iter(self._readings), None), self._strict
        if isinstance(strict, Command):
            return self._weighed(Understood([self._message.text]), strict)
        if found := self._by_the_grammar(drop_unknown=False):
            return self._weighed(*found)
        has_unknown = any(token.has("unknown") for token in self._message.tokens)
        is_explained = not (isinstance(strict, NotPlain) or has_unknown)
        if best and self._breaks_something(best):
            raise strict if not isinstance(strict, NotPlain) else self._not_understood()
        if is_explained and not (best and best.confidence >= _TO_OVERRULE and self._is_whole(best)):
            raise strict
        names_an_item = best and any(f.owner or f.mention.kind == "item" for f in best.filled.used)
        last = self._background.last
        if not names_an_item and (question := ask_about_a_name(self._utterance, last)):
            raise question
        is_named = any(token.has(*_QUESTION_WORDS) for token in self._utterance.tokens)
        if is_named and best and not best.is_change and not self._is_whole(best):
            found = self._by_the_grammar(drop_unknown=True)
            if found and isinstance(found[1], Question) and self._is_like(best, found[1]):
                return found[0]
        if best is None or best.confidence < (TO_CONFIRM if best.is_change else TO_ANSWER):
            raise self._not_understood()
        return self._understood(best)

    def _weighed(self, understood: Understood, command: Command) -> Understood:
        """The grammar's reading, unless a learned one of another kind is far likelier."""
        best = next(iter(self._readings), None)
        if best is None:
            return understood
        agreeing = sum(r.confidence for r in self._readings if self._is_like(r, command))
        is_a_change = not command.only_reads
        if self._is_like(best, command):
            is_sure = best.confidence >= _TO_OVERRULE and self._is_whole(best)
            return (
                self._understood(best) if is_sure and self._says_more(best, command) else understood
            )
        is_none = best.names == "none"
        if is_none and (isinstance(command, Help) or not is_a_change):
            return understood
        if best.confidence >= _TO_OVERRULE > 3 * agreeing and (is_none or self._is_whole(best)):
            return self._understood(best)
        if is_a_change and best.confidence > max(agreeing, TO_ANSWER):
            return replace(understood, is_doubtful=True)
        return understood

    def _says_more(self, reading: Interpretation, command: Command) -> bool:
        """Whether it has what the grammar cannot know: a correction, or a second command."""
        is_bare = not gist_of(command, False).items and bool(self._gists(reading)[-1].items)
        corrects = _may_correct(self._message, self._background)
        return len(reading.forms) > 1 or corrects or is_bare or reading.names == "cost"

    def _by_the_grammar(self, drop_unknown: bool) -> tuple[Understood, Command] | None:
        names = self._short_names(self._readings[0]) if self._readings else {}
        for mention in self._utterance.mentions:
            is_alone = mention.kind == "item" and not mention.is_sure and len(mention.values) == 1
            if is_alone and mention not in names and not drop_unknown:
                names[mention] = mention.values[0].value[0]
        if self._readings and self._readings[0].filled.ambiguous:
            return None
        found = repaired(self._utterance, names, drop_unknown)
        if found.text == self._message.text:
            return None
        with suppress(Unclear, Refusal):
            command = (
                Message(found.text, self._message.catalogue).parse(self._background.last).command
            )
            words = [] if found.guesses and not drop_unknown else [found.text]
            return Understood([found.text], words, notes=found.guesses), command
        return None

    def _understood(self, reading: Interpretation) -> Understood:
        if reading.names == "none":
            if any(token.has("cue.thanks") for token in self._message.tokens):
                return Understood([self._background.say("language.thanks")])
            raise self._not_understood("language.not_my_job")
        for name in _NOT_YET.keys() & {form.name for form in reading.forms}:
            raise Unclear(Note(_NOT_YET[name]), self._for_today(reading.filled.steps))
        if reading.filled.ambiguous:
            raise self._which_item(*reading.filled.ambiguous)
        steps = self._steps(reading)
        understood = Understood(
            self.plain(steps),
            self.words(steps),
            is_doubtful=steps != reading.filled.steps or not self._is_safe(reading),
            runner_up=None if reading.is_change else self._runner_up(reading),
        )
        if passed := [m for m in reading.filled.passed_over if m.is_sure and reading.is_change]:
            typed = [self._utterance.typed(mention) for mention in passed]
            understood.notes.append(Note("language.passed_over", typed=typed))
        if reading.is_change:
            understood.notes.extend(name_guesses(self._utterance, self._short_names(reading)))
        return understood

    def _is_safe(self, reading: Interpretation) -> bool:
        """To store unasked. A negation, a condition or a question is never passed over."""
        is_hedged = is_hedged_or_denied(self._utterance.text) and not _may_correct(
            self._message, self._background
        )
        needed = _TO_STORE_IF_HEDGED if is_hedged or not self._is_whole(reading) else TO_STORE
        return reading.confidence >= needed

    def _steps(self, reading: Interpretation) -> list[Step]:
        steps = [with_likely_quantity(step, self._utterance) for step in reading.filled.steps]
        earlier = self._background.earlier
        if not (earlier and reading.is_change and _may_correct(self._message, self._background)):
            return steps
        new, today = self._gists(reading)[0], (self._message.catalogue.today,)
        is_same_cell = (new.items, new.dates or today) == (earlier.items, earlier.dates or today)
        is_replaced = is_same_cell and reading.names in _REPLACING
        is_about_it = new.items == earlier.items or new.amount == earlier.amount
        if new.kind != earlier.kind or is_replaced or not is_about_it or len(earlier.items) > 1:
            return steps
        return (
            steps
            if reading.names.startswith(("cancel", "change"))
            else [Step(forms()["undo"]), *steps]
        )

    def plain(self, steps: Sequence[Step]) -> list[str]:
        customer = customer_in(self._message.text)
        whose = f" for {quoted(customer)}" if customer else ""
        return [step.plain(self._items) + whose * (step.form.name == "preorder") for step in steps]

    def words(self, steps: Sequence[Step]) -> list[str]:
        return in_words(steps, self._items, self._background.say)

    def _gists(self, reading: Interpretation) -> list[Earlier]:
        """Of its commands. One that the grammar refuses has a blank gist."""
        gists = []
        for text in self.plain(reading.filled.steps):
            try:
                parsed = Message(text, self._message.catalogue).parse(self._background.last)
                gists.append(gist_of(parsed.command, False))
            except (Unclear, Refusal):
                gists.append(Earlier(""))
        return gists

    def _is_like(self, reading: Interpretation, command: Command) -> bool:
        if reading.confidence < _TO_OFFER and reading is not self._readings[0]:
            return False
        return gist_of(command, False).kind in (gist.kind for gist in self._gists(reading))

    def _is_whole(self, reading: Interpretation) -> bool:
        return not any(mention.is_sure for mention in reading.filled.passed_over)

    def _breaks_something(self, reading: Interpretation) -> bool:
        """Whether it passes over a date that does not exist, or takes the sign off a quantity."""
        if any(
            mention.kind == "date" and not mention.values for mention in reading.filled.passed_over
        ):
            return reading.names != "none"
        return any(
            self._utterance.typed(f.mention)[:1] in "-マ"
            and self._utterance.text[: f.mention.start][-1:] in " "
            for f in reading.filled.used
            if f.slot in ("n", "size", "count", "price") and not f.mention.is_earlier
        )

    def _short_names(self, reading: Interpretation) -> dict[Mention, int]:
        names = {f.owner: f.item for f in reading.filled.used if f.owner and f.item}
        for filler in reading.filled.used:
            if filler.mention.kind == "item" and filler.slot != "name" and len(filler.value) == 1:
                names[filler.mention] = filler.value[0]
        is_short = {
            m: not (m.is_sure or m.is_earlier or m.values[0].how == "category") for m in names
        }
        return {mention: item for mention, item in names.items() if is_short[mention]}

    def _which_item(self, mention: Mention, items: list[int]) -> Unclear:
        text, typed = self._utterance.text, self._utterance.typed(mention)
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
        lesson = Lesson("reading", self._utterance.outline(), reading.names)
        steps = reading.filled.steps
        return Option(" + ".join(self.words(steps)), " ; ".join(self.plain(steps)), lesson)

    def _offered(self) -> list[Interpretation]:
        """No change that leaves out part of the message."""
        return [
            reading
            for reading in self._readings
            if reading.confidence >= _TO_OFFER and not reading.filled.ambiguous
            if not {"none", *_NOT_YET} & {form.name for form in reading.forms}
            if self._is_whole(reading) or not reading.is_change
        ]

    def _runner_up(self, best: Interpretation) -> Option | None:
        others = [r for r in self._offered() if r is not best and not r.is_change]
        return self._option(others[0]) if others else None

    def _not_understood(self, key: str = "language.not_understood") -> NotUnderstood:
        options = [self._option(reading) for reading in self._offered()[:3]]
        usual = (Note(f"language.{name}") for name in ("plan", "forecast", "help"))
        options += [Option(note, note) for note in usual][len(options) and 2 :]
        return NotUnderstood(Note(key, typed=self._message.text[:80]), tuple(options))

    def _for_today(self, steps: Sequence[Step]) -> tuple[Option, ...]:
        """The nearest questions to one about how the day is going."""
        named = (n for step in steps for n in step.values.get("items") or [step.values.get("item")])
        items = tuple(dict.fromkeys(filter(None, named))) or None
        values = {"items": items, "days": (self._message.catalogue.today,)}
        nearest = ([Step(forms()[name], values)] for name in ("forecast", "plan"))
        return tuple(Option(self.words(own)[0], self.plain(own)[0]) for own in nearest)
