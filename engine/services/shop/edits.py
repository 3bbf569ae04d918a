"""The one way in which a service changes what is stored."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from sqlmodel import Session

from engine.services.shop.business import Business
from engine.services.shop.rights import Role, check_change
from engine.services.shop.settling import settle
from storage.changes import Author, logged, stock_touched
from storage.notes import Note


class NeedsConfirmation(Exception):
    """A change that is implausible or large. The note says what would be stored."""

    def __init__(self, doubt: Note) -> None:
        super().__init__(doubt.key)
        self.doubt = doubt


@dataclass(frozen=True)
class Edit:
    """Who is changing something, and the words that the log shows for it."""

    author: Author
    what: str
    confirmed: bool = False
    doubt: Note | None = None  # asked about once all else has been checked, before it is stored
    role: Role = Role.MANAGER

    def ask_first(self, doubt: Note) -> None:
        """Stops the change, unless its author has said yes to it."""
        if not self.confirmed:
            raise NeedsConfirmation(doubt)


@contextmanager
def editing(business: Business, edit: Edit) -> Iterator[Session]:
    """A transaction that goes in the log, and can be undone.

    Afterwards `session.info["restated"]` is how many days' sales were worked out anew.
    """

    def afterwards(session: Session, change_id: int) -> None:
        touched = stock_touched(session, change_id, business.today)
        session.info["restated"] = settle(business, session, touched)

    with logged(business.db, edit.author, business.now, edit.what, afterwards) as session:
        yield session
        session.flush()
        check_change(session, session.info["change"], edit.role, business.today)
        if edit.doubt:
            edit.ask_first(edit.doubt)
