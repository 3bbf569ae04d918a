"""set: settings of the business, a shop or an item."""

import re
from functools import partial

from sqlmodel import Session

from bot.commands.context import Context
from bot.commands.quantities import in_own_unit
from bot.commands.setting_values import CHECKS
from bot.language.amounts import DAYS, MONEY, Amount
from bot.language.commands import Set
from bot.messages.voice import Voice, exact
from bot.reply import Reply
from storage.catalog import all_items, all_shops, tie_channel
from storage.importing.cells import LONGEST_NAME
from storage.importing.columns import TABLES
from storage.item_rules import AMOUNTS, check_item
from storage.names import name_key
from storage.notes import Note, Refusal
from storage.settings import mark_data_changed, save_setting
from storage.tables import Item, Shop
from storage.units import is_measured, symbol
from storage.weather import forget_service_weather
from storage.weekdays import parse_weekdays

_SEEN_BY_MODELS = ("country", "unit", "category", "model")


def set_value(command: Set, context: Context) -> Reply:
    if isinstance(command.value, str) and len(command.value) > LONGEST_NAME:
        raise Refusal("language.too_long", most=LONGEST_NAME)
    if command.field == "channel":
        return _tie_channel(command, context)
    if command.field == "location":
        return _set_location(command, context)
    if command.field == "name":
        return _rename_shop(command, context)
    say, field = context.say, Note(f"settings.{command.field}")
    with context.write() as session:
        if command.item is None:
            value = CHECKS[command.field](str(command.value))
            save_setting(session, command.field, value)
            reply = Reply("recorded", say("settings.saved", field=field, value=value))
        else:
            reply = _set_item(session, command, field, context)
        if command.field in _SEEN_BY_MODELS:
            mark_data_changed(session)
    return reply


def _set_item(session: Session, command: Set, field: Note, context: Context) -> Reply:
    item = session.get_one(Item, command.item)
    old = getattr(item, command.field)
    value: str | float | None
    if isinstance(command.value, Amount):
        value = _number(command.value, command.field, item, field)
        if command.per and not (quantity := in_own_unit(command.per, item)):
            raise Refusal("settings.not_zero", field=field)
        value = value / quantity if command.per else value
    elif command.value and command.field == "model":
        value = CHECKS["model"](command.value)
    elif command.value and command.field == "aliases":
        value = _with_aliases(session, item, command.value)
    else:
        value = symbol(command.value) if command.field == "unit" else command.value
    setattr(item, command.field, value)
    check_item(item)

    shown = partial(value_words, item, command.field, say=context.say)
    headline = context.say("settings.item_saved", item=item.name, field=field, value=shown(value))
    notes = [context.say("settings.was", value=shown(old))] if old not in (None, value) else []
    if command.field == "unit" and old and old != value:
        notes.append(context.say("files.unit_changed", item=item.name, old=old, new=shown(value)))
    return Reply("recorded", headline, notes=notes)


def value_words(item: Item, field: str, value: str | float | None, say: Voice) -> str:
    if value is None:
        return say("common.none")
    if field == "order_days":
        return say.listed([say.weekday(day) for day in parse_weekdays(str(value))], None)
    if isinstance(value, str):
        return value.replace("|", ", ")
    if field in AMOUNTS:
        return f"{exact(value)} {item.unit or ''}".strip()
    is_money = field in ("price", "cost", "salvage", "holding_cost")
    return exact(value) + f"/{item.unit}" * (is_money and is_measured(item.unit))


def _number(amount: Amount, name: str, item: Item, field: Note) -> float:
    kind = TABLES["items"][name].kind
    if name in AMOUNTS:
        value = in_own_unit(amount, item)
    elif amount.unit in (None, DAYS if kind == "days" else MONEY):
        value = amount.value
    else:
        raise Refusal("settings.wrong_unit", field=field, unit=amount.written or amount.unit)
    if kind == "positive" and value == 0:
        raise Refusal("settings.not_zero", field=field)
    if kind == "days" and (value % 1 or value > 3660):
        raise Refusal("settings.whole_days", field=field)
    return int(value) if kind == "days" else value


def _with_aliases(session: Session, item: Item, text: str) -> str:
    added = [name.strip() for name in re.split("[,、|;]", text) if name.strip()]
    for other in all_items(session):
        taken = {other.key, *map(name_key, other.alias_list)}
        if other.id != item.id and (clash := [name for name in added if name_key(name) in taken]):
            raise Refusal("settings.alias_taken", alias=clash[0], item=other.name)
    return "|".join(dict.fromkeys([*item.alias_list, *added]))


def _tie_channel(command: Set, context: Context) -> Reply:
    if context.origin.channel is None:
        raise Refusal("settings.no_channel")
    shops = context.business.shops
    if command.value is not None:
        raise Refusal("settings.no_such_shop", value=command.value, shops=[s.name for s in shops])
    with context.write() as session:
        tie_channel(session, context.origin.channel, command.shop)
    if command.shop is None:
        return Reply("recorded", context.say("settings.channel_untied"))
    return Reply("recorded", context.say("settings.channel_tied", shop=context.shop(command).name))


def _set_location(command: Set, context: Context) -> Reply:
    place = [round(float(number), 4) for number in str(command.value or "").split()]
    if command.value is not None and not (
        len(place) == 2 and abs(place[0]) <= 90 and abs(place[1]) <= 180
    ):
        raise Refusal("settings.bad_location")
    shops = context.shops_to_change(command)
    with context.write() as session:
        for shop in shops:
            stored = session.get_one(Shop, shop.id)
            stored.latitude, stored.longitude = place or (None, None)
            forget_service_weather(session, shop.id, context.business.today)
    key = "settings.located" if place else "settings.not_located"
    return Reply(
        "recorded", context.say(key, place=" ".join(map(str, place)), where=context.where(shops))
    )


def _rename_shop(command: Set, context: Context) -> Reply:
    shops, name = context.shops_to_change(command), str(command.value)
    if len(shops) > 1:
        raise Refusal("settings.rename_which", shop=shops[0].name, name=name)
    with context.write() as session:
        if any(s.key == name_key(name) and s.id != shops[0].id for s in all_shops(session)):
            raise Refusal("settings.shop_taken", name=name)
        shop = session.get_one(Shop, shops[0].id)
        shop.name, shop.key = name, name_key(name)
    return Reply("recorded", context.say("settings.saved", field=Note("settings.name"), value=name))
