"""Chooses between the strict grammar's reading and the learned ones, and decides when to ask."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from bot.language.commands import (
    Accept,
    Command,
    Discontinue,
    Forecast,
    Help,
    NewItem,
    Order,
    Question,
    Record,
    Set,
    SetOpening,
    ShowDays,
    ShowSales,
    Undo,
    WhatIf,
)
from bot.language.earlier import gist_of
from bot.language.free_text.choices import Filler
from bot.language.free_text.common_sense import is_about_part_of_today
from bot.language.free_text.features import Utterance
from bot.language.free_text.learned import ADDING, TO_OFFER, Background, LearnedReadings, Understood
from bot.language.free_text.reader import Interpretation
from bot.language.free_text.repairs import repaired
from bot.language.free_text.unknown_names import ask_about_a_name
from bot.language.parser import Message, NotPlain
from bot.language.tokens import Token, Unclear
from storage.notes import Refusal
from storage.units import is_measured

_TO_CONFIRM, _TO_ANSWER, _TO_OVERRULE = 0.12, 0.3, 0.5
# The grammar's reason for refusing a message → the form that would only get round it.
_GUARDED = {"records.for_good": "discontinue", "settings.whole_days_only": "closed"}
_QUESTION_WORDS = ("plan", "forecast", "order", "what_if", "policy")


def understand(message: Message, background: Background) -> Understood:
    """Raises Unclear for a question back, and Refusal for what cannot be meant."""
    if len(parts := message.text.split(" ; ")) > 1:
        with suppress(Unclear, Refusal):
            for part in parts:
                Message(part, message.catalogue).parse(background.last)
            return Understood(parts)
    try:
        command = message.parse(background.last).command
    except (Unclear, Refusal) as problem:
        if message.too_long:
            raise
        return _without_the_grammar(message, background, problem)
    as_typed = Understood([message.text])
    may_approve = isinstance(command, Help) and background.last and not _has(message.tokens, "help")
    if message.is_plain and not (may_approve or background.may_be_corrected_by(message.text)):
        return as_typed
    return _weighed(as_typed, command, LearnedReadings(message, background), background)


def _without_the_grammar(
    message: Message, background: Background, problem: Unclear | Refusal
) -> Understood:
    has_a_cause = not isinstance(problem, NotPlain)
    is_all_known = not _has(message.tokens, "unknown")
    cause = (problem.note if isinstance(problem, Refusal) else problem.question).key
    if cause.startswith(
        ("schedules.channel_", "menus.")
    ):  # no learned reading has a place for these
        raise problem
    is_brief = len(message.tokens) < 4 or (isinstance(problem, Refusal) and "?" not in message.text)
    if has_a_cause and message.is_plain and ((is_all_known and is_brief) or "catalogue." in cause):
        raise problem
    learned = LearnedReadings(message, background)
    best, utterance = learned.best, learned.utterance
    if found := _repaired(message, learned, background, drop_unknown=False):
        return _weighed(*found, learned, background)
    if best and (_breaks_something(best, learned) or _GUARDED.get(cause) == best.names):
        raise problem if has_a_cause else learned.not_understood()
    is_sure = best is not None and best.confidence >= _TO_OVERRULE and best.is_whole
    if has_a_cause and not is_sure and is_all_known:
        raise problem
    used = [m for f in (best.filled.used if best else ()) for m in (f.owner, f.mention) if m]
    if _has(message.tokens, "so_far"):  # a strange name there is not the last message's item
        used = [mention for mention in used if not mention.is_earlier]
    if question := ask_about_a_name(
        utterance, [m for m in used if m.kind == "item"], background.last
    ):
        raise question
    if best is None or _is_gibberish(utterance):
        raise learned.not_understood(with_readings=False)
    # The forms have fewer slots than the grammar, which may be able to use what they pass over.
    if not best.is_change and _has(utterance.tokens, *_QUESTION_WORDS):
        found = _repaired(message, learned, background, drop_unknown=True)
        if found and isinstance(found[1], Question):
            is_like = _is_like(best, found[1], learned)
            if (is_like and not best.is_whole) or (not is_like and message.text.count("what if")):
                return found[0]
    is_a_guess = message.is_plain and best.confidence < _TO_OVERRULE and not best.is_change
    is_a_guess = is_a_guess and len(message.tokens) > 1
    if not best.filled.ambiguous and (is_a_guess or not _is_likely(best, learned)):
        raise problem if has_a_cause else learned.not_understood()
    return learned.understood(best)


def _is_gibberish(utterance: Utterance) -> bool:
    words = re.findall(r"(?=([^\x00-\x7f]{2}))", utterance.text.lower())
    words += re.findall("[a-z]+", utterance.text.lower())
    is_known = any(not token.has("unknown") for token in utterance.tokens) or utterance.mentions
    return not is_known and not any(map(utterance.is_common, words))


def _is_likely(best: Interpretation, learned: LearnedReadings) -> bool:
    """A question may be any of a few that are all harmless to answer."""
    if best.is_change:
        return best.confidence >= _TO_CONFIRM
    questions = (r for r in learned.readings[:3] if not r.is_change and r.names != "none")
    return best.confidence >= _TO_ANSWER or sum(r.confidence for r in questions) >= _TO_OVERRULE


def _weighed(
    strict: Understood, command: Command, learned: LearnedReadings, background: Background
) -> Understood:
    """The grammar's reading of a sentence, unless a learned one is far likelier."""
    best = learned.best
    if best is None or (best.names == "none" and command.only_reads):
        return strict
    is_unfinished = isinstance(command, Record) and is_about_part_of_today(learned.utterance.text)
    if is_unfinished and "so_far" in best.names:
        return learned.understood(best)
    corrects = background.may_be_corrected_by(learned.utterance.text)
    is_additive = isinstance(command, Record) and best.names in ADDING
    is_another_cell = (
        background.earlier and gist_of(command, True).amount == background.earlier.amount
    )
    corrects = corrects and isinstance(command, Record) and bool(is_additive or is_another_cell)
    if isinstance(command, SetOpening) and command.also:
        return strict
    if (
        isinstance(command, Record | SetOpening)
        and _has(learned.utterance.tokens, "not")
        and not corrects
    ):
        return strict  # it has a place for each negation, which the forms have not
    is_sure = best.confidence >= _TO_OVERRULE and (best.is_whole or best.names == "none")
    if _is_like(best, command, learned):
        takes_over = is_sure and (corrects or _says_more(best, command, learned))
        return learned.understood(best) if takes_over else strict
    if not _is_easily_misread(command, best, learned):
        return strict
    likely = (reading for reading in learned.readings if reading.confidence >= TO_OFFER)
    agreeing = sum(r.confidence for r in likely if _is_like(r, command, learned))
    if (is_sure and agreeing < _TO_OVERRULE / 3) or (
        best.confidence >= _TO_ANSWER and not agreeing
    ):
        return learned.understood(best)
    return replace(strict, is_doubtful=best.confidence > agreeing and not command.only_reads)


