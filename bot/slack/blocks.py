"""A Reply as Block Kit.

Only plain_text, raw_text and rich_text are used, never mrkdwn, so a name such as <!channel> or
*a* cannot turn into a mention or formatting.
"""

from collections.abc import Sequence
from typing import Any

from rich.cells import cell_len

from bot.messages.voice import Voice
from bot.phone import FIXED_WIDTH_CELLS, shortened, wrapped_columns
from bot.plain import table_lines
from bot.reply import Action, Reply, Table
from bot.slack.markup import escape

Block = dict[str, Any]

SAY = "say"  # the start of the action_id of every button that stands for a message
OPEN = "open"  # and of one that opens a form
_TEXT, _CELL, _LABEL, _VALUE = 3000, 80, 75, 2000
_MOST_PARAGRAPHS, _MOST_LISTS, _MOST_NOTES, _MOST_BUTTONS = 20, 6, 10, 25
_BLANK = "-"  # Slack refuses an empty cell


def cut(text: str, most: int) -> str:
    return (text if len(text) <= most else text[: most - 1] + "…").strip() or "-"


def plain(text: str, most: int = _TEXT) -> Block:
    return {"type": "plain_text", "text": cut(text, most), "emoji": False}


def section(text: str) -> Block:
    return {"type": "section", "text": plain(text)}


def message(reply: Reply, tables: bool = True) -> dict[str, Any]:
    """The arguments of chat.postMessage. `text` is what a notification shows."""
    return {
        "text": escape(cut(reply.headline, 700)),
        "mrkdwn": False,
        "blocks": blocks(reply, tables),
    }


def blocks(reply: Reply, tables: bool = True) -> list[Block]:
    """Without `tables`, a table is drawn in fixed-width text, which Slack shows anywhere."""
    say = Voice(reply.language)
    headline, _, more = reply.headline.partition("\n")
    result = [_rich("rich_text_section", headline, bold=not reply.failed)]
    if more:
        result.append(section(more))
    if reply.table and reply.table.rows:
        result += [_table(reply.table)] if tables else _drawn(reply.table, say)
    result += map(section, _paragraphs(reply.details, _MOST_PARAGRAPHS, say))
    if reply.actions:
        result.append(_buttons(reply.actions))
    result += map(section, _paragraphs(reply.lists, _MOST_LISTS, say))
    notes = _paragraphs(reply.shown_notes, _MOST_NOTES, say)
    return result + [{"type": "context", "elements": [plain(note)]} for note in notes]


def _paragraphs(texts: Sequence[str], most: int, say: Voice) -> list[str]:
    """At most `most` that each fit a block. Long ones are split and many are joined; if some of
    it still has no room, the last says so."""
    parts = [part for text in texts for part in _split(text)]
    if len(parts) > most:
        parts = _split("\n".join(parts))
    if len(parts) > most:
        left_out = sum(len(part.splitlines()) for part in parts[most - 1 :])
        parts[most - 1 :] = [say("common.more_lines", count=left_out)]
    return parts


def _split(text: str) -> list[str]:
    parts = []
    while len(text) > _TEXT:
        ends = (text.rfind(mark, 0, _TEXT) + 1 for mark in "\n、 ")
        end = next(filter(None, ends), _TEXT)
        parts.append(text[:end].rstrip())
        text = text[end:]
    return [part for part in (*parts, text) if part.strip()]


def _rich(kind: str, text: str, bold: bool = False) -> Block:
    element = {"type": "text", "text": cut(text, _TEXT)} | (
        {"style": {"bold": True}} if bold else {}
    )
    return {"type": "rich_text", "elements": [{"type": kind, "elements": [element]}]}


def _table(table: Table) -> Block:
    wraps = wrapped_columns(table)
    return {
        "type": "table",
        "column_settings": [
            {"align": "left" if n < table.text_columns else "right", "is_wrapped": wraps[n]}
            for n in range(len(table.header))
        ],
        "rows": [
            [{"type": "raw_text", "text": shortened(cell, _CELL).strip() or _BLANK} for cell in row]
            for row in (table.header, *table.rows)
        ],
    }


def _drawn(table: Table, say: Voice) -> list[Block]:
    """A name for which there is no room beside its figures has a line to itself, above them."""
    rows = [[shortened(cell, _CELL) for cell in row] for row in (table.header, *table.rows)]
    _, *others = (max(map(cell_len, column)) for column in zip(*rows, strict=True))
    room, drawn = FIXED_WIDTH_CELLS - sum(width + 2 for width in others), []
    above: dict[int, str] = {}
    for number, (name, *figures) in enumerate(rows):
        if cell_len(name) > room:
            above[number] = name + "\n"
        drawn.append(["" if number in above else name, *figures])
    lines = table_lines(Table(drawn[0], drawn[1:], table.text_columns))
    text = "\n".join(above.get(number, "") + line for number, line in enumerate(lines))
    return [_rich("rich_text_preformatted", part) for part in _paragraphs([text], _MOST_LISTS, say)]


def _buttons(actions: Sequence[Action]) -> Block:
    return {
        "type": "actions",
        "elements": [
            {
                "type": "button",
                "action_id": f"{OPEN if action.opens_form else SAY}:{number}",
                "text": plain(action.label, _LABEL),
                "value": cut(action.message, _VALUE),
            }
            | ({"style": "primary"} if action.main else {})
            for number, action in enumerate(actions[:_MOST_BUTTONS])
        ],
    }
