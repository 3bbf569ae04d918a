"""PostgreSQL, for a business that several machines work on. It needs shikomi[postgres]."""

import itertools
import json
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import psycopg
from psycopg.conninfo import conninfo_to_dict
from psycopg.types.numeric import FloatLoader
from psycopg.types.string import StrDumperUnknown, TextLoader
from sqlalchemy import Boolean, Column, Connection, Engine, Integer, Select, String, event, exc
from sqlalchemy.engine.interfaces import BindTyping
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.orm import ORMExecuteState
from sqlalchemy.schema import CreateColumn
from sqlmodel import Session, SQLModel, create_engine

from storage.address import ServerAddress
from storage.dialects.base import BUSY_SECONDS, Dialect, JsonType, logged_tables
from storage.notes import Refusal

_CHANGE = "shikomi.change"  # a setting of the transaction: the change that rows are logged under
_LOCK = "hashtextextended('shikomi ' || current_schema() || ' {}', 0)"
# Classes of SQLSTATE: connection, read-only, password, no database, rights, resources, a lock
# that timed out, shutdown, the disk, damage.
_OF_THE_SERVER = ("08", "25006", "28", "3D", "42501", "53", "55P03", "57", "58", "XX")
# The keepalives free the locks of a machine that has vanished, in about two minutes.
_SETTINGS = f"""SET lock_timeout = '{BUSY_SECONDS}s'; SET datestyle = ISO; SET timezone = UTC;
    SET extra_float_digits = 1; SET jit = off; SET tcp_keepalives_idle = 60;
    SET tcp_keepalives_interval = 10; SET tcp_keepalives_count = 6"""
_FROM_JSON = {
    "whole": "::numeric::bigint",  # pandas may have written 3.0
    "number": "::float8",
    "flag": " NOT IN ('0', '0.0', 'false')",
    "date": "::date",
    "text": "",
}
# Keys that hold a file's whole header or a whole message, and may be too long for an index.
_LONG_KEYS = {"setting": "md5(key)", "conversation_lesson": "kind, md5(typed)"}
_WORTH_ANALYSING = 10_000  # rows, after which the planner must not go by its old statistics


