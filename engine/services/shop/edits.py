"""The one way in which a service changes what is stored."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from sqlmodel import Session

from engine.services.shop.business import Business
from storage.changes import Author, logged


@dataclass(frozen=True)
class Edit:
    """Who is changing something, and the words that the log shows for it."""

    author: Author
    what: str


@contextmanager
def editing(business: Business, edit: Edit) -> Iterator[Session]:
    """A transaction that goes in the log, and can be undone."""
    with logged(business.db, edit.author, business.now, edit.what) as session:
        yield session
