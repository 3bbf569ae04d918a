"""The one error handler: a known problem becomes a plain reply, an unknown one gets an id."""

import logging
import secrets
import sqlite3
import traceback

from sqlalchemy.exc import DatabaseError

from bot.language.tokens import Option, Unclear
from bot.messages.voice import Voice
from bot.reply import Action, Reply
from engine.choice import OutOfTime
from storage.dialects import database_fault
from storage.notes import Refusal

log = logging.getLogger("shikomi")
DATABASE_ERRORS = (DatabaseError, sqlite3.DatabaseError)


def reply_to_failure(error: Exception, say: Voice) -> Reply:
    if isinstance(error, Unclear):
        actions = [action_of(option, say) for option in error.options]
        return Reply("clarify", say.note(error.question), actions=actions, language=say.language)
    if isinstance(error, Refusal):
        headline = say.note(error.note)
    elif isinstance(error, OutOfTime):
        headline = say("common.out_of_time")
    elif cause := database_fault(error):
        log_failure(error)
        headline = say("database.failed", cause=cause)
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
    kind = type(error).__name__ + (f" ({cause})" if (cause := database_fault(error)) else "")
    log.error("error %s: %s in %s", reference, kind, places)
    return reference
