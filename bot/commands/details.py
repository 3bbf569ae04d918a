"""details: the notes that a reply keeps out of the way, and the choice of those that show."""

from bot.charts.fonts import undrawable
from bot.commands.context import Context
from bot.language.commands import Command, ShowDetails
from bot.messages.note_ranks import NoteRank, rank_of
from bot.messages.voice import Worded
from bot.reply import Action, Reply
from engine.services import small_print

MOST_NOTES = 2
_CHANGES = ("recorded", "imported", "schedule")


def show_details(command: ShowDetails, context: Context) -> Reply:
    say = context.say
    notes = small_print.load_details(
        context.business, context.origin.conversation, command.key, say.hides_money
    )
    if not notes:
        return Reply("status", say("common.details_gone" if command.key else "common.no_details"))
    return Reply("status", say("common.details"), details=["\n".join(f"• {n}" for n in notes)])


def fold_notes(reply: Reply, command: Command, context: Context) -> None:
    """Leaves in view the notes that matter most, and puts the rest behind a Details button."""
    if reply.failed or isinstance(command, ShowDetails):
        return
    business, say, origin = context.business, context.say, context.origin
    _note_missing_font(reply, context)
    ranks = {note: _rank(note, reply) for note in reply.notes}
    standing = {n: _subject(n) for n in ranks if ranks[n].is_standing}
    audience = f"{origin.channel or 'terminal'}:{context.wanted_shop(command) or ''}"
    audience += ":guests" if say.hides_money else ""
    told = small_print.told_before_today(business, audience) if standing else set()
    fresh = [n for n in ranks if ranks[n] < NoteRank.BACKGROUND and standing.get(n) not in told]
    room = max(MOST_NOTES, sum(rank == NoteRank.ALWAYS for rank in ranks.values()))
    shown = sorted(fresh, key=lambda note: ranks[note])[:room]
    if subjects := [standing[note] for note in shown if note in standing]:
        small_print.mark_told(business, audience, subjects)
    reply.hidden_notes = [note for note in ranks if note not in shown]
    key = small_print.keep_details(
        business, origin.conversation, reply.hidden_notes, say.hides_money
    )
    if reply.hidden_notes:
        reply.actions.append(Action(say("common.details"), say("common.details_message", key=key)))


def _rank(note: str, reply: Reply) -> NoteRank:
    if reply.kind == "what_if" and note in reply.doubts:  # its headline points to them
        return NoteRank.ALWAYS
    unlisted = NoteRank.ALWAYS if reply.kind in _CHANGES else NoteRank.ADVICE
    rank = rank_of(note.key, unlisted) if isinstance(note, Worded) else unlisted
    return unlisted if reply.kind in _CHANGES and rank != NoteRank.BACKGROUND else rank


def _subject(note: str) -> str:
    return note.subject if isinstance(note, Worded) else note


def _note_missing_font(reply: Reply, context: Context) -> None:
    if not reply.charts:
        return
    names = [row[0] for row in reply.table.rows] if reply.table else []
    if missing := undrawable(" ".join([reply.headline, *names])):
        reply.notes.append(context.say("common.no_font", characters=missing[:6]))