class Postgres(Dialect):
    def __init__(self, address: ServerAddress) -> None:
        self._address = address

    def connect(self) -> Engine:
        engine = create_engine(
            "postgresql+psycopg://",
            creator=self._connection,
            pool_pre_ping=True,
            pool_size=3,
            max_overflow=-1,
            hide_parameters=True,
        )
        engine.dialect.bind_typing = BindTyping.NONE  # or whole numbers are cut down to 32 bits
        event.listen(engine, "begin", _begin)
        return engine

    def _connection(self) -> psycopg.Connection:
        try:
            given = conninfo_to_dict(self._address.url)
        except psycopg.Error:  # its message quotes the address
            raise Refusal("database.bad_address") from None
        options: dict[str, Any] = {"connect_timeout": 10, "application_name": "shikomi"} | given
        connection = psycopg.connect(**options | {"client_encoding": "utf8"})
        connection.adapters.register_dumper(str, _WithoutNul)
        connection.execute(_SETTINGS)
        connection.commit()
        if (encoding := connection.info.parameter_status("server_encoding")) != "UTF8":
            connection.close()
            raise Refusal("database.not_utf8", path=str(self._address), encoding=str(encoding))
        return connection

    @contextmanager
    def opening(self) -> Iterator[None]:
        try:
            yield
        except (exc.DBAPIError, psycopg.Error) as error:
            cause = _first_line(getattr(error, "orig", error))
            raise Refusal("database.no_server", path=str(self._address), cause=cause) from None

    def refuse_if_lost(self) -> None:
        """A server's backups are kept where we cannot see them."""

    def after_migrating(self, session: Session) -> None:
        """The triggers name every column, so they follow the tables. References must be able to
        wait, for an undo."""
        with _cursor(session) as cursor:
            for table in logged_tables():
                cursor.execute(_trigger(table))
            for table, key in _LONG_KEYS.items():
                cursor.execute(f"ALTER TABLE {table} DROP CONSTRAINT IF EXISTS pk_{table}")
                cursor.execute(f"CREATE UNIQUE INDEX IF NOT EXISTS key_{table} ON {table} ({key})")
            fixed = cursor.execute(
                "SELECT conrelid::regclass::text, quote_ident(conname) FROM pg_constraint WHERE"
                " contype = 'f' AND NOT condeferrable AND connamespace::regnamespace::text"
                " = quote_ident(current_schema())"
            )
            for table, name in fixed.fetchall():
                cursor.execute(f"ALTER TABLE {table} ALTER CONSTRAINT {name} DEFERRABLE")

    def is_sound(self, session: Session) -> bool:
        """Whether every table and trigger is there. The pages are the server's to check."""
        query = """SELECT relname, EXISTS (SELECT FROM pg_trigger WHERE tgrelid = pg_class.oid
                       AND tgname = 'log_rows' AND tgenabled != 'D')
                   FROM pg_class WHERE relkind IN ('r', 'p') AND pg_table_is_visible(oid)"""
        found = dict(self.execute(session, query, ())[1])
        has_all = found.keys() >= SQLModel.metadata.tables.keys()
        return has_all and all(found[table] for table in logged_tables())

    @contextmanager
    def sole_use(self, if_taken: Refusal, purpose: str = "") -> Iterator[Callable[[], None]]:
        holder: psycopg.Connection

        def take() -> psycopg.Connection:
            connection = self._connection()
            connection.autocommit = True
            lock = _LOCK.format(f"sole use {purpose}")
            if connection.execute(f"SELECT pg_try_advisory_lock({lock})").fetchone() != (True,):
                connection.close()
                raise if_taken
            return connection

        def keep() -> None:
            """The lock goes with its connection, as when the server restarts."""
            nonlocal holder
            with suppress(psycopg.OperationalError):
                holder.execute("SELECT 1")
            with suppress(psycopg.OperationalError):  # while it is away, nobody else can work
                holder = take() if holder.closed else holder

        with self.opening():
            holder = take()
        try:
            yield keep
        finally:
            with suppress(psycopg.OperationalError):  # or it is freed only a moment after closing
                holder.execute("SELECT pg_advisory_unlock_all()")
            holder.close()

    @staticmethod
    def fault(error: BaseException) -> str | None:
        state = getattr(error, "sqlstate", None)
        is_cut_off = state is None and isinstance(error, psycopg.OperationalError)
        return _first_line(error) if is_cut_off or str(state).startswith(_OF_THE_SERVER) else None

    def execute(
        self, session: Session, query: str, parameters: Sequence[Any]
    ) -> tuple[list[str], list[tuple[Any, ...]]]:
        with _cursor(session) as cursor:
            cursor.execute(_with_named_blanks(query), _named(parameters))
            if cursor.description is None:
                return [], []
            return [column.name for column in cursor.description], cursor.fetchall()

    def execute_many(self, session: Session, query: str, rows: Sequence[Sequence[Any]]) -> None:
        with _cursor(session) as cursor:
            cursor.executemany(_with_named_blanks(query), map(_named, rows))

    def insert(
        self, session: Session, table: str, columns: Sequence[str], values: Sequence[list[Any]]
    ) -> None:
        stored = SQLModel.metadata.tables[table].columns
        cells = [_cells(stored[name], own) for name, own in zip(columns, values, strict=True)]
        names = ", ".join(f'"{name}"' for name in columns)
        with _cursor(session) as cursor:
            with cursor.copy(f'COPY "{table}" ({names}) FROM STDIN') as copy:
                for row in zip(*cells, strict=True):
                    copy.write_row(row)
            if len(cells[0]) >= _WORTH_ANALYSING:
                cursor.execute(f'ANALYZE "{table}"')

    def log_rows(self, session: Session, change_id: int) -> None:
        self.execute(session, f"SET LOCAL {_CHANGE} = '{change_id}'", ())

    def stop_logging_rows(self, session: Session) -> None:
        self.execute(session, f"SET LOCAL {_CHANGE} = ''", ())

    @contextmanager
    def new_sales_unlogged(self, session: Session, change_id: int) -> Iterator[None]:
        self.stop_logging_rows(session)
        yield
        self.log_rows(session, change_id)

    def defer_references(self, session: Session) -> None:
        self.execute(session, "SET CONSTRAINTS ALL DEFERRED", ())

    def references_hold(self, session: Session) -> bool:
        try:
            self.execute(session, "SET CONSTRAINTS ALL IMMEDIATE", ())
        except exc.IntegrityError:
            return False
        return True

    def last_numbers(self, session: Session) -> dict[str, int]:
        last = "SELECT pg_sequence_last_value(pg_get_serial_sequence(?, 'id'))"
        found = {name: self.execute(session, last, [f'"{name}"'])[1][0][0] for name in _numbered()}
        return {name: number for name, number in found.items() if number}

    def after_filling(
        self, session: Session, tables: Collection[str], used: dict[str, int]
    ) -> None:
        for table in set(tables) & _numbered():
            self.execute(
                session,
                "SELECT setval(ids, highest) FROM pg_get_serial_sequence(?1, 'id') AS ids,"
                f' GREATEST((SELECT MAX(id) FROM "{table}"), pg_sequence_last_value(ids), ?2)'
                " AS highest WHERE highest > 0",
                [f'"{table}"', used.get(table, 0)],
            )

    def json_value(self, text: str, at: int | str, kind: JsonType) -> str:
        return f"(({text}::json ->> {at!r}){_FROM_JSON[kind]})"

    def item_dates(self, parameter: str) -> str:
        columns = "key::bigint AS wanted_id, value::date AS wanted_date"
        return f"(SELECT {columns} FROM json_each_text({parameter})) AS wanted"

    def days_between(self, first: str, last: str) -> str:
        return f"({last}::date - {first}::date)"

    def joined_as_text(self, value: str) -> str:
        return f"string_agg(({value})::text, ',')"

    def figure_as_text(self, value: str) -> str:
        return f"COALESCE({value}::text, '-1')"

    def same(self, one: str, other: str) -> str:
        return f"({one} = {other} OR {one} IS NULL AND {other} IS NULL)"  # so an index serves


