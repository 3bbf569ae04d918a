"""add item, add ingredient and recipe."""

from bot.commands.context import Context
from bot.commands.settings import column_number, value_words
from bot.language.commands import AddItem, Column, SetRecipe
from bot.reply import Reply
from engine.amounts import Amount, in_own_unit
from engine.services import catalogue
from engine.services.items import ColumnValue
from storage.notes import Note
from storage.tables import Item
from storage.units import symbol


def add_item(command: AddItem, context: Context) -> Reply:
    business, say, edit = context.business, context.say, context.edit
    columns = _values(command, context)
    usual = columns.pop("usual", None)
    if command.is_bought:
        added = catalogue.add_ingredient(business, edit, command.name, columns)
    else:
        weekdays: dict[tuple[int, ...], float] = {} if usual is None else {(): float(usual)}
        shop = context.wanted_shop(command)
        added = catalogue.add_product(business, edit, command.name, columns, weekdays, shop)
    item = added.item
    parts = [
        say(
            "catalogue.column",
            field=Note(f"settings.{field}"),
            value=value_words(item, field, getattr(item, field), say),
        )
        for field in added.columns
    ]
    if usual is not None and not command.is_bought:
        parts.append(say("catalogue.column", field=Note("settings.usual"), value=usual))
    kind = "updated" if added.was_there else "ingredient_added" if command.is_bought else "added"
    headline = say(f"catalogue.{kind}", item=item.name)
    reply = Reply("recorded", headline + (say("catalogue.columns", parts=parts) if parts else ""))
    for _, other in added.look_alikes[:1]:
        reply.notes.append(say("catalogue.look_alike", new=item.name, old=other))
    return reply


def _values(command: AddItem, context: Context) -> dict[str, ColumnValue]:
    """In what each column counts. With no unit given, a pack of 25kg makes it kg."""
    item = catalogue.draft_of(context.business, command.name)
    given = {column.field: column for column in command.columns}
    values: dict[str, ColumnValue] = {}
    if "unit" in given:
        item.unit = values["unit"] = symbol(str(given.pop("unit").value))
    elif item.unit is None and (unit := catalogue.unit_for(*_amounts(command.columns))):
        item.unit = values["unit"] = unit
    for field, column in sorted(given.items(), key=lambda each: each[0] != "pack"):
        value = column.value
        if isinstance(value, Amount):
            number = column_number(value, field, item)
            values[field] = number / ((column.per and in_own_unit(column.per, item)) or 1)
            item.pack = number if field == "pack" else item.pack
        else:
            values[field] = value
    return values


def _amounts(columns: tuple[Column, ...]) -> list[Amount]:
    return [v for column in columns for v in (column.value, column.per) if isinstance(v, Amount)]


def set_recipe(command: SetRecipe, context: Context) -> Reply:
    business, say = context.business, context.say
    saved = catalogue.set_recipe(
        business, context.edit, command.name, command.lines, command.yields
    )
    parts = [
        f"{part.ingredient.name} {_small(part.amount, part.ingredient, context)}"
        for part in saved.parts
    ]
    one = say.amount(1, saved.item.unit) if saved.item.unit else say("catalogue.one")
    words = say.listed(parts, None) or say("common.none")
    reply = Reply("recorded", say("catalogue.recipe", item=saved.item.name, one=one, parts=words))
    if new := [item.name for item in saved.new]:
        reply.details.append(say("catalogue.new_names", items=new))
    for added, other in saved.look_alikes[:1]:
        reply.notes.append(say("catalogue.look_alike", new=added, old=other))
    return reply


def _small(amount: float, item: Item, context: Context) -> str:
    if item.unit in ("kg", "L") and amount < 1:
        return context.say.amount(1000 * amount, "g" if item.unit == "kg" else "ml")
    return context.say.amount(amount, item.unit)
