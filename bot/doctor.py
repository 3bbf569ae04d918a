"""`shikomi doctor`: what is wrong, and how to mend it."""

import datetime as dt
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from sqlalchemy.exc import DatabaseError

from bot.assistant import Assistant
from bot.config import Config
from bot.slack.checks import Finding, check_bot_token, check_connection
from engine.services.next_steps import missing_facts
from jobs.tills.link import Link, name_of
from jobs.weather import weather_troubles
from jobs.workers import Cluster
from storage.address import Address
from storage.backups import backup_folder, checked_backups, newest_good
from storage.disk import MEGABYTE, free_space
from storage.notes import Note, Refusal

_SPARE = 100 * MEGABYTE  # besides room for a backup and a restore
_STALE = dt.timedelta(days=2)


def examine(
    database: Address, open_assistant: Callable[[], Assistant], config: Config, today: dt.date
) -> Iterator[Finding]:
    """The disk and the backups are checked even when the database will not open."""
    checks: tuple[Callable[[], Iterator[Finding]], ...] = (
        lambda: _disk(database),
        lambda: _data(open_assistant(), config),
        lambda: _backups(database, today),
        lambda: _cluster(config),
        lambda: check_bot_token(config),
        lambda: check_connection(config),
        *(partial(_link, link, open_assistant) for link in config.links()),
    )
    for check in checks:
        try:
            yield from check()
        except Refusal as refusal:
            yield "fault", refusal.note
        except DatabaseError as error:
            yield "fault", Note("database.unusable", cause=str(error.orig))


def _disk(database: Address) -> Iterator[Finding]:
    if not isinstance(database, Path):
        return
    folders = [database.resolve().parent, *filter(Path.is_dir, [backup_folder(database)])]
    free, folder = min((free_space(folder), folder) for folder in folders)
    needed = _SPARE + 2 * (database.stat().st_size if database.is_file() else 0)
    path, free_mb = str(folder), free // MEGABYTE
    if free < needed:
        short = Note("database.nearly_full", path=path, free=free_mb, needed=needed // MEGABYTE)
        yield "advice", short
    else:
        yield "ok", Note("database.has_room", path=path, free=free_mb)


def _data(assistant: Assistant, config: Config) -> Iterator[Finding]:
    path = str(assistant.db.address)
    if not assistant.db.is_sound():
        is_a_file = isinstance(assistant.db.address, Path)
        raise Refusal("database.damaged" if is_a_file else "database.incomplete", path=path)
    assistant.db.try_writing()
    yield "ok", Note("database.sound", path=path)
    business = assistant.business()
    for step in missing_facts(business, business.shops):
        yield "advice", step
    for _, trouble in weather_troubles(business, config.weather_service()):
        yield "advice", trouble


def _cluster(config: Config) -> Iterator[Finding]:
    if config.shikomi_cluster:
        yield "ok", Cluster(config.shikomi_cluster).check()


def _link(link: Link, open_assistant: Callable[[], Assistant]) -> Iterator[Finding]:
    business = open_assistant().business()
    try:
        found, *troubles = link.check(business)
    except Refusal as refusal:
        raise Refusal("tills.failed", till=name_of(link.name), cause=refusal.note) from None
    yield "ok", found
    for trouble in troubles:
        yield "advice", trouble


def _backups(database: Address, today: dt.date) -> Iterator[Finding]:
    if not isinstance(database, Path):
        yield "advice", Note("copying.own_backups")
        return
    backups = checked_backups(database)
    newest = newest_good(backups, today)
    for backup in backups:
        if backup.fault:
            level = "advice" if newest and newest.day > backup.day else "fault"
            yield level, Note("backups.bad", path=str(backup.path), why=backup.fault)
    if not newest:
        yield "advice", Note("backups.none_yet", folder=str(backup_folder(database)))
    elif today - newest.day > _STALE:
        yield "advice", Note("backups.stale", day=newest.day)
    else:
        yield "ok", Note("backups.fresh", day=newest.day, count=sum(not b.fault for b in backups))
