"""Takes back a change."""

from dataclasses import dataclass

from engine.services.shop.business import Business
from engine.services.shop.edits import Edit
from engine.services.shop.settling import settle
from storage.changes import stock_touched, to_undo, undo
from storage.notes import Refusal


@dataclass(frozen=True)
class UndoResult:
    number: int
    what: str
    undone: bool  # False if it waits for the user to confirm


def take_back(
    business: Business, edit: Edit, number: int | None, *, by_manager: bool, ask_first: bool
) -> UndoResult:
    """The change with this number, else the author's latest. `ask_first` only finds it."""
    # Not `editing`: an undo writes its own line in the log, and cannot itself be undone.
    with business.db.write() as session:
        change = to_undo(session, edit.author.who, number)
        if change.who != edit.author.who and not by_manager:
            raise Refusal("records.not_yours")
        if ask_first:
            return UndoResult(change.id, change.what, undone=False)
        touched = stock_touched(session, change.id, business.today)
        undo(session, change, edit.author, business.now)
        session.flush()
        settle(business, session, touched)
    return UndoResult(change.id, change.what, undone=True)