@compiles(CreateColumn, "postgresql")
def _column(element: CreateColumn, compiler: Any, **options: Any) -> str:
    """As in SQLite: whole numbers have 64 bits, and text sorts by its bytes."""
    text = compiler.visit_create_column(element, **options)
    text = text.replace(" SERIAL", " BIGSERIAL").replace(" INTEGER", " BIGINT")
    is_text = isinstance(getattr(element.element.type, "impl", element.element.type), String)
    return text.replace(" VARCHAR", ' VARCHAR COLLATE "C"', 1) if is_text else text


@event.listens_for(Session, "do_orm_execute")
def _in_order_of_key(state: ORMExecuteState) -> None:
    """As SQLite gives a table's rows, so that sums and ties come out the same."""
    query = state.statement
    if isinstance(state.session.info.get("dialect"), Postgres) and isinstance(query, Select):
        first = query.column_descriptions[0]
        if hasattr(first["expr"], "__table__"):
            state.statement = query.order_by(*first["expr"].__table__.primary_key)


def _begin(connection: Connection) -> None:
    """A writer's snapshot must not be taken before its turn has come."""
    if connection.get_execution_options().get("writing"):
        connection.exec_driver_sql(
            "SET TRANSACTION ISOLATION LEVEL READ COMMITTED;"
            f" SELECT pg_advisory_xact_lock({_LOCK.format('writing')})"
        )
    else:
        connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")


