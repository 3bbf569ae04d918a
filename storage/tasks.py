"""The inbox and outbox: every message to answer and post to make, until it has gone out."""

import datetime as dt

from sqlmodel import Session, col, delete, select

from storage.tables import Task

KEPT = dt.timedelta(days=14)  # after it is done, so that a redelivery is recognised


def add_task(
    session: Session, key: str, request: str, now: dt.datetime, useful_for: dt.timedelta
) -> bool:
    """False if there has been one with this key."""
    if session.get(Task, key):
        return False
    session.exec(delete(Task).where(col(Task.expires) < now - KEPT))
    session.add(Task(key=key, request=request, due=now, expires=now + useful_for))
    return True


def due_tasks(session: Session, now: dt.datetime) -> list[Task]:
    query = select(Task).where(col(Task.request).is_not(None))
    waiting = session.exec(query.order_by(col(Task.due)))
    return [task for task in waiting if not task.tries or task.due <= now]
