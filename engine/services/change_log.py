"""Who changed what, and when."""

from engine.services.shop.business import Business
from storage.changes import Author, latest_changes, was_done
from storage.tables import Change


def recent_changes(business: Business, count: int) -> list[Change]:
    """The latest first."""
    with business.db.read() as session:
        return latest_changes(session, count)


def is_a_redo(business: Business, change: Change) -> bool:
    with business.db.read() as session:
        return bool(change.undoes and session.get_one(Change, change.undoes).undoes)


def change_already_made(business: Business, author: Author) -> Change | None:
    """By this very request, if it is being taken up again after a crash."""
    if not author.request:
        return None
    with business.db.read() as session:
        return was_done(session, author.request)
