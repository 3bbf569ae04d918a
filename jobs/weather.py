"""Fetches each located shop's weather once a day."""

import datetime as dt
import logging
from collections.abc import Iterator
from contextlib import suppress

from engine.services.shop.business import Business
from jobs.weather_services import Service, ServiceFailed
from storage.notes import Note
from storage.settings import get_setting, save_setting
from storage.tables import Shop
from storage.weather import (
    RETIRING,
    failure_key,
    fetched_key,
    forget_service_weather,
    save_service_weather,
    shop_weather,
)

log = logging.getLogger("shikomi")
_RETRY = dt.timedelta(hours=1)


def refresh_weather(business: Business, service: Service) -> None:
    """Does nothing for a shop with no location, or one that is not due."""
    for shop in business.shops:
        if shop.latitude is None or shop.longitude is None or not _is_due(business, shop):
            continue
        place = shop.latitude, shop.longitude, business.settings.timezone
        if service.lacks_contact:
            log.warning("MET Norway asks for a contact, and may refuse us. Set SHIKOMI_CONTACT.")
        try:
            fetched = service.forecast(*place)
        except ServiceFailed as error:
            log.warning("The weather service failed: %s", error)
            with business.db.write() as session:
                forget_service_weather(session, shop.id, business.today)
                save_setting(session, failure_key(shop.id), business.now.isoformat())
            continue
        days = fetched.days
        if fetched.is_retiring:
            log.warning("MET Norway will withdraw this service (HTTP 203). Upgrade Shikomi.")
        with business.db.read() as session:
            stored = set(shop_weather(session, shop.id).index)
        traded = business.opening(shop).traded
        if missing := sorted(d for d in traded if d.isoformat() not in stored and d not in days):
            with suppress(ServiceFailed):  # not every plan of Open-Meteo's has the archive
                days = service.history(*place, missing[0], missing[-1]) | days
        with business.db.write() as session:
            save_service_weather(session, shop.id, service.name, days)
            save_setting(session, fetched_key(shop.id), business.today.isoformat())
            save_setting(session, failure_key(shop.id), "")
            since = get_setting(session, RETIRING) or business.today.isoformat()
            save_setting(session, RETIRING, since if fetched.is_retiring else "")


def wants_weather(business: Business) -> bool:
    return any(None not in (shop.latitude, shop.longitude) for shop in business.shops)


def weather_troubles(business: Business, service: Service) -> Iterator[tuple[str, Note]]:
    """What could stop the weather one day, each with a key that lasts as long as it does."""
    if service.name != "met" or not wants_weather(business):
        return
    if service.lacks_contact:
        yield "weather_contact", Note("weather.no_contact")
    with business.db.read() as session:
        since = get_setting(session, RETIRING)
    if since:
        yield f"weather_retiring:{since}", Note("weather.retiring")


def _is_due(business: Business, shop: Shop) -> bool:
    with business.db.read() as session:
        fetched, failed = (get_setting(session, key(shop.id)) for key in (fetched_key, failure_key))
    waiting = failed and abs(business.now - dt.datetime.fromisoformat(failed)) < _RETRY
    return fetched != business.today.isoformat() and not waiting
