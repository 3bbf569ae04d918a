"""The `shikomi` command. Everything heavy is imported inside the command that needs it."""

from __future__ import annotations

import atexit
import datetime as dt
import gc
import io
import logging
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from jobs.clock import Clock

if TYPE_CHECKING:
    from bot.assistant import Assistant
    from storage.address import Address
    from storage.database import Database

app = typer.Typer(
    help="Tells bakeries, restaurants and shops how much to make and order.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)
Json = Annotated[bool, typer.Option("--json", help="One line of JSON for each reply.")]
Charts = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Save charts and spreadsheets in this folder.")
]
TableName = StrEnum("TableName", ["sales", "items", "recipes", "weather", "forecast"])
SALES_COLUMNS = "date item sold shop made leftover sold_out price cost promo category stores run"
IMPORT_COLUMNS = f"{SALES_COLUMNS} variant stock"
DateOrder = StrEnum("DateOrder", ["dmy", "mdy", "ymd"])
Kind = StrEnum("Kind", ["sales", "across", "totals", "items", "weather", "events", "menu", "other"])
Strays = StrEnum("Strays", ["move", "keep", "skip"])
Encoding = StrEnum(
    "Encoding", ["cp932", "euc_jp", "cp1252", "cp949", "gb18030", "cp950", "cp1251", "koi8_r"]
)
Language = StrEnum("Language", ["en", "ja"])
Decimal = StrEnum("Decimal", ["point", "comma"])


@dataclass(frozen=True)
class GlobalOptions:
    db: str | None
    now: dt.datetime | None
    at_the_end: Callable[[Callable[[], None]], object]

    def address(self) -> Address:
        from bot.config import Config
        from storage.address import address_of

        return address_of(self.db or Config().database())

    def today(self) -> dt.date:
        """For when the database, which knows the time zone, may not open."""
        return Clock(self.now).now("UTC").date()

    def database(self, existing: bool = False) -> Database:
        from storage.database import Database

        db = Database(self.address(), must_exist=existing)
        self.at_the_end(db.close)  # so that the one file holds everything, for whoever copies it
        return db

    def assistant(self) -> Assistant:
        from bot.assistant import Assistant
        from bot.config import Config

        return Assistant(self.database(), Clock(self.now), Config().language_model())


@app.callback()
def options(
    context: typer.Context,
    db: Annotated[
        str | None,
        typer.Option(metavar="PATH", help="The database file, or a postgresql:// address."),
    ] = None,
    now: Annotated[
        str | None,
        typer.Option(metavar="WHEN", help="Start the clock at 2027-01-13 or 2027-01-13T06:59."),
    ] = None,
) -> None:
    try:
        start = dt.datetime.fromisoformat(now) if now else None
        if start and not 1980 <= start.year < 2100:
            raise ValueError(now)
    except ValueError:
        raise typer.BadParameter(
            "write 2027-01-13 or 2027-01-13T06:59, in a year from 1980 to 2099", param_hint="--now"
        ) from None
    context.obj = GlobalOptions(db, start, context.call_on_close)


@contextmanager
def _plain_errors(json: bool = False) -> Iterator[None]:
    """For what fails outside a conversation. Whoever runs it may read either language."""
    try:
        yield
    except (typer.Exit, BrokenPipeError):
        raise
    except Exception as error:
        from bot.failures import reply_to_failure
        from bot.messages.voice import Voice
        from bot.plain import as_json
        from storage.notes import Refusal

        reply = reply_to_failure(error, Voice("en"))
        if isinstance(error, Refusal):
            reply.headline += "\n" + Voice("ja").note(error.note)
        print(as_json(reply) if json else reply.headline, file=sys.stdout if json else sys.stderr)
        raise typer.Exit(1) from None


@app.command()
def serve(
    context: typer.Context,
    http: Annotated[
        str | None,
        typer.Option(metavar="HOST:PORT", help="Take Slack's requests here, not by Socket Mode."),
    ] = None,
) -> None:
    """Run the Slack app and its scheduler."""
    host, _, port = (http or "").rpartition(":")
    if http and not (port.isascii() and port.isdigit() and int(port) < 65536):
        raise typer.BadParameter("write 127.0.0.1:3000", param_hint="--http")
    logging.getLogger("shikomi").setLevel(logging.INFO)
    with _plain_errors():
        from storage.dialects import dialect_for
        from storage.notes import Refusal

        address = context.obj.address()
        lock = dialect_for(address).sole_use(Refusal("database.already_served", path=str(address)))
        keep_lock = context.find_root().with_resource(lock)  # until the database is closed

        from bot.config import Config
        from bot.slack.serving import serve

        listen_at = (host or "127.0.0.1", int(port)) if http else None
        serve(context.obj.assistant(), Config(), listen_at, keep_lock)


