"""The strict grammar: text → command. It guesses nothing, and must use every word that means
something."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from bot.language.channel_mentions import split_off_channel
from bot.language.commands import (
    Accuracy,
    AddSchedule,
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
    Subscribe,
    Unschedule,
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
    menus,
    orders,
    owner,
    questions,
    records,
    reports,
    schedules,
    settings,
    start,
    today,
    what_ifs,
)
from bot.language.lexer import tokenise
from bot.language.reading import Catalogue, Reading
from bot.language.tokens import Unclear
from bot.language.vocabulary import lower, normalise, words
from bot.language.wrapping import unwrapped
from storage.notes import Note, Refusal

LONGEST_MESSAGE = 500
_AT = r'(?:at (?:"[^"]+"|\S+) )?'
_TAKES_TEXT = re.compile(
    _AT + r"(?:set|add|recipe|event|schedule|forget|forecast new) |商品追加|材料追加|レシピ "
    r"|.+を.+に(?:設定|変更)(?:して)?(?:ください)?$"
)
_IN_DOUBT = re.compile(
    r"\bmorning\b|午前|^はい.|売上.*いくら| at \d{1,2}$"
)  # plain, but often misread
# The only words without a meaning of their own that a plain command has, and a what-if's besides.
_LINKS = re.compile(
    "at|on|to|for|of|in|and|per|with|by|like|day|pieces|exactly|[のはをにでとがへ分]|して"
)
_MORE_LINKS = re.compile(f"{_LINKS.pattern}|the|a|is|it|we|are|have")


def _fresh(
    grammar: Callable[[Reading, Any], Command | None], blank: Question
) -> Callable[..., Command | None]:
    return lambda reading, _last: grammar(reading, blank)


_FIELDS = tuple({tag for tags in words().values() for tag in tags if tag.startswith("field.")})
# In order of preference, for a message that more than one of them can use up.
_GRAMMARS = (
    Grammar(("details",), schedules.details),
    Grammar(("unclear",), settings.unclear),
    Grammar(("forget",), settings.forget),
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
    Grammar(("manager", "member"), schedules.managers),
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


class NotPlain(Unclear):
    """No grammar uses every word."""


class Message:
    """A message cut into tokens, whose language is known even if its meaning is not."""

    def __init__(self, text: str, known: Catalogue) -> None:
        self.too_long = len(text) > 4 * LONGEST_MESSAGE or len(normalise(text)) > LONGEST_MESSAGE
        self.catalogue = known
        text = text[: 4 * LONGEST_MESSAGE]
        if (inside := unwrapped(text)) != text and not known.names.exact(normalise(inside)):
            text = inside
        self.text = normalise(text)[:LONGEST_MESSAGE]
        self.tokens = tokenise(self.text, known.names)
        meant = [t for t in self.tokens if not t.tags <= {"filler", "ending"}]
        if len(meant) == 1 and meant[0].tags == {"quoted"}:  # as in: please "plan Friday"
            self.text = self.text[meant[0].start + 1 : meant[0].end - 1].strip()
            self.tokens = tokenise(self.text, known.names)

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

    @property
    def is_plain(self) -> bool:
        """Whether it is worded as a command, and not as a sentence that the grammar may misread."""
        if "#" in self.text or _TAKES_TEXT.match(self.text):
            return True
        if menus.menu_word(self.text, self.tokens):
            return True
        opening = today.opening_words(self.text, self.tokens)
        rest = (t for t in self.tokens if t not in opening)
        loose = (t for t in rest if t.tags <= {"filler", "ending"} or t.has("unknown"))
        links = _MORE_LINKS if re.match(_AT + "what if |are we open ", self.text) else _LINKS
        has_only_links = all(links.fullmatch(lower(self.text[t.start : t.end])) for t in loose)
        return has_only_links and not _IN_DOUBT.search(self.text)

    def parse(self, last: Question | None = None) -> Parsed:
        """Raises Unclear for a question back, and Refusal for what cannot be meant."""
        if self.too_long:
            raise Refusal("language.too_long", most=LONGEST_MESSAGE)
        channel, rest = split_off_channel(self.text, self.tokens)
        if channel is None:
            return self._parse(last)
        try:
            parsed = Message(rest, self.catalogue)._parse(last)
            if isinstance(parsed.command, Subscribe | AddSchedule | Unschedule):
                return replace(parsed, command=replace(parsed.command, channel=channel))
        except (Unclear, Refusal) as problem:
            cause = problem.note if isinstance(problem, Refusal) else problem.question
            if cause.key.startswith("schedules."):
                raise Refusal("schedules.channel_refused", cause=cause) from None
        if not any(token.has("field.channel") for token in self.tokens):
            with suppress(Unclear, Refusal):
                return self._parse(last)  # it may be part of a new name
        raise Refusal("schedules.channel_misplaced")

    def _parse(self, last: Question | None) -> Parsed:
        problems: list[Unclear | Refusal | None] = []
        for build in self._grammars(last):
            reading = Reading(self.text, self.tokens, self.catalogue)
            try:
                command = build(reading, last)
            except (Unclear, Refusal) as problem:
                problems.append(problem)
                continue
            if command and not reading.unused():
                return Parsed(command, reading.guesses)
            problems += [None] if command else []
        if not problems and all(token.droppable for token in self.tokens):
            thanks = any(token.has("cue.thanks") for token in self.tokens)
            return Parsed(Help(topic="thanks" if thanks else "all"))
        raise next(iter(problems), None) or NotPlain(
            Note("language.not_understood", typed=self.text[:80])
        )

    def _grammars(self, last: Question | None) -> Iterator[Callable[..., Command | None]]:
        def present(*tags: str) -> bool:
            return any(token.has(*tags) for token in self.tokens)

        if menus.menu_word(self.text, self.tokens):
            yield menus.menu
        if today.opening_words(self.text, self.tokens):
            yield today.today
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
