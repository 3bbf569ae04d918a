"""The one road: text → command → engine → Reply. Slack and the terminal both come here."""

from collections.abc import Sequence
from typing import Any

from bot.commands.asking import Asking
from bot.commands.handlers import HANDLERS
from bot.commands.importing import import_files
from bot.conversation import Memory
from bot.failures import reply_to_failure
from bot.language.catalogue import context_of
from bot.language.commands import Question
from bot.language.parser import Message
from bot.messages.voice import Voice
from bot.origin import TERMINAL, Origin
from bot.reply import Reply
from engine.business.snapshot import Business
from jobs.clock import Clock
from storage.catalog import channel_shop
from storage.conversations import recall, remember
from storage.database import Database
from storage.importing.source import Hints, Upload
from storage.settings import Settings


class Assistant:
    def __init__(self, db: Database, clock: Clock) -> None:
        self.db = db
        self.clock = clock

    def business(self) -> Business:
        return Business.load(self.db, self.clock.now)

    def answer(self, text: str, origin: Origin = TERMINAL) -> Reply:
        """Never raises: whatever goes wrong becomes a reply."""
        say = Voice(Settings.language)
        try:
            business = self.business()
            say = voice_of(business)
            with self.db.read() as session:
                stored = recall(session, origin.conversation) if origin.conversation else None
                tied = channel_shop(session, origin.channel) if origin.channel else None
            memory = Memory.from_json(stored.state) if stored else Memory()
            message = Message(memory.resolve(text), context_of(business))
            say = voice_of(business, message.language)
            reply = _reply(message, memory, Asking(business, say, message.text, origin, tied))
            if origin.conversation:
                with self.db.write() as session:
                    remember(session, origin.conversation, memory.to_json(), business.today)
        except Exception as error:
            return reply_to_failure(error, say)
        return reply

    def import_files(
        self, uploads: Sequence[Upload], origin: Origin = TERMINAL, **hints: Any
    ) -> list[Reply]:
        say = Voice(Settings.language)
        try:
            business = self.business()
            say = voice_of(business)
            known = Hints(business.today, business.settings.timezone, **hints)
            replies = import_files(uploads, known, Asking(business, say, "", origin))
        except Exception as error:
            return [reply_to_failure(error, say)]
        for reply in replies:
            reply.language = say.language
        return replies


def voice_of(business: Business, language: str | None = None) -> Voice:
    settings = business.settings
    return Voice(language or settings.language, settings.currency, business.today)


def _reply(message: Message, memory: Memory, asking: Asking) -> Reply:
    try:
        parsed = message.parse(memory.question)
        reply = HANDLERS[type(parsed.command)](parsed.command, asking)
    except Exception as error:
        reply = reply_to_failure(error, asking.say)
    else:
        reply.notes[:0] = asking.say.notes(parsed.guesses)
        if isinstance(parsed.command, Question):
            memory.question = parsed.command
    memory.choices = reply.actions if reply.kind == "clarify" else []
    reply.language = asking.say.language
    return reply
