"""What each kind of database provides."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Sequence
from contextlib import AbstractContextManager
from typing import Any, Literal

from sqlalchemy import Engine
from sqlmodel import Session, SQLModel

from storage.notes import Refusal

BUSY_SECONDS = 60
JsonType = Literal["whole", "number", "flag", "date", "text"]
# Tables that the change log leaves out.
NOT_FACTS = {
    "stored_forecast",
    "worked_out",
    "sales_stamp",
    "trading_day",
    "conversation",
    "conversation_lesson",
    "conversation_miss",
    "change",
    "changed_row",
    "proposal",
    "task",
    "till_outlet",
    "till_product",
    "till_receipt",
    "till_day",
    "inbox_file",
}


def logged_tables() -> list[str]:
    return sorted(SQLModel.metadata.tables.keys() - NOT_FACTS)


class Dialect(ABC):
    """Names of tables and columns, and pieces of SQL, come from our code and never from a user."""

    @abstractmethod
    def connect(self) -> Engine:
        """Each transaction sees one state of the data. Those with the option `writing` take
        turns."""

    @abstractmethod
    def opening(self) -> AbstractContextManager[None]:
        """Around the first use. It turns whatever goes wrong into a Refusal."""

    @abstractmethod
    def refuse_if_lost(self) -> None:
        """For a database with no tables, before it is taken for a new business."""

    @abstractmethod
    def after_migrating(self, session: Session) -> None: ...

    @abstractmethod
    def is_sound(self, session: Session) -> bool: ...

    @abstractmethod
    def sole_use(
        self, if_taken: Refusal, purpose: str = ""
    ) -> AbstractContextManager[Callable[[], None]]:
        """A lock that ends with its process, even a killed one. It gives a function to call now
        and then, which raises `if_taken` if another process has come to hold it."""

    @staticmethod
    @abstractmethod
    def fault(error: BaseException) -> str | None: ...

    @abstractmethod
    def execute(
        self, session: Session, query: str, parameters: Sequence[Any]
    ) -> tuple[list[str], list[tuple[Any, ...]]]:
        """The names of the columns, and the rows. `storage.sql.run` says how a query is written."""

    @abstractmethod
    def execute_many(self, session: Session, query: str, rows: Sequence[Sequence[Any]]) -> None: ...

    @abstractmethod
    def insert(
        self, session: Session, table: str, columns: Sequence[str], values: Sequence[list[Any]]
    ) -> None:
        """`values` has a list for each column. NaN is stored as NULL."""

    @abstractmethod
    def log_rows(self, session: Session, change_id: int) -> None:
        """From now on, each row that is touched goes in `changed_row`. A rollback ends that too."""

    @abstractmethod
    def stop_logging_rows(self, session: Session) -> None: ...

    @abstractmethod
    def new_sales_unlogged(self, session: Session, change_id: int) -> AbstractContextManager[None]:
        """For while nothing else is written."""

    @abstractmethod
    def defer_references(self, session: Session) -> None:
        """Foreign keys may be broken until the transaction ends."""

    @abstractmethod
    def references_hold(self, session: Session) -> bool: ...

    @abstractmethod
    def last_numbers(self, session: Session) -> dict[str, int]:
        """By table, the highest id that has been given out, where the database remembers it."""

    @abstractmethod
    def after_filling(
        self, session: Session, tables: Collection[str], used: dict[str, int]
    ) -> None:
        """After rows were put in with ids of their own. New ids go on from those, or `used`."""

    @abstractmethod
    def json_value(self, text: str, at: int | str, kind: JsonType) -> str:
        """SQL for one element of a JSON list or object."""

    @abstractmethod
    def item_dates(self, parameter: str) -> str:
        """SQL for a table of `wanted_id` and `wanted_date`, from a dict that is a parameter."""

    @abstractmethod
    def days_between(self, first: str, last: str) -> str: ...

    @abstractmethod
    def joined_as_text(self, value: str) -> str:
        """SQL for a group's values, with commas between them."""

    @abstractmethod
    def figure_as_text(self, value: str) -> str:
        """SQL for an amount that is quick to write out, and -1 for NULL."""

    @abstractmethod
    def same(self, one: str, other: str) -> str:
        """SQL for equality, in which NULL equals NULL."""
