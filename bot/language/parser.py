"""Text → command. A reading is accepted only if it uses every word that means something."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from bot.language.commands import (
    Accuracy,
    Command,
    Deliveries,
    Forecast,
    Help,
    NewItem,
    Order,
    Outlook,
    Plan,
    Policy,
    Question,
    WhatIf,
    Why,
)
from bot.language.grammar import (
    Grammar,
    bookings,
    catalogue,
    days,
    launches,
    lookups,
    orders,
    owner,
    questions,
    records,
    reports,
    schedules,
    settings,
    start,
    what_ifs,
)
from bot.language.guessing import read_tokens
from bot.language.reading import Catalogue, Reading
from bot.language.tokens import Option, Token, Unclear
from bot.language.vocabulary import normalise, words
from storage.notes import Note, Refusal

LONGEST_MESSAGE = 500


def _fresh(
    grammar: Callable[[Reading, Any], Command | None], blank: Question
) -> Callable[..., Command | None]:
    return lambda reading, _last: grammar(reading, blank)


_FIELDS = tuple({tag for tags in words().values() for tag in tags if tag.startswith("field.")})
# In order of preference, for a message that more than one of them can use up.
_GRAMMARS = (
    Grammar(("details",), schedules.details),
    Grammar(("key",), settings.import_again),
    Grammar(("add.item", "add.ingredient"), catalogue.add_item),
    Grammar(("table.recipes",), catalogue.recipe),
    Grammar(("help",), settings.help_),
    Grammar(("record.preorder",), bookings.standing_order),
    Grammar(("hours",), owner.hours),
    Grammar(("unschedule", "unsubscribe", "schedule"), schedules.unschedule),
    Grammar(("subscribe",), schedules.subscribe),
    Grammar(("schedule", "time", "daily", "monthly"), schedules.schedule),
    Grammar(("briefing",), schedules.briefing),
    Grammar(("accept", "set"), schedules.accept),
    Grammar(("form.closing", "form.what_if", "form.upload"), schedules.form),
    Grammar(("start_form",), start.start_form),
    Grammar(("demo",), start.demo),
    Grammar(("field.location",), start.place),
    Grammar(("merge",), settings.merge),
    Grammar(("manager",), schedules.managers),
    *reports.GRAMMARS,
    Grammar(("export",), settings.export),
    Grammar(("redo",), records.redo),
    Grammar(("adjust",), owner.adjust),
    Grammar(("ignore", "unignore"), owner.ignore),
    Grammar(("prefer.1", "prefer.0", "prefer.-1"), owner.prefer),
    Grammar(("service",), owner.service),
    Grammar(("made_to_order",), owner.made_to_order),
    Grammar(("record.promo",), bookings.discount),
    Grammar(("arrival",), bookings.new_arrival),
    Grammar(("undo",), records.undo),
    Grammar(("log",), records.log),
    Grammar(("status",), settings.status),
    Grammar(("save",), launches.save),
    Grammar(("groups",), launches.groups),
    Grammar(("outlook", "last", "cue.outlook"), _fresh(launches.outlook, Outlook())),
    Grammar(("new",), _fresh(launches.new_item, NewItem())),
    Grammar(("what_if",), what_ifs.what_if),
    Grammar(("made_here", "bought_in"), orders.made_here),
    Grammar(("kitchen",), settings.kitchen),
    Grammar(("deliveries",), _fresh(questions.deliveries, Deliveries())),
    Grammar(("budget",), orders.set_budget),
    Grammar(("adopt", "unadopt", "policy"), orders.adopt),
    Grammar(("limit", "waste"), settings.limit),
    Grammar(("table.recipes", *_FIELDS), lookups.item),
    Grammar(("set", *_FIELDS), settings.setting),
    Grammar(("language.en", "language.ja"), settings.language),
    Grammar(("why",), questions.why),
    Grammar(("accuracy",), _fresh(questions.accuracy, Accuracy())),
    Grammar(what_ifs.TRIGGERS, what_ifs.what_if),
    Grammar(("policy", "stockouts"), _fresh(orders.policy, Policy())),
    Grammar(("discontinue", "resume"), records.discontinue),
    Grammar(records.TRIGGERS, records.record),
    Grammar(("record.preorder",), lookups.preorders),
    Grammar((*lookups.PAST, "record.sold", "best_sellers", "cue.forecast"), lookups.sales),
    Grammar(("order",), records.cancel_order),
    Grammar(("order",), _fresh(orders.order, Order())),
    Grammar(("event",), days.event),
    Grammar(("plan", "least_waste", "curve"), _fresh(questions.plan, Plan())),
    Grammar(("forecast", "sure"), _fresh(questions.forecast, Forecast())),
    Grammar(("closed", "open"), days.opening),
    Grammar(("usual",), owner.usual),
    Grammar(("cue.plan",), _fresh(questions.plan, Plan())),
    Grammar(("cue.forecast",), _fresh(questions.forecast, Forecast())),
    Grammar(("files",), settings.help_),
)
_FOLLOW_UPS: dict[type, Callable[[Reading, Any], Command | None]] = {
    Forecast: questions.forecast,
    Plan: questions.plan,
    Deliveries: questions.deliveries,
    Why: questions.why,
    NewItem: launches.new_item,
    Order: orders.order,
    Policy: orders.policy,
    WhatIf: what_ifs.follow_up,
    Accuracy: questions.accuracy,
}


_RECORDS = ("record.sold", "record.sold_out", "record.preorder", "record.received")


def _plan_behind(what_if: WhatIf) -> Plan:
    return what_if.before if isinstance(what_if.before, Plan) else Plan()


@dataclass(frozen=True)
class Parsed:
    command: Command
    guesses: list[Note] = field(default_factory=list)


class Message:
    """A message cut into tokens, whose language is known even if its meaning is not."""

    def __init__(self, text: str, known: Catalogue) -> None:
        self.too_long = len(text) > 4 * LONGEST_MESSAGE or len(normalise(text)) > LONGEST_MESSAGE
        self.catalogue = known
        self.text = normalise(text[: 4 * LONGEST_MESSAGE])[:LONGEST_MESSAGE]
        self.tokens, self._guesses = read_tokens(self.text, known.names)

    @property
    def language(self) -> str | None:
        """By its words; names, and words that we do not know, count only if nothing else does."""
        known = [t for t in self.tokens if t.value is None and not t.has("unknown")]
        dates = [t for t in self.tokens if t.has("date")]
        for tokens in (known, dates, [t for t in self.tokens if t.has("unknown")]):
            texts = [self.text[token.start : token.end] for token in tokens]
            japanese = sum(any("\u3040" <= c <= "\u9fff" for c in text) for text in texts)
            english = sum(text.isascii() and any(map(str.isalpha, text)) for text in texts)
            if japanese or english:
                return None if japanese == english else "ja" if japanese > english else "en"
        return None

    def parse(self, last: Question | None = None) -> Parsed:
        """Raises Unclear for a question back, and Refusal for what cannot be meant."""
        if self.too_long:
            raise Refusal("language.too_long", most=LONGEST_MESSAGE)
        failures: list[Reading | Unclear | Refusal] = []
        for build in self._grammars(last):
            reading = Reading(self.text, self.tokens, self.catalogue)
            try:
                command = build(reading, last)
            except (Unclear, Refusal) as problem:
                failures.append(problem)
                continue
            if command and not reading.unused():
                used = [token for token in self._guesses if token not in reading.as_text]
                return Parsed(command, [*(self._guesses[t] for t in used), *reading.guesses])
            failures += [reading] if command else []
        if not failures:
            return Parsed(self._without_a_command())
        first = failures[0]
        raise self._ask_about(first) if isinstance(first, Reading) else first

    def _grammars(self, last: Question | None) -> Iterator[Callable[..., Command | None]]:
        def present(*tags: str) -> bool:
            return any(token.has(*tags) for token in self.tokens)

        rules = [rule for rule in _GRAMMARS if present(*rule.triggers)]
        follow_up = (
            _FOLLOW_UPS.get(type(last)) if any(not t.droppable for t in self.tokens) else None
        )
        if isinstance(last, WhatIf) and present("curve"):
            follow_up, last = _fresh(questions.plan, _plan_behind(last)), _plan_behind(last)
        if (present("cue.count") and isinstance(last, Accuracy | Why)) or (
            present(*_RECORDS) and present("amount") and not present("cue.count")
        ):
            follow_up = None  # it stands by itself
        # "least waste" alone changes the plan just asked for; "plan least waste" starts anew.
        amends = isinstance(last, Plan) and present("least_waste", "curve") and not present("plan")
        amends |= (
            isinstance(last, Policy)
            and present("stockouts", "policy")
            and not present("item", "adopt")
        )
        if follow_up and amends and not present(*what_ifs.TRIGGERS):
            yield follow_up
        yield from (rule.build for rule in rules)
        if follow_up and not present("plan", "forecast"):
            yield follow_up
        elif present("cue.count") and not rules:
            yield _fresh(questions.forecast, Forecast())
        if present("promo", "more", "less", "cue.up", "dearer", "cheaper") and (
            last or present("plan", "forecast")
        ):
            yield what_ifs.what_if

    def _without_a_command(self) -> Command:
        reading = Reading(self.text, self.tokens, self.catalogue)
        if not reading.unused():
            return Help(topic="thanks" if reading.find("cue.thanks") else "all")
        if reading.find("set") and reading.find("unknown"):
            raise self._ask_about(reading)
        if reading.find("unknown"):
            options = (
                Option(Note(f"language.{n}"), Note(f"language.{n}"))
                for n in ("plan", "forecast", "help")
            )
            raise Unclear(Note("language.not_understood", typed=self.text[:80]), tuple(options))
        options = (
            Option(Note(f"language.{name}"), Note(f"language.as_{name}", text=self.text))
            for name in ("forecast", "plan", *["sold"] * bool(reading.find("amount")))
        )
        raise Unclear(Note("language.which_command", typed=self.text[:80]), tuple(options))

    def _ask_about(self, reading: Reading) -> Unclear:
        """Asks about the first thing that was not used, offering the names that it might be."""
        unknown = reading.find("unknown")
        run = _run_from(reading, (unknown or reading.unused())[0])
        start, end = run[0].start, run[-1].end
        typed = self.text[start:end]
        rest = f"{self.text[:start]} {self.text[end:]}".strip()
        ignore = Option(Note("language.ignore", typed=typed[:30]), rest)
        if not unknown:
            return Unclear(Note("language.unused", typed=typed), (ignore,))
        names = self.catalogue.names
        if close := names.nearest(typed):
            return Unclear(
                Note("language.did_you_mean", typed=typed),
                (*reading.options(start, end, close), ignore),
            )
        products = [n for n in names.some("item") if n.id not in self.catalogue.ingredients]
        if products and any(token.has("item", "category") for token in self.tokens):
            return Unclear(Note("language.unused", typed=typed), (ignore,))
        if not products:
            return Unclear(Note("language.no_items", typed=typed), (ignore,))
        return Unclear(
            Note("language.unknown", typed=typed),
            (*reading.options(start, end, products[:5]), ignore),
        )


def _run_from(reading: Reading, token: Token) -> list[Token]:
    """The token with its unused neighbours, and any name that an unknown word is stuck to."""
    first = last = reading.tokens.index(token)

    def belongs(position: int, inner: Token) -> bool:
        if not 0 <= position < len(reading.tokens):
            return False
        other = reading.tokens[position]
        touching = other.end == inner.start or other.start == inner.end
        if token.has("unknown"):
            kanji = all("\u4e00" <= c <= "\u9fff" for c in reading.typed(other))
            return other.has("unknown") or (touching and (kanji or other.has("item", "category")))
        return other in reading.unused()

    while belongs(first - 1, reading.tokens[first]):
        first -= 1
    while belongs(last + 1, reading.tokens[last]):
        last += 1
    return reading.tokens[first : last + 1]
