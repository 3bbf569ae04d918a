"""undo and redo."""

from dataclasses import dataclass

from sqlmodel import Session

from engine.services.shop.business import Business
from engine.services.shop.edits import Edit
from engine.services.shop.rights import Role, check_change
from engine.services.shop.settling import settle
from storage import undoing
from storage.catalog import all_items
from storage.changes import stock_touched
from storage.notes import Note, Refusal
from storage.tables import Change, Item
from storage.undoing import Restored


@dataclass(frozen=True)
class UndoResult:
    number: int
    what: str
    undone: bool  # False if it waits for the user to confirm
    rows: list[Restored] | None = None  # None where they are too many to list
    counts: dict[str, int] | None = None  # by table
    items: dict[int, Item] | None = None  # with any that have just gone


def take_back(business: Business, edit: Edit, number: int | None, *, ask_first: bool) -> UndoResult:
    """The change with this number, else the author's latest. `ask_first` only finds it."""
    # Not `editing`: an undo writes its own line in the log.
    with business.db.write() as session:
        change = undoing.to_undo(session, edit.author.who, number)
        if change.who != edit.author.who and edit.role < Role.MANAGER:
            raise Refusal("records.not_yours")
        check_change(session, change.id, edit.role, business.today)
        undoing.check_can_take_back(session, change)
        if undoing.is_an_import(session, change):
            lines = sum(undoing.row_counts(session, change).values())
            edit.ask_first(Note("confirm.undo_import", what=change.what, count=lines))
        elif ask_first:
            return UndoResult(change.id, change.what, undone=False)
        return _reverse(business, edit, session, change)


def latest_to_undo(business: Business, who: str) -> int:
    with business.db.read() as session:
        return undoing.to_undo(session, who, None).id


def redo(business: Business, edit: Edit) -> UndoResult:
    with business.db.write() as session:
        change = undoing.to_redo(session, edit.author.who)
        check_change(session, change.id, edit.role, business.today)
        undoing.check_can_take_back(session, change)
        return _reverse(business, edit, session, change)


def _reverse(business: Business, edit: Edit, session: Session, change: Change) -> UndoResult:
    if edit.doubt:
        edit.ask_first(Note("confirm.redo" if change.undoes else "confirm.undo", what=change.what))
    rows, counts = undoing.to_restore(session, change), undoing.row_counts(session, change)
    touched = stock_touched(session, change.id, business.today)
    undoing.take_back(session, change, edit.author, business.now)
    session.flush()
    settle(business, session, touched)
    items = business.items | {item.id: item for item in all_items(session)}
    return UndoResult(change.id, change.what, True, rows, counts, items)
