"""What keeps a running bot fresh: weather, refits, backups, and a watch on the sales."""

import datetime as dt
import logging
from collections.abc import Callable, Iterator
from pathlib import Path

from engine.days import each_day
from engine.services.refit import Workers, refit
from engine.services.shop.business import Business
from jobs.weather import refresh_weather, wants_weather, weather_troubles
from jobs.weather_services import Service
from jobs.workers import on_local_cores
from storage.backups import rotate
from storage.notes import Note, Refusal
from storage.settings import get_setting, save_setting
from storage.weather import fetch_delay

log = logging.getLogger("shikomi")

NIGHT_HOUR = 3
QUIET_DAYS = 3  # open days without sales, before someone is told
TELL_FROM_HOUR = 9
_RETRY, _RETRY_CLUSTER = dt.timedelta(hours=1), dt.timedelta(minutes=5)
Tell = Callable[[str, Note], None]  # a key that is the same for the same trouble, and the news


class Upkeep:
    """Runs every few seconds. What failed is remembered here, since the disk may be full."""

    def __init__(
        self,
        load: Callable[[], Business],
        weather: Service,
        tell: Tell,
        workers: Workers = on_local_cores,
    ) -> None:
        self._load, self._weather, self._tell, self._workers = load, weather, tell, workers
        self._refit_refused: dt.datetime | None = None
        self._fitted: tuple[dt.date, str] | None = None
        self._backed_up: dt.date | None = None
        self._backup_tried: dt.datetime | None = None
        self._weather_broke: dt.datetime | None = None

    def run(self) -> None:
        business = self._load()
        if business.now.hour >= NIGHT_HOUR:
            self._back_up(business)  # first, so that no other failure can keep it from being taken
            self._fetch_weather(business)
        if business.now.hour >= TELL_FROM_HOUR:
            for key, note in stopped_sales(business):
                self._tell(key, note)
            for key, note in weather_troubles(business, self._weather):
                tell_once_ever(business, self._tell, key, note)
        self._refit(self._load())

    def _refit(self, business: Business) -> None:
        """While a cluster is away, stored forecasts answer, and a question fits its own shop's."""
        is_fresh = self._fitted == (business.today, business.version)
        if is_fresh or _is_recent(self._refit_refused, business, _RETRY_CLUSTER):
            return
        self._fitted = business.today, business.version
        try:
            refit(business, self._workers)
        except Refusal as refusal:
            log.error("Forecasts were not refitted: %s", refusal.note)
            self._fitted, self._refit_refused = None, business.now
            self._tell(f"refit:{business.today}", refusal.note)

    def _back_up(self, business: Business) -> None:
        path = business.db.address
        if not isinstance(path, Path):  # a server has backups of its own
            return
        if self._backed_up == business.today or _is_recent(self._backup_tried, business):
            return
        self._backup_tried = business.now
        try:
            rotate(path, business.today)
        except Refusal as refusal:
            log.error("No backup was taken: %s", refusal.note)
            self._tell(f"backup:{business.today}", refusal.note)
        else:
            self._backed_up, self._backup_tried = business.today, None

    def _fetch_weather(self, business: Business) -> None:
        if not wants_weather(business) or _is_recent(self._weather_broke, business):
            return
        self._weather_broke = business.now  # or what cannot be stored is fetched on every beat
        night = business.now.replace(hour=NIGHT_HOUR, minute=0, second=0, microsecond=0)
        if business.now >= night + fetch_delay(business.db):
            refresh_weather(business, self._weather)
        self._weather_broke = None


def tell_once_ever(business: Business, tell: Tell, key: str, note: Note) -> None:
    with business.db.read() as session:
        if get_setting(session, f"_told:{key}"):
            return
    tell(key, note)
    with business.db.write() as session:
        save_setting(session, f"_told:{key}", business.today.isoformat())


def _is_recent(time: dt.datetime | None, business: Business, within: dt.timedelta = _RETRY) -> bool:
    return time is not None and abs(business.now - time) < within


def stopped_sales(business: Business) -> Iterator[tuple[str, Note]]:
    for shop in business.shops:
        opening = business.opening(shop)
        if last := max(opening.traded, default=None):
            since = each_day(last, min(business.today, last + dt.timedelta(days=60)))[1:-1]
            if sum(map(opening.is_open, since)) >= QUIET_DAYS + 14 * (opening.step > 1):
                key = (
                    "slack.sales_stopped"
                    if len(business.shops) == 1
                    else "slack.shop_sales_stopped"
                )
                yield f"stopped:{shop.id}:{last}", Note(key, day=last, shop=shop.name)
