"""One run of the links."""

import datetime as dt
from collections.abc import Callable, Sequence
from threading import Event

from engine.services.shop.business import Business
from engine.services.tills.linked_days import follow_changes, write_days
from jobs.tills.link import Link, Synced
from storage.notes import Refusal
from storage.receipts import all_outlets
from storage.settings import get_setting, save_setting


def sync(load: Callable[[], Business], links: Sequence[Link], stopping: Event) -> list[Synced]:
    """One link's failure does not stop the others. A shop's days are written only once all its
    receipts are in, so that a run that is cut off leaves no day short."""
    with load().db.dialect.sole_use(Refusal("tills.busy"), "sync"):
        started, runs = load(), [Synced(link.name) for link in links]
        for link, run in zip(links, runs, strict=True):
            try:
                link.pull(load(), run, stopping)
            except Refusal as refusal:
                run.failure = refusal.note
        business = started.reloaded()  # with any new shops, at the time that they were fetched to
        _write_days(business, runs)
        with business.db.write() as session:
            for run in runs:
                if not (run.failure and get_setting(session, _worked_key(run.link))):
                    save_setting(session, _worked_key(run.link), business.now.isoformat())
        return runs


def _write_days(business: Business, runs: Sequence[Synced]) -> None:
    if not any(run.shops for run in runs):
        return
    follow_changes(business)
    failed = {run.link for run in runs if run.failure}
    with business.db.read() as session:
        behind = {outlet.shop_id for outlet in all_outlets(session) if outlet.till in failed}
    for run in runs:
        for shop in business.shops:
            if shop.id in run.shops - behind:
                run.days |= write_days(business.reloaded(), shop, run.notes)


def last_worked(business: Business, link: str) -> dt.datetime | None:
    """Or when it was first tried, if it never has."""
    with business.db.read() as session:
        stamp = get_setting(session, _worked_key(link))
    return dt.datetime.fromisoformat(stamp).astimezone(business.now.tzinfo) if stamp else None


def _worked_key(link: str) -> str:
    return f"_till_worked:{link}"
