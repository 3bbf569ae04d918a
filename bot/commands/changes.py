"""log and undo."""

from zoneinfo import ZoneInfo

from bot.commands.context import Context
from bot.language.commands import Log, Undo
from bot.language.tokens import Option, Unclear
from bot.reply import PHONE_ROWS, Reply, Table
from engine.services.change_log import recent_changes
from engine.services.undo import take_back
from storage.notes import Note


def show_log(_command: Log, context: Context) -> Reply:
    say = context.say
    changes = recent_changes(context.business, PHONE_ROWS)
    if not changes:
        return Reply("status", say("records.no_changes"))
    zone = ZoneInfo(context.business.settings.timezone)
    rows = []
    lines = []
    for change in changes:
        at = change.at.astimezone(zone)
        what = say("records.undid", what=change.what) if change.undoes else change.what
        rows.append(
            {
                "number": change.id,
                "at": at.isoformat(),
                "who": change.who,
                "what": what,
                "undone": bool(change.undone_by),
            }
        )
        if change.undone_by:
            what += say("records.since_undone")
        who = context.origin.name_of(change.who)
        lines.append([str(change.id), f"{say.short_day(at.date())} {at:%H:%M} {who}", what])
    table = Table(["#", say("records.who"), say("records.what")], lines, text_columns=3)
    return Reply("status", say("records.log"), table, rows=rows)


def undo_change(command: Undo, context: Context) -> Reply:
    result = take_back(
        context.business,
        context.edit,
        command.number,
        by_manager=context.origin.manager,
        ask_first=command.unsure,
    )
    if not result.undone:
        message = Note("records.undo_number", number=str(result.number))
        option = Option(Note("records.yes_undo"), message)
        raise Unclear(Note("records.undo_earlier", what=result.what), (option,))
    return Reply("recorded", context.say("records.undone", what=result.what))
