"""A Reply as Block Kit.

Only plain_text, raw_text and rich_text are used, never mrkdwn, so a name such as <!channel> or
*a* cannot turn into a mention or formatting.
"""

from collections.abc import Sequence
from typing import Any

from rich.cells import cell_len

from bot.plain import table_lines
from bot.reply import Action, Reply, Table
from bot.slack.markup import escape

Block = dict[str, Any]

SAY = "say"  # the start of the action_id of every button that stands for a message
OPEN = "open"  # and of one that opens a form
_TEXT, _NOTE, _CELL, _LABEL, _VALUE = 3000, 1500, 80, 75, 2000
_MOST_PARAGRAPHS, _MOST_NOTES, _MOST_BUTTONS = 20, 20, 25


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
    headline, _, more = reply.headline.partition("\n")
    result = [
        _rich("rich_text_section", headline, bold=not reply.failed),
        *[section(more)] * bool(more),
    ]
    if reply.table and reply.table.rows:
        result.append(_table(reply.table) if tables else _drawn(reply.table))
    result += [section(paragraph) for paragraph in reply.details[:_MOST_PARAGRAPHS]]
    notes = [*reply.notes[: _MOST_NOTES - 1], " ".join(reply.notes[_MOST_NOTES - 1 :])]
    result += [{"type": "context", "elements": [plain(note, _NOTE)]} for note in notes if note]
    return result + ([_buttons(reply.actions)] if reply.actions else [])


def _rich(kind: str, text: str, bold: bool = False) -> Block:
    element = {"type": "text", "text": cut(text, _TEXT)} | (
        {"style": {"bold": True}} if bold else {}
    )
    return {"type": "rich_text", "elements": [{"type": kind, "elements": [element]}]}


def _table(table: Table) -> Block:
    # On a phone, a short name broken in two reads worse than a table that scrolls a little.
    long = [max(cell_len(row[n]) for row in table.rows) > 16 for n in range(table.text_columns)]
    return {
        "type": "table",
        "column_settings": [
            {"align": "left", "is_wrapped": long[n]}
            if n < table.text_columns
            else {"align": "right"}
            for n in range(len(table.header))
        ],
        "rows": [
            [{"type": "raw_text", "text": cut(cell, _CELL)} for cell in row]
            for row in (table.header, *table.rows)
        ],
    }


def _drawn(table: Table) -> Block:
    rows = [[cut(cell, 30) for cell in row] for row in table.rows]
    lines = table_lines(Table(table.header, rows, table.text_columns))
    return _rich("rich_text_preformatted", "\n".join(lines))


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
