"""log and undo."""

from zoneinfo import ZoneInfo

from bot.commands.context import Context
from bot.language.commands import Log, Undo
from bot.language.tokens import Option, Unclear
from bot.reply import PHONE_ROWS, Reply, Table
from storage.changes import latest_changes, to_undo, undo
from storage.notes import Note, Refusal


def show_log(_command: Log, context: Context) -> Reply:
    say, zone = context.say, ZoneInfo(context.business.settings.timezone)
    with context.business.db.read() as session:
        changes = latest_changes(session, PHONE_ROWS)
    reply, lines = Reply("status", say("records.log" if changes else "records.no_changes")), []
    for change in changes:
        at, who = change.at.astimezone(zone), context.origin.name_of(change.who)
        what = say("records.undid", what=change.what) if change.undoes else change.what
        reply.rows.append(
            {
                "number": change.id,
                "at": at.isoformat(),
                "who": change.who,
                "what": what,
                "undone": bool(change.undone_by),
            }
        )
        lines.append(
            [
                str(change.id),
                f"{say.short_day(at.date())} {at:%H:%M} {who}",
                what + say("records.since_undone") * bool(change.undone_by),
            ]
        )
    reply.table = (
        Table(["#", say("records.who"), say("records.what")], lines, text_columns=3)
        if lines
        else None
    )
    return reply


def undo_change(command: Undo, context: Context) -> Reply:
    author = context.origin.author
    with context.business.db.write() as session:
        change = to_undo(session, author.who, command.number)
        if change.who != author.who and not context.origin.manager:
            raise Refusal("records.not_yours")
        if command.unsure:
            option = Option(
                Note("records.yes_undo"), Note("records.undo_number", number=str(change.id))
            )
            raise Unclear(Note("records.undo_earlier", what=change.what), (option,))
        undo(session, change, author, context.business.now)
    return Reply("recorded", context.say("records.undone", what=change.what))