def _is_easily_misread(command: Command, other: Interpretation, learned: LearnedReadings) -> bool:
    """The grammar is trusted on the rest, much of which the examples have no form for."""
    tokens = learned.utterance.tokens
    if isinstance(command, WhatIf):
        is_news = other.names == "arrives" and not _has(tokens, "what_if", "cue.if")
        return is_news or (other.names == "if_price" and not command.after.changes)
    if isinstance(command, Order):
        return command.budget is None and not (command.compare or command.supplier)
    if isinstance(command, NewItem):
        return not _has(tokens, "forecast", "quoted")
    if isinstance(command, Forecast):
        asks_for_money = other.names == "takings" and re.search(
            "いくら|円|yen", learned.utterance.text
        )
        if other.names == "today" and not (command.sure or _has(tokens, "forecast", "cue.count")):
            return True
        is_a_change = other.is_change and other.confidence > _TO_OVERRULE
        if not (command.sure or _has(tokens, "forecast", "cue.forecast")):  # only "how much"
            return other.names != "plan"
        return not command.sure and bool(
            asks_for_money or (is_a_change and not _has(tokens, "forecast", "cue.count"))
        )
    if isinstance(command, ShowSales):
        return other.is_change or other.names.startswith("takings")
    return isinstance(
        command, ShowDays | Help | Record | Set | SetOpening | Discontinue | Undo | Accept
    )


