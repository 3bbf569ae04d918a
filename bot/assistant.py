"""The one road: text → command → engine → Reply. Slack and the terminal both come here."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from bot.commands.context import Context
from bot.commands.imports import import_files
from bot.commands.place import say_guesses
from bot.commands.start import offer_ways_in
from bot.conversation import Memory, Pending, is_a_no, is_a_yes_button
from bot.failures import reply_to_failure
from bot.guests import hide_from_a_guest
from bot.language.catalogue import catalogue_of
from bot.language.free_text.learned import Background, NotUnderstood, Understood
from bot.language.parser import Message
from bot.language.reading import Reading
from bot.messages.voice import Voice
from bot.origin import TERMINAL, Origin
from bot.reply import Reply
from bot.understanding import understand
from engine.services.conversations import load_conversation, save_conversation
from engine.services.imports import is_a_table
from engine.services.lessons import learn, lessons, note_miss
from engine.services.locale_guesses import guess_from_files, guess_from_message, guess_from_profile
from engine.services.settings import timezone_of
from engine.services.shop.business import Business
from engine.services.shop.rights import Right
from engine.services.shops import shop_of_channel
from jobs.clock import Clock
from storage.database import Database
from storage.importing.source import Hints, Upload
from storage.notes import Note
from storage.settings import Settings

if TYPE_CHECKING:
    from bot.language_model import LanguageModel

_ONE_SHOT = "terminal"  # messages with no conversation remember only a change to confirm


class Assistant:
    def __init__(
        self, db: Database, clock: Clock, language_model: "LanguageModel | None" = None
    ) -> None:
        self.language_model = language_model
        self.db = db
        self.clock = clock

    def business(self) -> Business:
        return Business.load(self.db, self.clock.now)

    def now(self) -> dt.datetime:
        return self.clock.now(timezone_of(self.db))

    def answer(self, text: str, origin: Origin = TERMINAL) -> Reply:
        """Never raises: whatever goes wrong becomes a reply."""
        if is_a_table(text):
            return self.import_files([Upload("-", text.encode())], origin)[0]
        say = Voice(Settings.language)
        try:
            context = self._context(origin)
            say = context.say
            memory = self._recall(context)
            was_refused = memory.pending is not None and is_a_no(text)
            pending = memory.take_pending(text, context.business.today)
            if not pending and (was_refused or is_a_yes_button(text)):
                self._remember(memory, context)
                return _nothing_stored(text, context)
            text = memory.resolve(text)
            is_trusted = origin.may(Right.RECORDS) and not origin.scheduled
            if (lesson := memory.lessons.get(text)) and is_trusted:
                learn(context.business, lesson)
            memory.lessons = {}
            message = Message(text, catalogue_of(context.business))
            language = (
                pending.language if pending else _language(message, lesson is not None, memory)
            )
            if is_trusted and guess_from_message(context.business, language):
                context = replace(context, business=self.business())
            say = say if origin.scheduled else voice_of(context.business, language)
            context = replace(context, say=say, text=message.text, typed=message.text)
            reply = self._reply(
                message, pending, memory, _confirmed(context, pending) if pending else context
            )
            say_guesses(reply, context)
            self._remember(memory, context)
        except Exception as error:
            return reply_to_failure(error, say)
        return _as_they_may_see_it(reply, context)

    def import_files(
        self, uploads: Sequence[Upload], origin: Origin = TERMINAL, text: str = "", **hints: Any
    ) -> list[Reply]:
        """`text` is the message that came with them, which may name their shop."""
        say = Voice(Settings.language)
        try:
            context = self._context(origin)
            if origin.may(Right.RECORDS) and guess_from_files(context.business, uploads):
                context = self._context(origin)
            business = context.business
            message = Message(text, catalogue_of(business))
            say = voice_of(business, message.language)
            named = (
                Reading(message.text, message.tokens, message.catalogue).take_shop()
                or context.channel_shop
            )
            hints["shop"] = hints.get("shop") or next(
                (s.name for s in business.shops if s.id == named), None
            )
            replies = import_files(
                uploads,
                Hints(business.today, business.settings.timezone, **hints),
                replace(context, say=say),
            )
            if questions := [reply for reply in replies if reply.kind == "clarify"]:
                self._remember(Memory(choices=questions[-1].actions), context)
        except Exception as error:
            return [reply_to_failure(error, say)]
        for reply in replies:
            reply.language = say.language
        if replies:
            say_guesses(replies[0], context)
        return [_as_they_may_see_it(reply, context) for reply in replies]

    def home(self, origin: Origin) -> list[Reply]:
        from bot.commands.briefing import home  # as in `_reply`

        context = self._context(origin)
        return [_as_they_may_see_it(reply, context) for reply in home(context)]

    def _reply(
        self, message: Message, pending: Pending | None, memory: Memory, context: Context
    ) -> Reply:
        from bot.answering import carry_out  # every handler loads with it, and a file needs none

        try:
            if done := context.done_before():
                return done
            understood = (
                Understood(pending.messages) if pending else self._read(message, memory, context)
            )
            reply = carry_out(understood, message.catalogue, memory, context)
        except Exception as error:
            reply = reply_to_failure(error, context.say)
            memory.expect_picks(error, reply)
            offer_ways_in(reply, None, context)
        if reply.failed and memory.earlier:  # it is no longer the last message's change
            memory.earlier = replace(memory.earlier, is_change=False)
        memory.failed = reply.failed
        memory.choices = reply.actions if reply.kind == "clarify" else []
        memory.language = reply.language = context.say.language
        return reply

    def _read(self, message: Message, memory: Memory, context: Context) -> Understood:
        taught = partial(lessons, context.business, "reading")
        try:
            return understand(
                message, Background(memory.question, memory.earlier, taught, context.say)
            )
        except NotUnderstood:
            model = self.language_model
            if model and (steps := model.plain_commands(message.text, message.catalogue)):
                return Understood(steps, steps, True, [Note("language.by_a_model")])
            note_miss(context.business, context.origin.author.who, message.text)
            raise

    def _context(self, origin: Origin) -> Context:
        business = self.business()
        if (
            origin.may(Right.SETTINGS)
            and origin.profile
            and guess_from_profile(business, origin.profile)
        ):
            business = self.business()
        tied = shop_of_channel(business, origin.channel) if origin.channel else None
        return Context(business, voice_of(business), "", origin, tied)

    def _recall(self, context: Context) -> Memory:
        state = load_conversation(context.business, context.origin.conversation or _ONE_SHOT)
        return Memory.from_json(state) if state else Memory()

    def _remember(self, memory: Memory, context: Context) -> None:
        if key := context.origin.conversation:
            save_conversation(context.business, key, memory.to_json())
        elif memory.pending or self._recall(context).pending:
            save_conversation(context.business, _ONE_SHOT, Memory(pending=memory.pending).to_json())


def voice_of(business: Business, language: str | None = None) -> Voice:
    settings = business.settings
    return Voice(language or settings.language, settings.currency, business.today)


def _as_they_may_see_it(reply: Reply, context: Context) -> Reply:
    if context.say.hides_money:
        hide_from_a_guest(reply, replace(context.say, language=reply.language))
    return reply


def _confirmed(context: Context, pending: Pending) -> Context:
    """Its key stands for the request, so that a second press of the button stores nothing more."""
    author = replace(context.origin.author, request=f"confirm:{pending.key}")
    origin = replace(context.origin, author=author, values=pending.values)
    return replace(context, origin=origin, confirmed=True, typed=pending.typed)


def _nothing_stored(text: str, context: Context) -> Reply:
    say = voice_of(context.business, "en" if text.isascii() else "ja")
    key = "confirm.dropped" if is_a_no(text) else "confirm.expired"
    return Reply("status" if is_a_no(text) else "error", say(key), language=say.language)


def _language(message: Message, was_offered: bool, memory: Memory) -> str | None:
    """A choice that was offered is answered in the language that it was offered in."""
    was_offered = was_offered or any(choice.message == message.text for choice in memory.choices)
    return memory.language if was_offered else message.language
