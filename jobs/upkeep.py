"""What keeps a running bot fresh: weather, refits, backups, and a watch on the sales."""

import datetime as dt
from collections.abc import Callable, Iterator

from engine.days import each_day
from engine.services.shop.business import Business
from engine.services.shop.stored_forecasts import refit
from jobs.weather import refresh_weather
from jobs.weather_services import Service
from storage.backups import rotate
from storage.notes import Note, Refusal

NIGHT_HOUR = 3
QUIET_DAYS = 3  # open days without sales, before someone is told
_TELL_FROM_HOUR = 9
Tell = Callable[[str, Note], None]  # a key that is the same for the same trouble, and the news


class Upkeep:
    def __init__(self, load: Callable[[], Business], weather: Service, tell: Tell) -> None:
        self._load, self._weather, self._tell = load, weather, tell
        self._fitted: tuple[dt.date, str] | None = None

    def run(self) -> None:
        business = self._load()
        if business.now.hour >= NIGHT_HOUR:
            refresh_weather(business, self._weather)
            try:
                rotate(business.db, business.today)
            except Refusal as refusal:
                self._tell(f"backup:{business.today}", refusal.note)
        if business.now.hour >= _TELL_FROM_HOUR:
            for key, note in stopped_sales(business):
                self._tell(key, note)
        business = self._load()
        if self._fitted != (business.today, business.version):
            self._fitted = business.today, business.version
            refit(business)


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
