"""The people who have been named as managers, and the guests who have been named as members."""

from sqlmodel import Session, select

from storage.tables import Manager, NamedMember

Naming = type[Manager] | type[NamedMember]


def all_named(session: Session, table: Naming) -> list[str]:
    return list(session.exec(select(table.user)))


def add_named(session: Session, table: Naming, user: str) -> None:
    session.merge(table(user=user))


def remove_named(session: Session, table: Naming, user: str) -> None:
    if stored := session.get(table, user):
        session.delete(stored)
