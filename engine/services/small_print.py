"""Which notes a channel has been told lately, and those that wait behind Details.

None of it is in the log. It is not worth failing an answer for, so a database that cannot be
written to is passed over.
"""

import datetime as dt
import hashlib
import json
from collections.abc import Collection, Sequence
from contextlib import suppress

from sqlalchemy.exc import OperationalError
from sqlmodel import Session

from engine.services.shop.business import Business
from storage.conversations import recall, remember
from storage.settings import get_setting, save_setting

QUIET_DAYS = 7  # after which a note that is still true is said again


def told_before_today(business: Business, audience: str) -> set[str]:
    with business.db.read() as session:
        told = _told(session, audience, business.today)
    return {subject for subject, day in told.items() if day != str(business.today)}


def mark_told(business: Business, audience: str, subjects: Collection[str]) -> None:
    with business.db.read() as session:
        if _told(session, audience, business.today).keys() >= set(subjects):
            return
    with suppress(OperationalError), business.db.write() as session:
        told = dict.fromkeys(subjects, str(business.today))
        told |= _told(session, audience, business.today)
        save_setting(session, f"_notes_told:{audience}", json.dumps(told))


def _told(session: Session, audience: str, today: dt.date) -> dict[str, str]:
    stored = json.loads(get_setting(session, f"_notes_told:{audience}") or "{}")
    return {
        subject: day
        for subject, day in stored.items()
        if 0 <= (today - dt.date.fromisoformat(day)).days < QUIET_DAYS
    }


def details_key(conversation: str | None, for_guests: bool = False) -> str:
    """Where the hidden notes of a conversation's latest reply are kept. Others' may hold money,
    so guests have their own."""
    return f"{'guest details' if for_guests else 'details'}:{conversation or ''}"


def keep_details(
    business: Business, conversation: str | None, notes: Sequence[str], for_guests: bool
) -> str:
    """As the conversation's latest, and under a key of their own, which is given back."""
    state = json.dumps(list(notes))
    key = hashlib.sha256(state.encode()).hexdigest()[:8]
    with business.db.read() as session:
        last = recall(session, details_key(conversation, for_guests))
    if (last.state, last.day) != (state, business.today) if last else notes:
        with suppress(OperationalError), business.db.write() as session:
            for place in (conversation, f"#{key}"):
                remember(session, details_key(place, for_guests), state, business.today)
    return key


def load_details(
    business: Business, conversation: str | None, key: str | None, for_guests: bool
) -> list[str]:
    with business.db.read() as session:
        stored = recall(session, details_key(f"#{key}" if key else conversation, for_guests))
    return json.loads(stored.state) if stored else []
