"""Forms: closing time, a what-if, and an upload."""

from bot.commands.context import Context
from bot.commands.forecast import with_unit
from bot.commands.records import record
from bot.language.commands import OpenForm, Record
from bot.reply import Action, Field, Form, Reply
from engine.amounts import Amount
from engine.services.closing import ItemToCount, items_to_count
from engine.services.shop.wishes import Entry
from storage.notes import Refusal


def open_form(command: OpenForm, context: Context) -> Reply:
    if command.name == "closing" and context.origin.values:
        return _close_the_day(command, context)
    say = context.say
    form = {"closing": _closing, "what_if": _what_if, "upload": _upload}[command.name](
        command, context
    )
    button = Action(say(f"forms.{command.name}"), context.text, opens_form=True, main=True)
    return Reply("help", say(f"forms.{command.name}_how"), form=form, actions=[button])


def _closing(command: OpenForm, context: Context) -> Form:
    """One number for each item: what is left, where 0 means that it sold out."""
    say, shop = context.say, context.shop(command)
    day = command.dates[0] if command.dates else context.business.today
    fields = [_count_field(each, context) for each in items_to_count(context.business, shop, day)]
    submit = context.at_shop(command, f"{say('forms.closing_message')} {day}")
    hint = say("forms.closing_hint", day=day, where=context.where([shop]))
    return Form(say("forms.closing"), fields, submit, hint)


def _count_field(count: ItemToCount, context: Context) -> Field:
    """An earlier count is shown and not filled in, so that sending cannot undo a colleague's."""
    say, item, known = context.say, count.item, []
    if count.made is not None:
        known.append(say("forms.made", made=count.made))
    if count.leftover is not None:
        key = "forms.entered" if count.leftover else "forms.entered_sold_out"
        known.append(say(key, left=count.leftover))
    return Field(str(item.id), with_unit(item), "number", hint=" / ".join(known))


def _close_the_day(command: OpenForm, context: Context) -> Reply:
    entries = []
    for key in (key for key, value in context.origin.values.items() if value):
        left = context.number(key, 0.0)
        entries.append(
            Entry(int(key), "leftover", Amount(left)) if left else Entry(int(key), "sold_out")
        )
    if not entries:
        raise Refusal("forms.empty")
    return record(Record(entries=tuple(entries), dates=command.dates, shop=command.shop), context)


def _what_if(_command: OpenForm, context: Context) -> Form:
    say = context.say
    fields = [
        Field(name, say(f"forms.{name}"), "choice", choices=say(f"forms.{name}_choices").split("/"))
        for name in ("weather", "demand")
    ]
    fields.append(Field("other", say("forms.other"), "text"))
    return Form(say("forms.what_if"), fields, say("forms.what_if_start"), joins=True)


def _upload(_command: OpenForm, context: Context) -> Form:
    say = context.say
    return Form(say("forms.upload"), [Field("files", say("forms.files"), "files")], "")
