"""A Reply as plain text, and as JSON."""

import datetime as dt
import json
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from rich.cells import cell_len

from bot.reply import Reply, Table


def table_lines(table: Table) -> list[str]:
    """Aligned for a fixed-width font, in which a Japanese character takes two cells."""
    rows = [table.header, *table.rows]
    widths = [max(cell_len(row[n]) for row in rows) for n in range(len(table.header))]

    def padded(cell: str, column: int) -> str:
        padding = " " * (widths[column] - cell_len(cell))
        return cell + padding if column < table.text_columns else padding + cell

    return ["  ".join(padded(cell, n) for n, cell in enumerate(row)).rstrip() for row in rows]


def as_text(reply: Reply) -> str:
    lines = [reply.headline]
    lines += ["  " + line for line in table_lines(reply.table)] if reply.table else []
    lines += [*reply.details, *reply.lists]
    if reply.asks:
        lines += [f"  {n}. {action.label}" for n, action in enumerate(reply.actions, 1)]
    lines += [f"* {note}" for note in reply.shown_notes]
    return "\n".join(lines)


def as_json(reply: Reply, charts: Sequence[Path] = (), files: Sequence[Path] = ()) -> str:
    fields = {
        "kind": reply.kind,
        "text": as_text(reply),
        "rows": reply.rows,
        "totals": reply.totals,
        "notes": reply.notes,
        "understood": reply.understood,
        "charts": [str(path) for path in charts],
        "files": [str(path) for path in files],
        "actions": [{"label": a.label, "message": a.message} for a in reply.actions],
    }
    line = json.dumps(_plain(fields), ensure_ascii=False)
    # These would end the line for readers that split on Unicode's line breaks.
    return line.translate({code: f"\\u{code:04x}" for code in (0x85, 0x2028, 0x2029)})


def _plain(value: Any) -> Any:
    if isinstance(value, str):
        return value
    if isinstance(value, dict):
        return {key: _plain(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(inner) for inner in value]
    if isinstance(value, dt.date):
        return value.isoformat()
    value = value.item() if hasattr(value, "item") else value  # NumPy's numbers
    if isinstance(value, float):
        if not math.isfinite(value):
            return None
        return int(value) if value.is_integer() else round(value, 6)
    return value
