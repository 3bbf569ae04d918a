"""A table that fits a phone, with the whole attached if it had to be cut."""

from collections.abc import Sequence
from typing import Any

from bot.files import Spreadsheet
from bot.messages.voice import Voice
from bot.reply import PHONE_ROWS, Reply, Table


def add_table(
    reply: Reply,
    say: Voice,
    filename: str,
    table: Table,
    values: Sequence[Sequence[Any]] | None = None,
) -> None:
    """`values` are the same cells as numbers and dates, for the spreadsheet."""
    count = len(table.rows)
    if count:
        reply.table = Table(table.header, table.rows[:PHONE_ROWS], table.text_columns)
    if count > PHONE_ROWS:
        reply.details.append(say("reports.first_rows", shown=PHONE_ROWS, count=count))
        reply.files.append(
            Spreadsheet(filename, reply.headline, table.header, values or table.rows)
        )


def money_cell(value: float | None, say: Voice) -> str:
    return "-" if value is None else say.money(value)
