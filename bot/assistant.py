"""The one road: text → command → engine → Reply. Slack and the terminal both come here."""

import datetime as dt
import secrets
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from bot.commands.briefing import home
from bot.commands.context import Context
from bot.commands.details import fold_notes
from bot.commands.handlers import FOR_MANAGERS, HANDLERS
from bot.commands.imports import import_files
from bot.commands.place import say_guesses
from bot.commands.start import add_next_step, offer_ways_in
from bot.conversation import Memory, Pending, is_a_no, is_a_yes_button
from bot.failures import reply_to_failure
from bot.language.catalogue import catalogue_of
from bot.language.commands import Accept, Order, Plan, Question, Undo
from bot.language.parser import Message
from bot.language.reading import Reading
from bot.language.report_commands import ExportLast
from bot.last_answer import can_be_exported, export_last
from bot.messages.voice import Voice
from bot.origin import TERMINAL, Origin
from bot.reply import Action, Reply
from engine.services.conversations import load_conversation, save_conversation
from engine.services.imports import is_a_table
from engine.services.locale_guesses import guess_from_files, guess_from_message, guess_from_profile
from engine.services.settings import timezone_of
from engine.services.shop.business import Business
from engine.services.shop.edits import NeedsConfirmation
from engine.services.shops import shop_of_channel
from engine.services.undo import latest_to_undo
from jobs.clock import Clock
from storage.database import Database
from storage.importing.source import Hints, Upload
from storage.notes import Note, Refusal
from storage.settings import Settings

_ONE_SHOT = "terminal"  # messages with no conversation remember only a change to confirm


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
            pending, memory.pending = memory.pending, None
            if pending and pending.day == context.business.today and pending.is_accepted_by(text):
                text, context = pending.messages[0], _confirmed(context, pending)
            elif is_a_yes_button(text) or (pending and is_a_no(text)):
                self._remember(memory, context)
                return _nothing_stored(text, context)
            message = Message(memory.resolve(text), catalogue_of(context.business))
            if not origin.scheduled and guess_from_message(context.business, message.language):
                context = replace(context, business=self.business())
            say = say if origin.scheduled else voice_of(context.business, message.language)
            reply = _reply(message, memory, replace(context, say=say, text=message.text))
            say_guesses(reply, context)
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
            if guess_from_files(context.business, uploads):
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
        return replies

    def home(self, origin: Origin) -> list[Reply]:
        return home(self._context(origin))

    def _context(self, origin: Origin) -> Context:
        business = self.business()
        if origin.manager and origin.profile and guess_from_profile(business, origin.profile):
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


def _confirmed(context: Context, pending: Pending) -> Context:
    """Its key stands for the request, so that a second press of the button stores nothing more."""
    author = replace(context.origin.author, request=f"confirm:{pending.key}")
    origin = replace(context.origin, author=author, values=pending.values)
    return replace(context, origin=origin, confirmed=True)


def _nothing_stored(text: str, context: Context) -> Reply:
    say = voice_of(context.business, "en" if text.isascii() else "ja")
    key = "confirm.dropped" if is_a_no(text) else "confirm.expired"
    return Reply("status" if is_a_no(text) else "error", say(key), language=say.language)


def _asking(doubt: Note, text: str, memory: Memory, context: Context) -> Reply:
    say, key = context.say, secrets.token_hex(4)
    memory.pending = Pending(key, [text], context.business.today, dict(context.origin.values))
    yes = Action(say("confirm.yes"), say("confirm.yes_message", key=key), main=True)
    return Reply("confirm", say.note(doubt), details=[say("confirm.how")], actions=[yes])


def _reply(message: Message, memory: Memory, context: Context) -> Reply:
    command = None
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
        if isinstance(command, ExportLast):
            reply = export_last(memory.last_answer, context)
        else:
            reply = HANDLERS[type(command)](command, context)
    except NeedsConfirmation as asked:
        text = message.text
        if isinstance(command, Undo) and not command.number:  # this change, whatever comes since
            number = latest_to_undo(context.business, context.origin.author.who)
            text = context.say("records.undo_number", number=str(number))
        reply = _asking(asked.doubt, text, memory, context)
    except Exception as error:
        reply = reply_to_failure(error, context.say)
        if isinstance(command, Plan | Order):
            memory.proposal = None
    else:
        reply.notes[:0] = context.say.notes(parsed.guesses)
        if can_be_exported(command, reply):
            memory.last_answer = command
        add_next_step(reply, command, context)
        fold_notes(reply, command, context)
        if isinstance(command, Question):
            memory.question = command
            memory.proposal = reply.proposal
    offer_ways_in(reply, command, context)
    memory.failed = reply.failed
    memory.choices = reply.actions if reply.kind == "clarify" else []
    reply.language = context.say.language
    return reply
