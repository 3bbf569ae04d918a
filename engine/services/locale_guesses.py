"""Guesses a new business's language, country, time zone and currency.

A guess is stored apart from what the user sets, and counts only where they have set nothing. Once
there are sales nothing more is guessed. Each function tells whether it stored anything.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from zoneinfo import available_timezones

from babel.core import get_global

from engine.services.place import settings_of_country
from engine.services.shop.business import Business
from storage.first_day import has_sales
from storage.importing.locale_clues import all_latin, locale_clues
from storage.importing.source import Hints, Upload
from storage.settings import (
    PROFILE_SEEN,
    chosen_settings,
    get_setting,
    guessed_settings,
    mark_guesses_said,
    save_guesses,
    save_setting,
    unsaid_guesses,
)

_SIGNS = {"£": "GBP", "€": "EUR", "$": "USD", "¥": "JPY", "円": "JPY"}
_SIGNS |= {"₩": "KRW", "₹": "INR", "฿": "THB"}
_SHARING_A_SIGN = {"$": "CAD AUD NZD SGD HKD TWD MXN BRL ARS CLP COP", "¥": "CNY", "£": "EGP GIP"}
# Currencies that tell the country and its one time zone.
_ZONES = {
    "GBP": "Europe/London",
    "JPY": "Asia/Tokyo",
    "CHF": "Europe/Zurich",
    "SEK": "Europe/Stockholm",
    "NOK": "Europe/Oslo",
    "DKK": "Europe/Copenhagen",
    "PLN": "Europe/Warsaw",
    "CZK": "Europe/Prague",
    "NZD": "Pacific/Auckland",
    "SGD": "Asia/Singapore",
    "HKD": "Asia/Hong_Kong",
    "TWD": "Asia/Taipei",
    "KRW": "Asia/Seoul",
    "CNY": "Asia/Shanghai",
    "INR": "Asia/Kolkata",
    "THB": "Asia/Bangkok",
    "ZAR": "Africa/Johannesburg",
}
_PLACE = {"country", "timezone"}


@dataclass(frozen=True)
class Profile:
    """What a person's chat account says of them."""

    timezone: str | None = None
    locale: str | None = None  # such as en-GB


def guess_from_profile(business: Business, profile: Profile) -> bool:
    """For a manager. Only the first to come to an empty business counts."""
    if business.items or not (profile.timezone or profile.locale):
        return False
    with business.db.read() as session:
        if get_setting(session, PROFILE_SEEN):
            return False
        chosen = chosen_settings(session)
    guesses = {}
    if profile.locale:
        guesses["language"] = "ja" if profile.locale.startswith("ja") else "en"
    zone = profile.timezone
    if zone and not chosen.keys() & _PLACE and zone in available_timezones():
        guesses |= _settings_of_zone(business, zone)
    with business.db.write() as session:
        save_setting(session, PROFILE_SEEN, "1")
        save_guesses(session, guesses)
    return True


def guess_from_message(business: Business, language: str | None) -> bool:
    if business.items or not language or "language" in _settled(business):
        return False
    return _store(business, {"language": language})


def guess_from_files(business: Business, uploads: Sequence[Upload]) -> bool:
    """Call it before they are read, so that their timestamps get the right time zone."""
    settled = _settled(business)
    with business.db.read() as session:
        if has_sales(session) or {"language", "currency"} <= chosen_settings(session).keys():
            return False
    hints = Hints(business.today, business.settings.timezone)
    clues = [locale_clues(upload, hints) for upload in uploads[:10]]
    guesses = {}
    names = (item.name for item in business.items.values())
    if "language" not in settled and clues and all(c.is_latin for c in clues) and all_latin(names):
        guesses["language"] = "en"
    if mark := next((each.money for each in clues if each.money), None):
        currency = _currency(mark, settled.get("currency"))
        if currency in _ZONES and not settled.keys() & _PLACE:
            guesses |= _settings_of_zone(business, _ZONES[currency])
        guesses["currency"] = currency
    return _store(business, guesses)


def needs_a_place(business: Business) -> bool:
    """Whether its first sales are still to come, with nothing but Japan's defaults to go by,
    though it is likely to be elsewhere."""
    settings = business.settings
    if (settings.language, settings.currency) == ("ja", "JPY") or _settled(
        business
    ).keys() & _PLACE:
        return False
    with business.db.read() as session:
        return not has_sales(session)


def take_unsaid_guesses(business: Business) -> dict[str, str]:
    """The guesses that changed something and still hold. Each is given once."""
    with business.db.read() as session:
        if not unsaid_guesses(session):
            return {}
    with business.db.write() as session:
        names = unsaid_guesses(session) - chosen_settings(session).keys()
        mark_guesses_said(session)
        return {name: value for name, value in guessed_settings(session).items() if name in names}


def _settled(business: Business) -> dict[str, str]:
    with business.db.read() as session:
        return guessed_settings(session) | chosen_settings(session)


def _store(business: Business, guesses: Mapping[str, str]) -> bool:
    if guesses:
        with business.db.write() as session:
            save_guesses(session, guesses)
    return bool(guesses)


def _settings_of_zone(business: Business, zone: str) -> dict[str, str]:
    countries = get_global("zone_territories")
    country = countries.get(zone) or countries.get(get_global("zone_aliases").get(zone, ""), "")
    return settings_of_country(country, business.today) | {"timezone": zone}


def _currency(mark: str, known: str | None) -> str:
    """Many countries write $, so a sign does not overrule a currency that it fits."""
    if known and known in _SHARING_A_SIGN.get(mark, "").split():
        return known
    return _SIGNS.get(mark, mark)