def _has(tokens: Iterable[Token], *tags: str) -> bool:
    return any(token.has(*tags) for token in tokens)


def _is_like(reading: Interpretation, command: Command, learned: LearnedReadings) -> bool:
    kinds = [gist_of(own, False).kind for own in learned.commands(reading)]
    return gist_of(command, False).kind in kinds


def _says_more(reading: Interpretation, command: Command, learned: LearnedReadings) -> bool:
    """Than a command of its own kind: other figures, a second command, or an item."""
    commands = learned.commands(reading)
    if isinstance(command, WhatIf) or (isinstance(command, Order) and command.budget is not None):
        return False
    if isinstance(command, Record) and all(isinstance(own, Record) for own in commands):
        return _figures(command) != set().union(*map(_figures, commands))
    has_items = bool(learned.short_names(reading))
    is_bare = has_items and not (gist_of(command, False).items or getattr(command, "bounds", ()))
    return len(reading.forms) > 1 or is_bare or reading.names == "cost"


def _figures(command: Command) -> set[tuple[object, ...]]:
    entries = command.entries if isinstance(command, Record) else ()
    return {(e.item, e.field, e.amount and e.amount.value, e.minute) for e in entries}


def _repaired(
    message: Message, learned: LearnedReadings, background: Background, drop_unknown: bool
) -> tuple[Understood, Command] | None:
    """The grammar's reading, once slips are mended and short names are written out."""
    best = learned.best
    if best and best.filled.ambiguous:
        return None
    names = learned.short_names(best) if best else {}
    for mention in learned.utterance.mentions if not drop_unknown else ():
        if mention.kind == "item" and not mention.is_sure and len(mention.values) == 1:
            names.setdefault(mention, mention.values[0].value[0])
    found = repaired(learned.utterance, names, drop_unknown)
    with suppress(Unclear, Refusal):
        if found.text != message.text:
            command = Message(found.text, message.catalogue).parse(background.last).command
            words = [] if found.guesses and not drop_unknown else [found.text]
            return Understood([found.text], words, notes=found.guesses), command
    return None


def _breaks_something(reading: Interpretation, learned: LearnedReadings) -> bool:
    """Whether it passes over a date that does not exist, takes the sign off a quantity, or makes
    a limit of "at least"."""
    if reading.names in ("plan_with", "plan_at_most") and _has(
        learned.utterance.tokens, "least.before", "least.after"
    ):
        return True
    if any(mention.kind == "date" and not mention.values for mention in reading.filled.passed_over):
        return reading.names != "none"
    if not reading.is_change and re.search(
        r"\b(do not|don'?t) (plan|order)", learned.utterance.text
    ):
        return True
    if any(_has_a_strange_unit(filler, learned.utterance) for filler in reading.filled.used):
        return True
    text = f" {learned.utterance.text} "
    quantities = (f for f in reading.filled.used if f.slot in ("n", "size", "count", "price"))
    return any(text[f.mention.start :].startswith((" -", " マイナス")) for f in quantities)


def _has_a_strange_unit(filler: Filler, utterance: Utterance) -> bool:
    """As in "flour 3 stone"."""
    if not filler.item or filler.value.unit or filler.form.name in ("cost", "price", "lead_days"):
        return False
    word = re.match(" ?([a-z]+)$", utterance.text[filler.mention.end :].lower())
    is_unknown = utterance.tokens[-1].has("unknown")
    return bool(word) and is_unknown and is_measured(utterance.catalogue.items[filler.item].unit)
