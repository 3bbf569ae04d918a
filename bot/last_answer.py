"""export last: a conversation keeps its last question with a table, and asks it again."""

import re
from typing import Any

from bot.commands.context import Context
from bot.commands.handlers import HANDLERS
from bot.files import Spreadsheet
from bot.language import commands
from bot.language.report_commands import ReportCommand
from bot.reply import Reply
from storage.notes import Refusal

_READ_ONLY = (
    commands.Question,
    commands.Groups,
    commands.Log,
    commands.ShowDays,
    commands.ShowPreorders,
    commands.ShowSales,
    commands.ShowSchedules,
    commands.ShowStock,
    commands.Status,
    ReportCommand,
)
_NUMBER = re.compile(r"([-+]?)[¥$€£]?(\d[\d,]*(?:\.\d+)?)円?", re.ASCII)


def can_be_exported(command: commands.Command, reply: Reply) -> bool:
    return isinstance(command, _READ_ONLY) and not reply.failed and bool(reply.rows or reply.table)


def export_last(last: commands.Command | None, context: Context) -> Reply:
    if last is None:
        raise Refusal("reports.nothing_to_export")
    answer = HANDLERS[type(last)](last, context)
    if not can_be_exported(last, answer):
        raise Refusal("reports.nothing_to_export")
    sheets = [file for file in answer.files if isinstance(file, Spreadsheet)] or [_sheet(answer)]
    count = sum(len(sheet.rows) for sheet in sheets)
    return Reply(
        "export",
        context.say("reports.exported", count=count),
        details=[answer.headline],
        files=[*sheets],
        totals={"table": "last", "rows": count},
    )


def _sheet(answer: Reply) -> Spreadsheet:
    """For an answer with none of its own, whose table is therefore whole."""
    if table := answer.table:
        texts = table.text_columns
        rows = [[*row[:texts], *map(_as_number, row[texts:])] for row in table.rows]
        return Spreadsheet("answer.xlsx", answer.headline, table.header, rows)
    header = list(dict.fromkeys(key for row in answer.rows for key in row))
    rows = [[_as_cell(row.get(key)) for key in header] for row in answer.rows]
    return Spreadsheet("answer.xlsx", answer.headline, header, rows)


def _as_number(text: str) -> str | float:
    match = _NUMBER.fullmatch(text)
    return float(match[1] + match[2].replace(",", "")) if match else text


def _as_cell(value: Any) -> Any:
    return str(value) if isinstance(value, list | tuple | dict) else value
