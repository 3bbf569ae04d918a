"""The question about a file, with each way of reading it; and the sheet of its bad lines."""

import hashlib
import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from bot.commands.context import Context
from bot.files import Spreadsheet
from bot.messages.voice import Voice, exact
from bot.reply import Action, Reply
from engine.services.imports import Doubts, Way
from storage.importing.source import BadLine, Hints, Upload
from storage.notes import Refusal

_MOST_WAITING, _BAD_LINES_SHOWN = 8, 3
_FLAGS = {"date_order": "--dates", "skip_bad_lines": "--skip-bad-lines", "strays": "--stray-dates"}
_SPELLED = {".": "point", ",": "comma"}


@dataclass(frozen=True)
class Waiting:
    upload: Upload
    ways: Sequence[Hints]


# Files that wait for an answer. They stay in memory, as they may hold customers' names.
_waiting: dict[str, Waiting] = {}


def keep_waiting(upload: Upload, ways: Sequence[Hints]) -> str:
    """Gives the key that an answer names it by."""
    answers = repr(
        [(way.columns, way.remembered, way.shop, way.date_order, way.decimal) for way in ways]
    )
    rest = repr([(way.day, way.encoding, way.strays, way.skip_bad_lines) for way in ways])
    key = hashlib.sha256(upload.data + f"{upload.name}{answers}{rest}".encode()).hexdigest()[:8]
    _waiting[key] = Waiting(upload, ways)
    for old in list(_waiting)[:-_MOST_WAITING]:
        _waiting.pop(old, None)
    return key


def waiting_file(key: str, number: str) -> tuple[Upload, Hints]:
    found = _waiting.get(key)
    if not (found and number.isdecimal() and 0 < int(number) <= len(found.ways)):
        raise Refusal("files.forgotten")
    return found.upload, found.ways[int(number) - 1]


def forget_waiting(key: str) -> None:
    _waiting.pop(key, None)


def question_reply(upload: Upload, hints: Hints, doubts: Doubts, context: Context) -> Reply:
    say, can_answer = context.say, bool(context.origin.conversation)
    cause = " ".join(say.notes(doubts.questions))
    reply = Reply("clarify", say("files.refused", file=upload.name, cause=cause))
    add_bad_lines(reply, doubts.bad_lines, say, first_shown=1)
    key = keep_waiting(upload, [way.hints for way in doubts.ways]) if can_answer else ""
    for number, way in enumerate(doubts.ways, 1):
        labels = [c.label if isinstance(c.label, str) else say.note(c.label) for c in way.choices]
        label, flags = say("files.and").join(labels), _flags(way, hints)
        lines = [f"{number}. {label}", *(f"    {_row(row, say)}" for row in way.preview)]
        if can_answer:
            short = label if len(label) <= 40 else say("files.way", number=number)
            message = say("files.answer", key=key, hint="way", value=str(number))
            reply.actions.append(Action(short, message))
        else:
            lines.append("    " + say("files.with_flags", flags=flags))
        if way.preview or not can_answer:
            reply.details.append("\n".join(lines))
        reply.rows += [{"choice": number, "flags": flags, **row} for row in way.preview]
    return reply


def add_bad_lines(reply: Reply, lines: Sequence[BadLine], say: Voice, first_shown: int = 0) -> None:
    if not lines:
        return
    shown = [
        say("files.in_sheet", name=line.sheet, cause=line.problem)
        if line.sheet
        else say.note(line.problem)
        for line in lines[first_shown:_BAD_LINES_SHOWN]
    ]
    reply.details += ["\n".join(f"• {text}" for text in shown)] if shown else []
    headers = list(dict.fromkeys(header for line in lines for header in line.cells))
    rows = [
        [
            f"{line.sheet}: {line.line}" if line.sheet else line.line,
            say.note(line.problem),
            *(line.cells.get(header, "") for header in headers),
        ]
        for line in lines
    ]
    header = [say("files.line"), say("files.why_skipped"), *headers]
    reply.files.append(
        Spreadsheet("skipped-lines.xlsx", say("files.bad_lines_title"), header, rows)
    )


def _row(row: dict[str, Any], say: Voice) -> str:
    return " | ".join(
        f"{say(f'files.shown_{name}')} {exact(value)}" if isinstance(value, float) else str(value)
        for name, value in row.items()
    )


def _flags(way: Way, hints: Hints) -> str:
    """What to add to the command line, for this way."""
    words: list[str] = []
    columns = dict(hints.columns)
    for choice in way.choices:
        columns |= choice.columns
        for name, value in choice.hints.items():
            words.append(_FLAGS.get(name, f"--{name}"))
            if value is not True:
                words.append(_SPELLED[value] if name == "decimal" else str(value))
    if table := columns.pop("table", None):
        words += ["--as", table]
    for pair in columns.items():
        words += ["--column", "=".join(pair)]
    return shlex.join(words)
