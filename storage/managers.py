"""The people whom an admin has named as managers."""

from sqlmodel import Session, select

from storage.tables import Manager


def all_managers(session: Session) -> list[str]:
    return list(session.exec(select(Manager.user)))


def add_manager(session: Session, user: str) -> None:
    session.merge(Manager(user=user))


def remove_manager(session: Session, user: str) -> None:
    if stored := session.get(Manager, user):
        session.delete(stored)
