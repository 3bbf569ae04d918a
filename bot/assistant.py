"""The one road: text → command → engine → Reply. Slack and the terminal both come here."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from bot.commands.briefing import home
from bot.commands.context import Context
from bot.commands.details import fold_notes
from bot.commands.handlers import FOR_MANAGERS, HANDLERS
from bot.commands.imports import import_files
from bot.conversation import Memory
from bot.failures import reply_to_failure
from bot.language.catalogue import catalogue_of
from bot.language.commands import Accept, Question, Undo
from bot.language.parser import Message
from bot.language.reading import Reading
from bot.messages.voice import Voice
from bot.origin import TERMINAL, Origin
from bot.reply import Reply
from engine.services.conversations import load_conversation, save_conversation
from engine.services.imports import is_a_table
from engine.services.settings import timezone_of
from engine.services.shop.business import Business
from engine.services.shops import shop_of_channel
from jobs.clock import Clock
from storage.database import Database
from storage.importing.source import Hints, Upload
from storage.notes import Refusal
from storage.settings import Settings


class Assistant:
    def __init__(self, db: Database, clock: Clock) -> None:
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
            message = Message(memory.resolve(text), catalogue_of(context.business))
            say = say if origin.scheduled else voice_of(context.business, message.language)
            reply = _reply(message, memory, replace(context, say=say, text=message.text))
            self._remember(memory, context)
        except Exception as error:
            return reply_to_failure(error, say)
        return reply

    def import_files(
        self, uploads: Sequence[Upload], origin: Origin = TERMINAL, text: str = "", **hints: Any
    ) -> list[Reply]:
        """`text` is the message that came with them, which may name their shop."""
        say = Voice(Settings.language)
        try:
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
        return replies

    def home(self, origin: Origin) -> list[Reply]:
        return home(self._context(origin))

    def _context(self, origin: Origin) -> Context:
        business = self.business()
        tied = shop_of_channel(business, origin.channel) if origin.channel else None
        return Context(business, voice_of(business), "", origin, tied)

    def _recall(self, context: Context) -> Memory:
        key = context.origin.conversation
        state = load_conversation(context.business, key) if key else None
        return Memory.from_json(state) if state else Memory()

    def _remember(self, memory: Memory, context: Context) -> None:
        if key := context.origin.conversation:
            save_conversation(context.business, key, memory.to_json())


def voice_of(business: Business, language: str | None = None) -> Voice:
    settings = business.settings
    return Voice(language or settings.language, settings.currency, business.today)


def _reply(message: Message, memory: Memory, context: Context) -> Reply:
    try:
        if done := context.done_before():
            return done
        asked_already = any(a.label == context.say("records.yes_undo") for a in memory.choices)
        parsed = message.parse(memory.question)
        command = parsed.command
        if isinstance(command, FOR_MANAGERS) and not context.origin.manager:
            raise Refusal("slack.managers_only")
        if isinstance(command, Accept):
            command = replace(command, key=command.key or memory.proposal)
        if isinstance(command, Undo):
            command = replace(
                command, unsure=memory.failed and not (command.number or asked_already)
            )
        reply = HANDLERS[type(command)](command, context)
    except Exception as error:
        reply = reply_to_failure(error, context.say)
    else:
        reply.notes[:0] = context.say.notes(parsed.guesses)
        fold_notes(reply, command, context)
        if isinstance(command, Question):
            memory.question = command
            memory.proposal = reply.proposal
    memory.failed = reply.failed
    memory.choices = reply.actions if reply.kind == "clarify" else []
    reply.language = context.say.language
    return reply
