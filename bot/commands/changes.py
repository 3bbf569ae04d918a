"""log, undo and redo."""

from zoneinfo import ZoneInfo

from bot.commands.context import Context
from bot.commands.restored import restored_lines
from bot.language.commands import Log, Redo, Undo
from bot.language.tokens import Option, Unclear
from bot.messages import topic
from bot.messages.voice import Voice, exact
from bot.reply import PHONE_ROWS, Action, Reply, Table
from engine.services.change_log import is_a_redo, recent_changes
from engine.services.import_effects import ImportEffects, effects_of
from engine.services.undo import UndoResult, redo, take_back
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
        what = change.what
        if change.undoes:
            key = "changes.redid" if is_a_redo(context.business, change) else "records.undid"
            what = say(key, what=what)
        if effects := effects_of(change):
            what += f" ({_effects_in_words(effects, say)})"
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


def _effects_in_words(effects: ImportEffects, say: Voice) -> str:
    parts = [
        say("changes.imported", **vars(one) | {"table": Note(f"files.table_{one.table}")})
        for one in effects.tables
    ]
    if effects.days:
        parts.append(say.period(*effects.days))
    for one in effects.items:
        old, new = (exact(v) if isinstance(v, float) else v or "-" for v in (one.old, one.new))
        field = say(f"settings.{one.column}") if one.column in topic("settings") else one.column
        parts.append(f"{one.item} {field} {old} → {new}")
    if effects.more:
        parts.append(say("changes.more_values", count=effects.more))
    return "; ".join(parts)


def undo_change(command: Undo, context: Context) -> Reply:
    result = take_back(
        context.business,
        context.edit,
        command.number,
        ask_first=command.unsure,
    )
    if not result.undone:
        message = Note("records.undo_number", number=str(result.number))
        option = Option(Note("records.yes_undo"), message)
        raise Unclear(Note("records.undo_earlier", what=result.what), (option,))
    redo_it = Action(context.say("changes.redo"), context.say("changes.redo_message"))
    return _put_back("records.undone", result, context, [redo_it])


def redo_change(_command: Redo, context: Context) -> Reply:
    return _put_back("changes.redone", redo(context.business, context.edit), context, [])


def _put_back(key: str, result: UndoResult, context: Context, actions: list[Action]) -> Reply:
    lines = "\n".join(restored_lines(result, context.say))
    headline = context.say(key, what=result.what)
    return Reply("recorded", headline, details=[lines] if lines else [], actions=actions)