@app.command()
def demo(
    context: typer.Context,
    charts: Charts = None,
    language: Annotated[
        Language | None, typer.Option(help="By default, Japanese only in a Japanese locale.")
    ] = None,
) -> None:
    """Tour a made-up business in a scratch database, then chat with it."""
    with _plain_errors():
        from bot.demo.tour import reader_language, run_demo

        run_demo(context.obj.now, charts, language.value if language else reader_language())


@app.command()
def chat(context: typer.Context, json: Json = False, charts: Charts = None) -> None:
    """Answer one message for each line of standard input, as one conversation."""
    with _plain_errors(json):
        from bot import terminal

        terminal.chat(context.obj.assistant(), terminal.Screen(json, charts))


@app.command()
def ask(context: typer.Context, text: list[str], json: Json = False, charts: Charts = None) -> None:
    """Answer one message."""
    with _plain_errors(json):
        from bot.progress import working
        from bot.terminal import Screen

        screen = Screen(json, charts)
        with working():
            reply = context.obj.assistant().answer(" ".join(text))
        screen.show(reply)
    raise typer.Exit(int(reply.failed))


@app.command("import")
def import_(
    context: typer.Context,
    files: list[Path],
    shop: Annotated[str | None, typer.Option(metavar="NAME", help="Whose files they are.")] = None,
    dates: Annotated[DateOrder | None, typer.Option(help="How to read 03/04/2026.")] = None,
    decimal: Annotated[Decimal | None, typer.Option(help="How to read 1,234 and 1.234.")] = None,
    column: Annotated[
        list[str] | None,
        typer.Option(metavar="OURS=THEIRS", help="Which column is which; remembered."),
    ] = None,
    day: Annotated[
        dt.datetime | None,
        typer.Option(formats=["%Y-%m-%d"], help="The day of a report with no dates."),
    ] = None,
    kind: Annotated[Kind | None, typer.Option("--as", help="What it holds; remembered.")] = None,
    encoding: Annotated[Encoding | None, typer.Option(help="If it is not Unicode.")] = None,
    stray_dates: Annotated[
        Strays | None, typer.Option(help="What to do with dates far from the rest.")
    ] = None,
    skip_bad_lines: Annotated[
        bool, typer.Option("--skip-bad-lines", help="However many they are.")
    ] = False,
    charts: Charts = None,
    json: Json = False,
) -> None:
    """Import sales, items, recipes, weather, event days or your own forecast."""
    columns = dict(pair.partition("=")[::2] for pair in column or [])
    if not all(columns.values()) or columns.keys() - set(IMPORT_COLUMNS.split()):
        raise typer.BadParameter(
            f"write date=HEADER, with one of: {IMPORT_COLUMNS}", param_hint="--column"
        )
    with _plain_errors(json):
        from bot.progress import working
        from bot.terminal import Screen
        from storage.importing.source import Upload

        paths = [
            p for path in files for p in (sorted(path.glob("[!.]*")) if path.is_dir() else [path])
        ]
        uploads = [Upload.from_path(path) for path in paths or files]
        with working():
            replies = context.obj.assistant().import_files(
                uploads,
                shop=shop,
                columns=columns | ({"table": kind.value} if kind else {}),
                encoding=encoding and encoding.value,
                strays=stray_dates and stray_dates.value,
                skip_bad_lines=skip_bad_lines,
                day=day and day.date(),
                date_order=dates and dates.value,
                decimal=decimal and {"point": ".", "comma": ","}[decimal.value],
            )
        for reply in replies:
            Screen(json, charts).show(reply)
    raise typer.Exit(int(any(reply.failed for reply in replies)))


