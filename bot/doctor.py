"""`shikomi doctor`: what is wrong, and how to mend it."""

from collections.abc import Callable, Iterator

from bot.assistant import Assistant
from bot.config import Config
from bot.slack.checks import Finding, check_bot_token, check_connection
from engine.services.next_steps import missing_facts
from storage.notes import Note, Refusal


def examine(open_assistant: Callable[[], Assistant], config: Config) -> Iterator[Finding]:
    for check in (
        lambda: _data(open_assistant()),
        lambda: check_bot_token(config),
        lambda: check_connection(config),
    ):
        try:
            yield from check()
        except Refusal as refusal:
            yield "fault", refusal.note


def _data(assistant: Assistant) -> Iterator[Finding]:
    path = str(assistant.db.path)
    if not assistant.db.is_sound():
        raise Refusal("database.damaged", path=path)
    yield "ok", Note("database.sound", path=path)
    business = assistant.business()
    for step in missing_facts(business, business.shops):
        yield "advice", step
