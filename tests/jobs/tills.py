"""What the tests of the links share."""

import csv
import datetime as dt
from threading import Event

from bot.config import Config
from bot.messages.voice import Voice
from bot.syncing import sync_now
from jobs.tills.timer import SyncTimer
from storage.sql import run
from tests.shop import Answer, days_before


def sync(shop, at=None):
    if at:
        shop.at(at)
    (reply,) = sync_now(shop.assistant, Config().links())
    return Answer(reply)


def rows(shop):
    return list(csv.DictReader(shop.export("sales").splitlines()))


def totals(shop):
    return {(r["date"], r["item"]): float(r["sold"]) for r in rows(shop) if float(r["sold"] or 0)}


def query(shop, text):
    with shop.db.read() as session:
        return run(session, text)


def partial_days(shop):
    return [day for (day,) in query(shop, "SELECT DISTINCT date FROM sale WHERE partial")]


def trade(till, days=3):
    """Up to yesterday, from 9:00 to 17:00."""
    for day in days_before(days):
        till.sell(f"{day}T09:00", {"Croissant": 4, "Coffee|Large": 1})
        till.sell(f"{day}T12:30", {"Croissant": 3, "Baguette": 2})
        till.sell(f"{day}T16:55", {"Baguette": 1})


class Serving:
    """The timer of `serve`, and what it tells the managers."""

    def __init__(self, shop):
        self._shop, self.told = shop, []
        self._timer = SyncTimer(shop.assistant.business, Config().links(), self._tell, Event())

    def _tell(self, _key, note):
        assert Voice("ja").note(note)
        self.told.append(Voice("en").note(note))

    def at(self, *times):
        for time in times:
            self._shop.at(time if isinstance(time, dt.datetime) else f"2027-01-{time}")
            self._timer.run()
