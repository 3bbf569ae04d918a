"""set place: a town gives the country, time zone, currency and a shop's location."""

import datetime as dt
import re
from dataclasses import dataclass

from babel import Locale, numbers

from engine.forecast.special_days import is_country
from engine.services.shop.business import Business
from engine.services.shop.edits import Edit, editing
from engine.services.shop.setting_values import check_length
from engine.services.shops import shops_to_change
from storage.notes import Refusal
from storage.settings import chosen_settings, guessed_settings, mark_data_changed, save_setting
from storage.tables import Shop
from storage.towns import Town, town_key, towns_called
from storage.weather import forget_service_weather

_CLEARLY_LIKELIER = 4  # times as likely as the next town, to be taken without a question
_AT_HOME = 30  # times as likely, for a town in the country that the business is known to be in
_BY_OTHER_NAME = 0.05
_MOST_CHOICES = 5
_IN_PREFECTURE = re.compile("(東京都|北海道|京都府|大阪府|.{2,3}県)の?(?:.+郡)?(.+)")
_ALSO_CALLED = {
    "GB": "uk britain greatbritain",
    "US": "usa america アメリカ",
}


@dataclass(frozen=True)
class PlaceSet:
    town: Town
    shops: list[Shop]
    settings: dict[str, str]  # those of the whole business that it set
    namesake: Town | None  # the next likeliest town of that name
    has_holidays: bool
    old_currency: str | None  # if prices were already stored under another one


class WhichTown(Exception):
    def __init__(self, towns: list[Town]) -> None:
        super().__init__("which town")
        self.towns = towns


def set_place(business: Business, edit: Edit, wanted: int | None, typed: str) -> PlaceSet:
    """One shop of several moves alone, once the business has been given its country."""
    check_length(typed)
    with business.db.read() as session:
        chosen = chosen_settings(session)
        home = (guessed_settings(session) | chosen).get("country", "")[:2]
    town, *others = _likeliest_towns(typed, home)
    shops = shops_to_change(business, wanted)
    settings = {}
    if len(shops) >= len(business.shops) or "country" not in chosen:
        settings = settings_of_country(town.country, business.today, town.region)
        settings["timezone"] = town.timezone
    if len(shops) < len(business.shops):
        settings = {name: value for name, value in settings.items() if name not in chosen}
    with editing(business, edit) as session:
        for name, value in settings.items():
            save_setting(session, name, value)
        for shop in shops:
            stored = session.get_one(Shop, shop.id)
            stored.latitude, stored.longitude = town.latitude, town.longitude
            forget_service_weather(session, shop.id, business.today)
        mark_data_changed(session)
    old = business.settings.currency
    is_repriced = settings.get("currency", old) != old and any(
        item.price is not None for item in business.items.values()
    )
    return PlaceSet(
        town,
        shops,
        settings,
        next(iter(others), None),
        is_country(town.country),
        old if is_repriced else None,
    )


def settings_of_country(country: str, today: dt.date, region: str = "") -> dict[str, str]:
    """Its code for holidays and its currency, as far as they are known."""
    settings = {}
    for code in (country, f"{country}-{region}"):
        if is_country(code) and not code.endswith("-"):
            settings["country"] = code
    if currencies := numbers.get_territory_currencies(country, today):
        settings["currency"] = currencies[0]
    return settings


def _likeliest_towns(typed: str, home: str) -> list[Town]:
    """The best first. Raises unless that one is clear."""

    def likelihood(town: Town) -> float:
        weight = (_AT_HOME if town.country == home else 1) * (town.thousands or 30)
        return weight * (1 if town.by_own_name else _BY_OTHER_NAME)

    readings = _readings(typed)
    called = towns_called([name for name, _ in readings])
    for name, areas in readings:
        found = [town for town in called[name] if all(_lies_in(town, area) for area in areas)]
        if found:
            break
    else:
        raise Refusal("place.not_found", typed=typed)
    if not name.isascii():  # many names in kanji are also those of Chinese towns
        home = home or "JP"
    apart: dict[tuple[str, str], Town] = {}  # a choice must be told from the rest in words
    for town in sorted(found, key=likelihood, reverse=True):
        apart.setdefault((town.country, town.region), town)
    towns = list(apart.values())
    rivals = [t for t in towns if likelihood(t) * _CLEARLY_LIKELIER > likelihood(towns[0])]
    if len(rivals) > 1:
        raise WhichTown(rivals[:_MOST_CHOICES])
    return towns


def _readings(typed: str) -> list[tuple[str, list[str]]]:
    """The ways to cut it into a town and the areas that the town lies in, the plainest first."""
    name, *areas = (part.strip() for part in re.split("[,、()]", typed))
    areas = [area for area in areas if area]
    readings = [(name, areas)]
    if inside := _IN_PREFECTURE.fullmatch(name):
        name, areas = inside[2], [inside[1], *areas]
        readings.append((name, areas))
    if city := re.match(".+?[市区]", name):  # the rest is a ward or a street
        readings.append((city[0], areas))
    words = name.split()
    for cut in range(len(words) - 1, 0, -1):
        readings.append((" ".join(words[:cut]), [" ".join(words[cut:]), *areas]))
    return [(name, areas) for name, areas in readings if town_key(name)]


def _lies_in(town: Town, area: str) -> bool:
    names = [town.country, town.region, town.region_name, re.sub("[都府県]$", "", town.region)]
    names += [Locale(language).territories.get(town.country, "") for language in ("en", "ja")]
    names += _ALSO_CALLED.get(town.country, "").split()
    return town_key(area) in {town_key(name) for name in names if name}
