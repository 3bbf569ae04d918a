"""What the bot remembers of chat: each thread's last question, and which messages it has taken."""

import datetime as dt

from sqlmodel import Session, col, delete

from storage.tables import Claim, Conversation

KEPT = dt.timedelta(days=14)


def recall(session: Session, key: str) -> Conversation | None:
    return session.get(Conversation, key)


def remember(session: Session, key: str, state: str, today: dt.date) -> None:
    session.exec(delete(Conversation).where(col(Conversation.day) < today - KEPT))
    session.merge(Conversation(key=key, day=today, state=state))


def claim(session: Session, key: str, now: dt.datetime) -> bool:
    """True for the first caller with this key."""
    if session.get(Claim, key):
        return False
    session.exec(delete(Claim).where(col(Claim.at) < now - KEPT))
    session.add(Claim(key=key, at=now))
    return True


def copy_conversation(session: Session, key: str, new_key: str) -> None:
    if stored := recall(session, key):
        session.merge(Conversation(key=new_key, day=stored.day, state=stored.state))
