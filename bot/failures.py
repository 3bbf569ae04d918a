"""The one error handler: a known problem becomes a plain reply, an unknown one gets an id."""

import logging
import secrets
import traceback

from sqlalchemy.exc import OperationalError

from bot.language.tokens import Option, Unclear
from bot.messages.voice import Voice
from bot.reply import Action, Reply
from engine.choice import OutOfTime
from storage.notes import Refusal

log = logging.getLogger("shikomi")


def reply_to_failure(error: Exception, say: Voice) -> Reply:
    if isinstance(error, Unclear):
        actions = [action_of(option, say) for option in error.options]
        return Reply("clarify", say.note(error.question), actions=actions, language=say.language)
    if isinstance(error, Refusal):
        headline = say.note(error.note)
    elif isinstance(error, OutOfTime):
        headline = say("common.out_of_time")
    elif isinstance(error, OperationalError) and "SQLITE_ERROR" not in _sqlite_name(error):
        headline = say("database.failed", cause=str(error.orig))
    else:
        headline = say("common.unexpected", reference=log_failure(error))
    return Reply("error", headline, language=say.language)


def action_of(option: Option, say: Voice) -> Action:
    texts = (option.label, option.message)
    label, message = (text if isinstance(text, str) else say.note(text) for text in texts)
    return Action(label, message)


def log_failure(error: BaseException) -> str:
    """Logs where it happened but not its message, which may quote users' data or a token."""
    reference = secrets.token_hex(4)
    frames = traceback.extract_tb(error.__traceback__)
    places = " < ".join(f"{f.name} ({f.filename.rsplit('/')[-1]}:{f.lineno})" for f in frames[::-1])
    log.error("error %s: %s in %s", reference, type(error).__name__, places)
    return reference


def _sqlite_name(error: OperationalError) -> str:
    return str(getattr(error.orig, "sqlite_errorname", "SQLITE_ERROR"))
