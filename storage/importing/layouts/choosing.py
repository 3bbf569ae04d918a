"""Takes the reading that clearly wins and says what was guessed, or else asks."""

from collections.abc import Sequence

from storage.importing.layouts import roles
from storage.importing.layouts.columns import match_columns
from storage.importing.layouts.contents import Column
from storage.importing.layouts.readings import JudgedTable, TableReading, clear_winner, readings_of
from storage.importing.layouts.tills import position_of
from storage.importing.source import NO_COLUMN, Columns, FileChoice, FileQuestion, NoTable
from storage.notes import Note, Refusal

BY_HAND = "other"  # as the table: the user will say which column is which
_MOST_OFFERED, _FAR_BEHIND = 3, 3.0


class WhichReading(FileQuestion):
    """A sheet that raises it may be none of our tables."""


def chosen_reading(table: JudgedTable, told: Columns, layout: str) -> TableReading:
    wanted = told.get("table", "sales" if table.told else None)
    if wanted == BY_HAND and (missing := [n for n in ("date", "item", "sold") if n not in told]):
        raise ask_for_column(table, missing, layout)
    wanted = "sales" if wanted == BY_HAND else wanted
    readings = [one for one in readings_of(table) if wanted in (None, one.table)]
    if winner := clear_winner(readings):
        return winner
    if readings and "table" in told and (wanted != "sales" or len(readings) == 1):
        return readings[0]
    if not readings:
        raise ask_for_column(
            table, [n for n in ("date", "item", "sold") if n not in table.named], layout
        )
    # The best of each kind of table comes before a second of any.
    readings = [one for one in readings if sum(readings[0].scores) - sum(one.scores) < _FAR_BEHIND]
    firsts = list({one.table: one for one in readings[::-1]}.values())
    offered = sorted(readings, key=lambda one: (not one.is_credible, one not in firsts))
    choices = [
        FileChoice(
            describe(one, table.columns), columns=_as_told(one, table.columns), layout=layout
        )
        for one in offered[:_MOST_OFFERED]
    ]
    choices.append(
        FileChoice(Note("files.none_of_these"), columns={"table": BY_HAND}, layout=layout)
    )
    raise WhichReading(Note("files.which_reading", headers=_shown(table.columns)), choices)


def describe(reading: TableReading, columns: Sequence[Column]) -> Note:
    names = {
        name: Note("files.one_a_line") if n is None else columns[n].header.strip() or f"#{n + 1}"
        for name, n in reading.columns.items()
    }
    facts = {"item": "", "sold": Note("files.made_less_left")} | names
    figures = [columns[n].header.strip() for n in reading.figures]
    figures = figures or [str(name) for key, name in names.items() if key not in ("date", "shop")]
    return Note(f"files.reading_{reading.table}", **facts, names=figures)


def guesses(reading: TableReading, table: JudgedTable) -> list[Note]:
    """Nothing is said of columns whose headers we know whole."""
    notes = []
    sold = reading.columns.get("sold")
    named = table.named
    if reading.table in ("weather", "events"):
        named = match_columns(reading.table, [column.header for column in table.columns])
    is_by_name = all(n is None or named.get(name) == n for name, n in reading.columns.items())
    if (reading.figures or not is_by_name) and not _is_all_items(reading, table):
        notes.append(Note("files.guessed", reading=describe(reading, table.columns)))
    if sold is not None and (column := table.columns[sold]).kind == "number":
        is_plain = table.is_named("sold", column) and "sold" not in table.told
        if not is_plain and roles.looks_like_money(column):
            notes.append(Note("files.looks_like_money", column=column.header.strip()))
    return notes


def _is_all_items(reading: TableReading, table: JudgedTable) -> bool:
    """Whether its items are across the top, with no other figures to tell them from."""
    taken = (*reading.figures, *reading.columns.values())
    others = (c for c in table.columns if c.position not in taken and not c.words.has("total"))
    return reading.table == "across" and all(column.kind != "number" for column in others)


def name_for(position: int | None, columns: Sequence[Column]) -> str:
    """As a user would give it: its header, unless that could mean another."""
    if position is None:
        return NO_COLUMN
    header = columns[position].header.strip()
    is_plain = header and position_of(header, [column.header for column in columns]) == position
    return header if is_plain else str(position + 1)


def ask_for_column(table: JudgedTable, missing: Sequence[str], layout: str) -> Refusal:
    """For the first of those that are missing."""
    taken = [n for name, n in table.named.items() if name in table.told or name not in missing]
    taken = [n for n in taken if n in (table.named.get(name) for name in ("date", "item", "sold"))]
    free = [c for c in table.columns if c.header.strip() and c.position not in taken]
    shown = _shown(table.columns)
    is_hopeless = len(free) < len(missing) and list(missing) != ["sold"]
    if not missing or not len(table.columns[0].cells) or is_hopeless:
        key = "files.missing_columns" if missing and table.named else "files.unknown_table"
        return NoTable(key, table="sales", missing=list(missing), headers=shown)
    role = missing[0]
    choices = [
        FileChoice(
            c.header.strip(), columns={role: name_for(c.position, table.columns)}, layout=layout
        )
        for c in free[:20]
    ]
    if role == "sold":
        choices.append(
            FileChoice(Note("files.each_line_one"), columns={role: NO_COLUMN}, layout=layout)
        )
    note = Note("files.which_column", what=Note(f"files.column_{role}"), name=role, headers=shown)
    return WhichReading(note, choices)


def _as_told(reading: TableReading, columns: Sequence[Column]) -> Columns:
    if reading.table not in ("sales", "totals"):
        return {"table": reading.table, "date": name_for(reading.columns["date"], columns)}
    named = {name: name_for(n, columns) for name, n in reading.columns.items()}
    return {"table": reading.table} | named


def _shown(columns: Sequence[Column]) -> list[str]:
    return [column.header.strip()[:30] for column in columns if column.header.strip()]
