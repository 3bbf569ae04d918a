"""set: settings of the business, a shop or an item."""

from bot.commands.context import Context
from bot.language.commands import Set
from bot.messages.voice import Voice, exact
from bot.reply import Reply
from engine.amounts import DAYS, MONEY, Amount, in_own_unit
from engine.services.items import ColumnValue, column_measure, set_column
from engine.services.settings import change_setting
from engine.services.shops import locate_shops, rename_shop, set_channel_shop
from storage.notes import Note, Refusal
from storage.tables import Item
from storage.units import find_unit, is_measured
from storage.weekdays import parse_weekdays


def set_value(command: Set, context: Context) -> Reply:
    if command.item is not None:
        return _set_item(command, context.business.items[command.item], context)
    if command.field == "channel":
        return _tie_channel(command, context)
    if command.field == "location":
        return _set_location(command, context)
    value = str(command.value)
    if command.field == "name":
        rename_shop(context.business, context.edit, context.wanted_shop(command), value)
    else:
        value = change_setting(context.business, context.edit, command.field, value)
    field = Note(f"settings.{command.field}")
    reply = Reply("recorded", context.say("settings.saved", field=field, value=value))
    if command.field == "day_starts" and " ; " not in context.text:
        reply.notes.append(context.say("settings.send_files_again"))
    return reply


def value_words(item: Item, field: str, value: ColumnValue, say: Voice) -> str:
    if value is None:
        return say("common.none")
    if field in ("made_to_order", "made_here"):
        return say("changes.yes" if value else "changes.no")
    if field == "service":
        return say.percent(float(value))
    if field == "order_days":
        return say.listed([say.weekday(day) for day in parse_weekdays(str(value))], None)
    if isinstance(value, str):
        return value.replace("|", ", ")
    measure = column_measure(field)
    if measure == "quantity":
        return f"{exact(value)} {item.unit or ''}".strip()
    if measure == "money":
        return say.unit_cost(value, item.unit if is_measured(item.unit) else None)
    return say("settings.minutes", count=value) if measure == "minutes" else exact(value)


def _set_item(command: Set, item: Item, context: Context) -> Reply:
    say = context.say
    field = command.field
    typed = command.value
    value = column_number(typed, field, item) if isinstance(typed, Amount) else typed
    per = in_own_unit(command.per, item) if command.per else None
    change = set_column(context.business, context.edit, item.id, field, value, per)

    new = value_words(change.item, field, change.new, say)
    name = Note(f"settings.{field}")
    reply = Reply("recorded", say("settings.item_saved", item=item.name, field=name, value=new))
    if change.old not in (None, change.new):
        old = value_words(change.item, field, change.old, say)
        reply.notes.append(say("settings.was", value=old))
        if field == "unit" and change.old:
            reply.notes.append(say("files.unit_changed", item=item.name, old=change.old, new=new))
    if change.restated:
        reply.notes.append(say("records.restated", count=change.restated))
    return reply


def column_number(amount: Amount, field: str, item: Item) -> float:
    """The amount, in what the column counts."""
    measure = "quantity" if field == "usual" else column_measure(field)
    if measure == "quantity":
        return in_own_unit(amount, item)
    if measure == "minutes" and (time := find_unit(amount.unit)) and time.measures == "time":
        return amount.value * time.size
    if amount.unit not in (None, {"days": DAYS, "money": MONEY}.get(measure)):
        unit = amount.written or amount.unit
        raise Refusal("settings.wrong_unit", field=Note(f"settings.{field}"), unit=unit)
    return amount.value


def _tie_channel(command: Set, context: Context) -> Reply:
    channel = context.origin.channel
    set_channel_shop(context.business, context.edit, channel, command.shop, _text(command))
    if command.shop is None:
        return Reply("recorded", context.say("settings.channel_untied"))
    return Reply("recorded", context.say("settings.channel_tied", shop=context.shop(command).name))


def _set_location(command: Set, context: Context) -> Reply:
    wanted = context.wanted_shop(command)
    located = locate_shops(context.business, context.edit, wanted, _text(command))
    where = context.where(located.shops)
    if located.place is None:
        return Reply("recorded", context.say("settings.not_located", where=where))
    place = f"{located.place.latitude} {located.place.longitude}"
    return Reply("recorded", context.say("settings.located", place=place, where=where))


def _text(command: Set) -> str | None:
    return None if command.value is None else str(command.value)
