"""Takes out of a reply what a guest may not see.

A guest's `Voice` writes a mark in place of any sum of money, so wording that is added later is
covered too.
"""

from collections.abc import Sequence
from dataclasses import replace

from bot.messages.voice import HIDDEN, Voice, Worded
from bot.reply import Reply

_POINT_TO_A_SHEET = (
    "common.top_rows",
    "reports.first_rows",
    "plan.more_deliveries",
    "plan.days_in_sheet",
    "plan.by_shop_in_sheet",
    "plan.by_run_in_sheet",
)
_MONEY_KEYS = {"revenue", "profit", "cost", "spend", "lost_margin", "budget", "splits", "before"}


def hide_from_a_guest(reply: Reply, say: Voice) -> None:
    """Money, and spreadsheets."""
    reply.headline = next(iter(_without_money([reply.headline])), say("rights.money_hidden"))
    was_cut = any(map(_points_to_a_sheet, reply.details))
    reply.details = [text for text in _without_money(reply.details) if not _points_to_a_sheet(text)]
    if was_cut:
        reply.details.insert(0, say("rights.cut_short"))
    reply.notes, reply.lists = _without_money(reply.notes), _without_money(reply.lists)
    reply.actions = [one for one in reply.actions if HIDDEN not in one.label + one.message]
    reply.files = []
    if reply.table:
        rows = [[cell.replace(HIDDEN, "") for cell in row] for row in reply.table.rows]
        reply.table = replace(reply.table, rows=rows)
    for figures in (reply.totals, *reply.rows):
        for key in _MONEY_KEYS & figures.keys():
            del figures[key]


def _without_money(texts: Sequence[str]) -> list[str]:
    kept = (
        "\n".join(line for line in text.split("\n") if HIDDEN not in line)
        if HIDDEN in text
        else text
        for text in texts
    )
    return [text for text in kept if text]


def _points_to_a_sheet(text: str) -> bool:
    return isinstance(text, Worded) and text.key in _POINT_TO_A_SHEET
