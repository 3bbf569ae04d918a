"""The gist of a conversation's last command, for a follow-up or a correction to draw on."""

import datetime as dt
from dataclasses import dataclass

from bot.language.commands import Command, Record, RecordSoFar, Set, SetOpening, WhatIf
from engine.amounts import Amount


@dataclass(frozen=True)
class Earlier:
    kind: str
    items: tuple[int, ...] = ()
    dates: tuple[dt.date, ...] = ()
    amount: Amount | None = None  # if it had just one
    is_change: bool = False

    @property
    def learned_kind(self) -> str:
        """What follows a figure so far is worded like what follows a whole day's."""
        return self.kind.replace("RecordSoFar", "Record")


def gist_of(command: Command, is_change: bool) -> Earlier:
    if isinstance(command, WhatIf):
        after = command.after
        supposed = after.changes[-1].kind if after.changes else "quantities"
        items = after.items or tuple(n for change in after.changes for n in change.items)
        items = items or tuple(bound.item for bound in getattr(after, "bounds", ()))
        return Earlier(f"WhatIf {supposed}", items, after.dates)
    kind, dates = type(command).__name__, getattr(command, "dates", ())
    items = getattr(command, "items", None) or tuple(filter(None, [getattr(command, "item", None)]))
    amount = None
    if isinstance(command, Record | RecordSoFar):
        entries = command.entries
        kind += "".join(f" {entry.field}" for entry in entries[-1:])
        items = tuple(dict.fromkeys(entry.item for entry in entries if entry.item))
        dates = dates or tuple(sorted({day for entry in entries for day in entry.dates}))
        amount = entries[0].amount if len(entries) == 1 else None
    elif isinstance(command, Set):
        kind += f" {command.field}"
        amount = command.value if isinstance(command.value, Amount) else None
    elif isinstance(command, SetOpening):
        kind += f" {command.open}"
    return Earlier(kind, tuple(n for n in items if isinstance(n, int)), dates, amount, is_change)