def _trigger(name: str) -> str:
    """It writes the same JSON as SQLite's, so that a copied business can still undo."""
    table = SQLModel.metadata.tables[name]

    def value(row: str, column: Column[Any]) -> str:
        return f'{row}."{column.name}"' + ("::int" if isinstance(column.type, Boolean) else "")

    def note(row: str, old: str) -> str:
        key = ", ".join(f"to_json({value(row, column)})" for column in table.primary_key)
        is_ours = f"AND left({row}.key, 1) != '_'" if name == "setting" else ""
        return f"""IF TG_OP != '{"INSERT" if row == "OLD" else "DELETE"}' {is_ours} THEN
            INSERT INTO changed_row (change_id, tbl, key, old) VALUES (
                current_setting('{_CHANGE}')::bigint, '{name}',
                '[' || concat_ws(',', {key}) || ']', {old});
            END IF;"""

    old = ", ".join(f"'{column.name}', {value('OLD', column)}" for column in table.columns)
    return f"""
        CREATE OR REPLACE FUNCTION log_{name}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
            {note("OLD", f"json_build_object({old})")} {note("NEW", "NULL")} RETURN NULL;
        END $$;
        CREATE OR REPLACE TRIGGER log_rows AFTER INSERT OR UPDATE OR DELETE ON "{name}"
        FOR EACH ROW WHEN (current_setting('{_CHANGE}', true) != '')
        EXECUTE FUNCTION log_{name}()"""


class _WithoutNul(StrDumperUnknown):
    """PostgreSQL cannot store that character."""

    def dump(self, obj: str) -> Any:
        return super().dump(obj.replace("\0", "\ufffd"))


class _FlagLoader(psycopg.adapt.Loader):
    def load(self, data: Any) -> int:
        return int(data == b"t")


@contextmanager
def _cursor(session: Session) -> Iterator[psycopg.ClientCursor]:
    """It gives values as SQLite does, and raises what SQLAlchemy would."""
    connection: Any = session.connection().connection.driver_connection
    try:
        with psycopg.ClientCursor(connection) as cursor:
            loaders: dict[str, Any] = {
                "date": TextLoader,
                "bool": _FlagLoader,
                "numeric": FloatLoader,
            }
            for name, loader in loaders.items():
                cursor.adapters.register_loader(name, loader)
            yield cursor
    except psycopg.Error as error:
        if connection.closed:
            session.connection().invalidate()
        raise exc.DBAPIError.instance(None, None, error, psycopg.Error) from None


def _with_named_blanks(query: str) -> str:
    numbers = itertools.count(1)
    query = re.sub(r"\?(\d*)", lambda m: f"%({m[1] or next(numbers)})s", query.replace("%", "%%"))
    # As an array, a list is looked up in the index whatever the planner believes of a new shop.
    query = query.replace("IN (SELECT id FROM item)", "= ANY(ARRAY(SELECT id FROM item))")
    return re.sub(r"\bIN (%\(\d+\)s)", r"= ANY(\1)", query)


def _named(parameters: Sequence[Any]) -> dict[str, Any]:
    plain = (json.dumps(v, default=str) if isinstance(v, dict) else v for v in parameters)
    return {str(n): None if value != value else value for n, value in enumerate(plain, 1)}


def _cells(column: Column[Any], values: list[Any]) -> list[Any]:
    """pandas holds whole numbers and flags as floats, where some are missing."""
    if isinstance(column.type, Integer | Boolean):
        return [None if value is None or value != value else int(value) for value in values]
    return [None if value != value else value for value in values]


def _numbered() -> set[str]:
    tables = SQLModel.metadata.tables.items()
    return {name for name, table in tables if table.autoincrement_column is not None}


def _first_line(error: BaseException) -> str:
    """The lines after it may quote a row. The first never has the password."""
    return str(error).strip().partition("\n")[0]
