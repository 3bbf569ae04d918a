"""Which shops a message is about, and a shop's name, place and channel.

`wanted` is a shop's id, or None for all of them.
"""

from dataclasses import dataclass

from engine.services.shop.business import Business
from engine.services.shop.edits import Edit, editing
from engine.services.shop.setting_values import check_length
from storage.catalog import all_shops, channel_shop, ensure_shops, tie_channel
from storage.names import name_key
from storage.notes import Refusal
from storage.tables import Shop
from storage.weather import forget_service_weather


@dataclass(frozen=True)
class Coordinates:
    latitude: float
    longitude: float


@dataclass(frozen=True)
class LocatedShops:
    shops: list[Shop]
    place: Coordinates | None


def chosen_shops(business: Business, wanted: int | None) -> list[Shop]:
    if not business.shops:
        raise Refusal("common.no_data")
    return [shop for shop in business.shops if wanted in (None, shop.id)]


def shops_to_change(business: Business, wanted: int | None) -> list[Shop]:
    """Like `chosen_shops`, but a business with none gets its first."""
    if business.shops:
        return chosen_shops(business, wanted)
    with business.db.write() as session:
        return ensure_shops(session)


def shop_of_channel(business: Business, channel: str) -> int | None:
    with business.db.read() as session:
        return channel_shop(session, channel)


def set_channel_shop(
    business: Business,
    edit: Edit,
    channel: str | None,
    shop_id: int | None,
    unknown_name: str | None = None,
) -> None:
    """With no shop, the channel is untied. `unknown_name` was typed, but is no shop's."""
    check_length(unknown_name)
    if channel is None:
        raise Refusal("settings.no_channel")
    if unknown_name is not None:
        names = [shop.name for shop in business.shops]
        raise Refusal("settings.no_such_shop", value=unknown_name, shops=names)
    with editing(business, edit) as session:
        tie_channel(session, channel, shop_id)


def locate_shops(
    business: Business, edit: Edit, wanted: int | None, typed: str | None
) -> LocatedShops:
    """`typed` is a latitude and a longitude. None forgets the place."""
    check_length(typed)
    place = None if typed is None else _coordinates(typed)
    shops = shops_to_change(business, wanted)
    with editing(business, edit) as session:
        for shop in shops:
            stored = session.get_one(Shop, shop.id)
            stored.latitude = place.latitude if place else None
            stored.longitude = place.longitude if place else None
            forget_service_weather(session, shop.id, business.today)
    return LocatedShops(shops, place)


def rename_shop(business: Business, edit: Edit, wanted: int | None, name: str) -> None:
    check_length(name)
    shop, *others = shops_to_change(business, wanted)
    if others:
        raise Refusal("settings.rename_which", shop=shop.name, name=name)
    key = name_key(name)
    with editing(business, edit) as session:
        if any(other.key == key and other.id != shop.id for other in all_shops(session)):
            raise Refusal("settings.shop_taken", name=name)
        stored = session.get_one(Shop, shop.id)
        stored.name = name
        stored.key = key


def _coordinates(typed: str) -> Coordinates:
    numbers = [round(float(number), 4) for number in typed.split()]
    if len(numbers) == 2:
        latitude, longitude = numbers
        if abs(latitude) <= 90 and abs(longitude) <= 180:
            return Coordinates(latitude, longitude)
    raise Refusal("settings.bad_location")
