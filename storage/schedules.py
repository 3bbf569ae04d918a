"""Scheduled posts."""

from sqlmodel import Session, col, select

from storage.tables import Schedule


def all_schedules(session: Session) -> list[Schedule]:
    return list(session.exec(select(Schedule).order_by(col(Schedule.id))))
