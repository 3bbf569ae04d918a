"""Carries out the plain commands that a message was read as, and words the one reply."""

import secrets
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from bot.commands.context import Context
from bot.commands.details import fold_notes
from bot.commands.handlers import HANDLERS
from bot.commands.menus import bring_into_view
from bot.commands.rights import check_command
from bot.commands.start import add_next_step, offer_ways_in
from bot.conversation import Memory, Pending
from bot.failures import action_of, reply_to_failure
from bot.guests import hide_from_a_guest
from bot.language.commands import Accept, Command, Order, Plan, Question, Record, RecordSoFar, Undo
from bot.language.earlier import gist_of
from bot.language.free_text.learned import Understood
from bot.language.parser import Message
from bot.language.reading import Catalogue
from bot.language.report_commands import ExportLast, ShowToday
from bot.last_answer import can_be_exported, export_last
from bot.reply import Action, Reply
from engine.services.shop.edits import NeedsConfirmation
from engine.services.undo import latest_to_undo
from storage.notes import Note

_IS_THAT_RIGHT = Note("confirm.reading")


@dataclass(frozen=True)
class _Task:
    command: Command
    steps: list[str]
    guesses: list[Note]


def carry_out(
    understood: Understood, catalogue: Catalogue, memory: Memory, context: Context
) -> Reply:
    """Nothing is done unless all of it can be read, and is the asker's to do. It stops at the
    first command that fails, and the reply says what was done before."""
    tasks = list(_tasks(understood.steps, catalogue, memory.question))
    for task in tasks:
        check_command(task.command, context.origin.role)
    if understood.is_doubtful and not context.confirmed:
        context = replace(context, doubt=_IS_THAT_RIGHT)
    done: list[Reply] = []
    for number, task in enumerate(tasks):
        rest = [step for later in tasks[number:] for step in later.steps]
        try:
            reply = _run(task, memory, _context_for(rest, number, context))
        except NeedsConfirmation as asked:
            words = understood.words[-len(rest) :] or rest * understood.is_doubtful
            reply = _asking(asked.doubt, _pinned(rest, task, context), words, memory, context)
        except Exception as error:
            reply = reply_to_failure(error, context.say)
            memory.expect_picks(error, reply)
            if isinstance(task.command, Plan | Order):
                memory.proposal = None
        if reply.failed or task is tasks[-1]:
            break
        done.append(reply)
    _say_how_it_was_read(reply, understood, memory, context)
    _add_what_was_done(reply, done)
    if context.say.hides_money:  # before its notes are put away behind Details
        hide_from_a_guest(reply, context.say)
    fold_notes(reply, task.command, context)
    offer_ways_in(reply, task.command, context)
    return reply


def _tasks(steps: Sequence[str], catalogue: Catalogue, last: Question | None) -> Iterator[_Task]:
    """Figures for the same shop make one change, so that one undo takes them all back."""
    held: _Task | None = None
    for step in steps:
        parsed = Message(step, catalogue).parse(last)
        task = _Task(parsed.command, [step], parsed.guesses)
        if isinstance(task.command, Question):
            last = task.command
        if held and (both := _joined(held.command, task.command)):
            task = _Task(both, [*held.steps, step], held.guesses)
        elif held:
            yield held
        held = task
    if held:
        yield held


def _joined(one: Command, other: Command) -> Command | None:
    if isinstance(one, RecordSoFar) and one.shop == other.shop:
        if isinstance(other, RecordSoFar):
            return replace(one, entries=one.entries + other.entries)
        if isinstance(other, ShowToday):  # the one reply answers both
            return replace(one, also_about=other.items, of_all=not other.items)
    if not (isinstance(one, Record) and isinstance(other, Record)):
        return None
    rest = [replace(record, entries=(), dates=()) for record in (one, other)]
    if rest[0] != rest[1] or one.of_everything or not (one.entries and other.entries):
        return None
    entries = (replace(e, dates=e.dates or r.dates) for r in (one, other) for e in r.entries)
    return replace(rest[0], entries=tuple(entries))


def _context_for(rest: list[str], number: int, context: Context) -> Context:
    """A later command sees what the earlier ones stored."""
    business = context.business.reloaded() if number else context.business
    return replace(context, business=business, text=" ; ".join(rest))


def _run(task: _Task, memory: Memory, context: Context) -> Reply:
    command = task.command
    if isinstance(command, Accept):
        command = replace(command, key=command.key or memory.proposal)
    if isinstance(command, Undo):
        asked = context.confirmed or any(
            choice.label == context.say("records.yes_undo") for choice in memory.choices
        )
        command = replace(command, unsure=memory.failed and not (command.number or asked))
    if isinstance(command, ExportLast):
        reply = export_last(memory.last_answer, context)
    else:
        reply = HANDLERS[type(command)](command, context)
    reply.notes[:0] = context.say.notes(task.guesses)
    bring_into_view(reply, reply.notes, context)
    add_next_step(reply, command, context)
    if can_be_exported(command, reply):
        memory.last_answer = command
    if isinstance(command, Question):
        memory.question, memory.proposal = command, reply.proposal
    if not reply.failed:
        memory.earlier = gist_of(command, not command.only_reads)
    return reply


def _pinned(steps: list[str], task: _Task, context: Context) -> list[str]:
    """An undo is of the change that was asked about, whatever is changed meanwhile."""
    if not isinstance(task.command, Undo) or task.command.number:
        return steps
    return [f"undo {latest_to_undo(context.business, context.origin.author.who)}", *steps[1:]]


def _asking(
    doubt: Note, steps: list[str], words: list[str], memory: Memory, context: Context
) -> Reply:
    say, key, origin = context.say, secrets.token_hex(4), context.origin
    today, typed = context.business.today, context.typed
    memory.pending = Pending(key, steps, today, typed, say.language, dict(origin.values))
    yes = Action(say("confirm.yes"), say("confirm.yes_message", key=key), main=True)
    lines = ["\n".join(f"• {line}" for line in words)] if words else []
    return Reply("confirm", say.note(doubt), details=[*lines, say("confirm.how")], actions=[yes])


def _say_how_it_was_read(
    reply: Reply, understood: Understood, memory: Memory, context: Context
) -> None:
    say = context.say
    reply.understood = understood.steps
    notes = say.notes(understood.notes)
    if understood.words and reply.kind != "confirm":
        notes.insert(0, say("language.read", words=understood.words))
    reply.notes[:0] = notes
    if understood.runner_up and not reply.failed:
        action = action_of(understood.runner_up, say)
        reply.actions.append(action)
        memory.expect_pick(action, understood.runner_up.lesson)
    if understood.words and reply.kind == "recorded" and not reply.actions:
        reply.actions.append(Action(say("changes.undo"), say("changes.undo")))


def _add_what_was_done(reply: Reply, done: Sequence[Reply]) -> None:
    reply.details[:0] = ["\n".join([each.headline, *each.details]) for each in done]
    reply.notes += [note for each in done for note in each.notes]
