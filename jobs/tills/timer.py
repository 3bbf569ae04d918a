"""When `serve` syncs, and what it tells the managers."""

import datetime as dt
import hashlib
import logging
from collections.abc import Callable, Iterator, Sequence
from threading import Event

from engine.days import DAY
from engine.services.shop.business import Business
from engine.services.tills.trading_hours import trading_hours
from jobs.tills.inbox import Inbox
from jobs.tills.link import Link, Synced, name_of
from jobs.tills.sync import last_worked, sync
from jobs.upkeep import TELL_FROM_HOUR, Tell, tell_once_ever
from storage.notes import Note, Refusal

log = logging.getLogger("shikomi")

EVERY = dt.timedelta(minutes=15)
# What any trading day brings, and is not worth a message.
_EVERYDAY = (
    "files.new_items",
    "files.aliases_used",
    "files.returns",
    "files.net_return",
    "files.replaced_total",
    "tills.still_growing",
)


class SyncTimer:
    """Runs every few seconds, and looks each quarter of an hour at which links are due."""

    def __init__(
        self, load: Callable[[], Business], links: Sequence[Link], tell: Tell, stopping: Event
    ) -> None:
        self._load, self._links, self._tell, self._stopping = load, links, tell, stopping
        self._looked: dt.datetime | None = None
        self._worked: dict[str, dt.datetime] = {}  # links whose last run, in this process, did

    def run(self) -> None:
        business = self._load()
        now = business.now.astimezone(dt.UTC)
        if self._looked and abs(now - self._looked) < EVERY:
            return
        self._looked = now
        tills = [link for link in self._links if not isinstance(link, Inbox)]
        are_due = any(self._is_due(business, link) for link in tills)  # a shop may have two
        links = [link for link in self._links if are_due or link not in tills]
        if not links:
            return
        try:
            runs = sync(self._load, links, self._stopping)
        except Refusal as refusal:
            if refusal.note.key == "tills.busy":
                return
            raise
        for run in runs:
            if run.failure:
                log.warning("The link to %s failed: %s", run.link, run.failure.key)
                self._worked.pop(run.link, None)
            else:
                self._worked[run.link] = now
            self._report(self._load(), run)

    def _is_due(self, business: Business, link: Link) -> bool:
        """In opening hours, once after closing, and once when the day has turned."""
        worked = self._worked.get(link.name)
        if worked is None or not business.shops:
            return True
        turned = dt.datetime.combine(business.today, dt.time(), business.now.tzinfo)
        if worked < turned + dt.timedelta(minutes=business.settings.first_minute):
            return True
        days = (business.today - DAY, business.today, business.today + DAY)  # for other time zones
        hours = (trading_hours(business, shop, day) for shop in business.shops for day in days)
        return any(own.starts <= business.now and worked < own.over for own in hours)

    def _report(self, business: Business, run: Synced) -> None:
        for note in run.refusals:
            self._tell(f"inbox:{business.today}:{_digest(note)}", note)
        for key, note in (*_news(run), *_failure(business, run)):
            tell_once_ever(business, self._tell, f"{run.link}:{key}", note)


def _news(run: Synced) -> Iterator[tuple[str, Note]]:
    if run.days:
        period = min(run.days), max(run.days)
        yield "linked", Note("tills.first_run", till=name_of(run.link), period=period)
    for note in run.notes:
        inner = note.facts["text"] if note.key == "tills.of_file" else note
        if inner.key in _EVERYDAY:
            continue
        # A till's files are all alike, so what is guessed about one is said once for all.
        is_usual = inner is not note and inner.key not in ("files.part_day", "tills.bad_lines")
        if is_usual or inner.key == "tills.replaced":
            yield inner.key, note
        else:
            yield _digest(note), note


def _failure(business: Business, run: Synced) -> Iterator[tuple[str, Note]]:
    if run.failure is None or run.failure.key == "tills.stopped":
        return
    cause = Note("tills.failed", till=name_of(run.link), cause=run.failure)
    since = last_worked(business, run.link) or business.now
    if run.failure.key == "tills.which_shop":  # no retry will answer it
        yield _digest(cause), cause
    elif business.now - since >= DAY and business.now.hour >= TELL_FROM_HOUR:
        minute = 60 * since.hour + since.minute
        note = Note("tills.failing", day=since.date(), minute=minute, cause=cause)
        yield f"failing:{int(since.timestamp())}", note


def _digest(note: Note) -> str:
    return hashlib.sha256(repr(note).encode()).hexdigest()[:12]
