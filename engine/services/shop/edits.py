"""The one way in which a service changes what is stored."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from sqlmodel import Session

from engine.services.shop.business import Business
from engine.services.shop.settling import settle
from storage.changes import Author, logged, stock_touched


@dataclass(frozen=True)
class Edit:
    """Who is changing something, and the words that the log shows for it."""

    author: Author
    what: str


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
