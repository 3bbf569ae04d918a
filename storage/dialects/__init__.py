"""All that differs between SQLite and PostgreSQL. The rest of `storage` suits both."""

from sqlmodel import Session

from storage.address import Address, ServerAddress
from storage.dialects.base import Dialect
from storage.dialects.sqlite import Sqlite
from storage.notes import Refusal


def dialect_for(address: Address) -> Dialect:
    if not isinstance(address, ServerAddress):
        return Sqlite(address)
    try:
        from storage.dialects.postgres import Postgres
    except ImportError:
        raise Refusal("database.no_driver") from None
    return Postgres(address)


def dialect_of(session: Session) -> Dialect:
    return session.info["dialect"]


def database_fault(error: BaseException) -> str | None:
    """In words that quote no data, if the file, disk or server is at fault and not a query."""
    cause = getattr(error, "orig", error)
    if type(cause).__module__.startswith("psycopg"):
        from storage.dialects.postgres import Postgres

        return Postgres.fault(cause)
    return Sqlite.fault(cause)
