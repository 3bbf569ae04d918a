"""What a shop has taught by its picks, and the messages that could not be read. Neither is in the
log."""

import datetime as dt
from dataclasses import dataclass
from typing import Literal

from sqlmodel import col, delete, select

from engine.services.shop.business import Business
from storage.names import name_key
from storage.tables import ConversationLesson, ConversationMiss

MISSES_KEPT = dt.timedelta(days=30)


@dataclass(frozen=True)
class Lesson:
    """A name, and its item's key; or a message with placeholders, and the forms that it means."""

    kind: Literal["name", "reading"]
    typed: str
    meaning: str


def learn(business: Business, lesson: Lesson) -> None:
    with business.db.write() as session:
        session.merge(ConversationLesson(**vars(lesson)))


def lessons(business: Business, kind: str) -> dict[str, str]:
    with business.db.read() as session:
        rows = session.exec(select(ConversationLesson).where(ConversationLesson.kind == kind))
        return {row.typed: row.meaning for row in rows}


def forget(business: Business, name: str | None) -> int:
    """With no name, every lesson. Returns how many went."""
    with business.db.write() as session:
        rows = session.exec(select(ConversationLesson)).all()
        gone = [row for row in rows if name is None or name_key(row.typed) == name_key(name)]
        for row in gone:
            session.delete(row)
    return len(gone)


def note_miss(business: Business, who: str, text: str) -> None:
    with business.db.write() as session:
        too_old = col(ConversationMiss.day) < business.today - MISSES_KEPT
        session.exec(delete(ConversationMiss).where(too_old))
        session.add(ConversationMiss(day=business.today, who=who, text=text))


def recent_misses(business: Business) -> list[ConversationMiss]:
    """The latest first."""
    query = select(ConversationMiss).where(ConversationMiss.day >= business.today - MISSES_KEPT)
    with business.db.read() as session:
        return list(session.exec(query.order_by(col(ConversationMiss.id).desc())))
