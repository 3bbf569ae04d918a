"""menu: the dishes of the coming days. And what an answer says of menus and seasons."""

from collections.abc import Sequence

from bot.commands.context import Context
from bot.language.commands import ClearMenu, SetMenu, ShowMenu
from bot.messages.voice import Worded
from bot.reply import PHONE_ROWS, Action, Reply
from engine.services.menus import Menus, clear_menus, list_menus, set_menus

_DUE = ("menus.due_back", "menus.overdue")
_IN_VIEW = (*_DUE, "menus.more_due", "menus.unnamed", "menus.partly_named", "menus.if_it_is_on")
_MOST_IN_VIEW = 3  # a chain has some for each shop


def set_menu(command: SetMenu, context: Context) -> Reply:
    say, shops = context.say, context.shops_to_change(command)
    saved = set_menus(context.business, context.edit, shops, dict(command.menus), command.is_loose)
    headline = say("menus.saved", where=context.where(shops))
    reply = _listing("recorded", headline, saved.menus, context)
    if saved.replaced:
        reply.details.append(say("menus.replaced", items=[item.name for item in saved.replaced]))
    reply.notes = say.notes(saved.notes)
    reply.actions.append(Action(say("changes.undo"), say("changes.undo")))
    return reply


def clear_menu(command: ClearMenu, context: Context) -> Reply:
    shops = context.shops(command)
    days = clear_menus(context.business, context.edit, shops, command.dates)
    return Reply("recorded", context.say("menus.cleared", days=days, where=context.where(shops)))


def show_menu(command: ShowMenu, context: Context) -> Reply:
    shop = context.shop(command)
    menus = list_menus(context.business, shop, command.dates)
    headline = context.say("menus.title" if menus else "menus.none", where=context.where([shop]))
    return _listing("status", headline, menus, context)


def bring_into_view(reply: Reply, notes: Sequence[str], context: Context) -> None:
    """Of these notes, those that ask for the reader's word go in the reply's body."""
    say, due, others = context.say, [], 0
    for note in (n for n in dict.fromkeys(notes) if isinstance(n, Worded) and n.key in _IN_VIEW):
        others += note.key not in _DUE
        if note.key not in _DUE and others > _MOST_IN_VIEW:
            continue
        reply.notes = [other for other in reply.notes if other != note]
        if note.key in _DUE:
            if note.facts["item"] in due:  # in another shop too
                continue
            due.append(note.facts["item"])
            if not say.hides_money:  # a guest may not resume it
                label, message = (say(k, **note.facts) for k in ("menus.resume", "menus.resume_it"))
                reply.actions.append(Action(label, message))
        reply.details.append(note)


def _listing(kind: str, headline: str, menus: Menus, context: Context) -> Reply:
    say = context.say
    lines = [
        f"{say.day(day)}: {say.listed([item.name for item in items], None)}"
        for day, items in list(menus.items())[: 2 * PHONE_ROWS]
    ]
    if len(lines) < len(menus):
        lines.append(say("common.more_lines", count=len(menus) - len(lines)))
    rows = [{"date": day, "item": item.name} for day, items in menus.items() for item in items]
    return Reply(kind, headline, details=["\n".join(lines)] if lines else [], rows=rows)