@app.command()
def sync(context: typer.Context, json: Json = False) -> None:
    """Fetch new sales from Square, Smaregi or the watched folder."""
    with _plain_errors(json):
        from bot.config import Config
        from bot.progress import working
        from bot.syncing import sync_now
        from bot.terminal import Screen

        with working():
            replies = sync_now(context.obj.assistant(), Config().links())
        for reply in replies:
            Screen(json).show(reply)
    raise typer.Exit(int(any(reply.failed for reply in replies)))


@app.command()
def export(context: typer.Context, table: TableName) -> None:
    """Write a table to standard output as CSV."""
    with _plain_errors():
        from storage.exporting import export_csv

        with context.obj.database().read() as session:
            sys.stdout.buffer.write(export_csv(session, table.value)[0])


@app.command()
def refit(
    context: typer.Context,
    cluster: Annotated[
        str | None,
        typer.Option(metavar="ADDRESS", help="A Dask scheduler, in place of SHIKOMI_CLUSTER."),
    ] = None,
) -> None:
    """Bring the stored forecasts up to date."""
    with _plain_errors():
        from bot.config import Config
        from bot.messages.voice import Voice
        from bot.progress import working
        from engine.services.refit import count_series, refit
        from engine.services.shop.business import Business
        from jobs.weather import refresh_weather
        from jobs.workers import workers_at

        db, now = context.obj.database(), Clock(context.obj.now).now
        with working():
            refresh_weather(Business.load(db, now), Config().weather_service())
            business = Business.load(db, now)
            refit(business, workers_at(cluster or Config().shikomi_cluster))
        say, count = Voice(business.settings.language), count_series(business)
        print(say("terminal.refitted" if count else "common.no_data", count=count))


@app.command()
def manifest(
    url: Annotated[str | None, typer.Option(help="The public address, for serve --http.")] = None,
) -> None:
    """Print the Slack app manifest."""
    from bot.slack.manifest import manifest_json

    print(manifest_json(url))


@app.command()
def doctor(context: typer.Context) -> None:
    """Check the tokens, scopes, tills, disk, database, backups and data, and say what to fix."""
    with _plain_errors():
        from bot.config import Config
        from bot.doctor import examine
        from bot.messages.voice import Voice

        given = context.obj
        findings = list(examine(given.address(), given.assistant, Config(), given.today()))
        for level, note in findings:
            print(f"{level:7}{Voice('en').note(note)}")
            print(f"{'':7}{Voice('ja').note(note)}\n" * (level != "ok"), end="")
    raise typer.Exit(int(any(level == "fault" for level, _ in findings)))


@app.command()
def backup(context: typer.Context, path: Path) -> None:
    """Copy the database to PATH, and check the copy. It is safe while the bot is running."""
    with _plain_errors():
        from storage.copying import back_up_to_a_file

        print(back_up_to_a_file(context.obj.database(existing=True), _a_file(path)))


@app.command("copy-to")
def copy_to(context: typer.Context, address: str) -> None:
    """Copy the business to an empty database, a postgresql:// ADDRESS or a file, and check it."""
    with _plain_errors():
        from bot.messages.voice import Voice
        from bot.progress import working
        from storage.address import address_of
        from storage.copying import move_business

        with working():
            done = move_business(context.obj.database(existing=True), address_of(address))
        print(*(Voice(language).note(done) for language in ("en", "ja")), sep="\n")


@app.command()
def restore(context: typer.Context, path: Annotated[Path | None, typer.Argument()] = None) -> None:
    """Put back the newest sound backup, or the one at PATH. The file it replaces is kept."""
    with _plain_errors():
        from bot.messages.voice import Voice
        from storage.restoring import restore

        account = restore(context.obj.address(), path and _a_file(path), context.obj.today())
        for language in ("en", "ja"):
            print(*Voice(language).notes(account), sep="\n")


def _a_file(path: Path) -> Path:
    """A server's address is refused, or its password would become the name of a folder."""
    from storage.notes import Refusal

    if path.parts and path.parts[0] in ("postgresql:", "postgres:"):
        raise Refusal("copying.not_a_file")
    return path.expanduser()


def main() -> None:
    for stream in (sys.stdin, sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # small sums, which more threads only slow
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    # Loading the libraries makes many objects and little garbage; nor is any worth finding at exit.
    gc.set_threshold(50_000, 10, 10)
    atexit.register(gc.freeze)
    app(prog_name="shikomi")
