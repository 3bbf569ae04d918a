"""Who may do what. A change is judged by the rows that it touches, whichever way it came."""

import datetime as dt
from collections.abc import Iterator
from enum import IntEnum, StrEnum, auto

from sqlmodel import Session

from storage.changes import SPAN
from storage.effects import ChangedFact, changed_facts, touched_tables
from storage.notes import Note, Refusal

RECENT_DAYS = 7  # how far back "the day's figures" reach


class Role(IntEnum):
    GUEST = auto()
    MEMBER = auto()
    MANAGER = auto()


class Right(StrEnum):
    QUANTITIES = auto()
    DAY_FIGURES = auto()
    MONEY = auto()
    EXPORT = auto()
    RECORDS = auto()
    ORDERING = auto()
    CATALOGUE = auto()
    SETTINGS = auto()


LEAST_ROLE = {
    Right.QUANTITIES: Role.GUEST,
    Right.DAY_FIGURES: Role.GUEST,
    Right.MONEY: Role.MEMBER,
    Right.EXPORT: Role.MEMBER,
    Right.RECORDS: Role.MEMBER,
    Right.ORDERING: Role.MANAGER,
    Right.CATALOGUE: Role.MANAGER,
    Right.SETTINGS: Role.MANAGER,
}
# Any table that is not here, and that `_right_for` does not look into, is a setting.
_BY_TABLE = {
    **dict.fromkeys(("recipe", "price_change", "usual_sales"), Right.CATALOGUE),
    **dict.fromkeys(
        (SPAN, "weather", "own_forecast", "opening", "event", "adjustment", "ignored_day"),
        Right.RECORDS,
    ),
    **dict.fromkeys(("day_hours", "preorder", "standing_order", "saved_launch"), Right.RECORDS),
    "so_far": Right.DAY_FIGURES,
    "menu_entry": Right.RECORDS,
    "reorder_rule": Right.ORDERING,
    "sales_period": Right.DAY_FIGURES,  # it follows from the sales, which are judged themselves
}
_LOOKED_INTO = ("item", "shop", "setting", "sale", "stock_entry", "open_order")
_NOT_THE_DAYS_OWN = {"price", "cost", "promo", "discount", "stores", "planned"}
_IN_A_TILLS_FILE = {"id", "name", "key", "category", "unit"}


def may(role: Role, right: Right) -> bool:
    return role >= LEAST_ROLE[right]


def require(role: Role, right: Right) -> None:
    if not may(role, right):
        key = "rights.for_managers" if LEAST_ROLE[right] == Role.MANAGER else "rights.for_members"
        raise Refusal(key, what=Note(f"rights.{right}", days=RECENT_DAYS))


def check_change(session: Session, change_id: int, role: Role, today: dt.date) -> None:
    """Refuses a change, made but not yet committed, that goes beyond the role. Taking a change
    back needs the same rights as making it."""
    if role < Role.MANAGER:
        for right in _rights_needed(session, change_id, role, today):
            require(role, right)


def _rights_needed(session: Session, change_id: int, role: Role, today: dt.date) -> Iterator[Right]:
    tables = touched_tables(session, change_id)
    for table in sorted(tables - set(_LOOKED_INTO)):
        yield _BY_TABLE.get(table, Right.SETTINGS)
    # A file of sales has many rows, and none that needs more than this.
    looked_into = _LOOKED_INTO[:3] if may(role, Right.RECORDS) else _LOOKED_INTO
    delivered = set()
    for table in (table for table in looked_into if table in tables):
        for fact in changed_facts(session, change_id, table):
            if table == "stock_entry" and fact.row["kind"] == "received":
                delivered.add(fact.row["item_id"])
            if table == "open_order":
                yield Right.DAY_FIGURES if fact.row["item_id"] in delivered else Right.RECORDS
            elif table == "item":
                yield from _for_an_item(fact, "saved_launch" in tables)
            else:
                yield _right_for(table, fact, today)


def _right_for(table: str, fact: ChangedFact, today: dt.date) -> Right:
    if table == "shop":
        is_a_record = set(fact.columns) <= {*_IN_A_TILLS_FILE, "opens", "closes"}
        return Right.RECORDS if is_a_record else Right.SETTINGS
    if table == "setting":  # an answer about a file's columns is remembered as one
        return Right.RECORDS if fact.row["key"].startswith("columns:") else Right.SETTINGS
    age = (today - dt.date.fromisoformat(fact.row["date"])).days
    is_the_days = 0 <= age <= RECENT_DAYS and not _NOT_THE_DAYS_OWN & set(fact.columns)
    return Right.DAY_FIGURES if is_the_days else Right.RECORDS


def _for_an_item(fact: ChangedFact, is_a_launch: bool) -> Iterator[Right]:
    """Whoever may bring in sales may bring in the items that they name."""
    is_new = fact.old is None or fact.new is None
    for column in fact.columns:
        was_blank = None in ((fact.old or {}).get(column), (fact.new or {}).get(column))
        if not is_new and (column in ("stock", "stock_date") or (column == "unit" and was_blank)):
            yield Right.DAY_FIGURES
        elif (
            column in ("discontinued", "paused", "resumed", "stock", "stock_date")
            or (column in _IN_A_TILLS_FILE and was_blank)
            or (is_new and is_a_launch)
        ):
            yield Right.RECORDS
        else:
            yield Right.CATALOGUE
