"""What the bot remembers of chat: each thread's last question."""

import datetime as dt

from sqlmodel import Session, col, delete

from storage.tables import Conversation

KEPT = dt.timedelta(days=14)


def recall(session: Session, key: str) -> Conversation | None:
    return session.get(Conversation, key)


def remember(session: Session, key: str, state: str, today: dt.date) -> None:
    session.exec(delete(Conversation).where(col(Conversation.day) < today - KEPT))
    session.merge(Conversation(key=key, day=today, state=state))


def copy_conversation(session: Session, key: str, new_key: str) -> None:
    if stored := recall(session, key):
        session.merge(Conversation(key=new_key, day=stored.day, state=stored.state))
