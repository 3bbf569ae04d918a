"""What fits across a phone, 390 px wide. Widths are in cells: a Latin letter, or half a kanji."""

import re

from rich.cells import cell_len

from bot.reply import Table

# A message is about 320 px wide beside its avatar, a cell 7.5 px, and a column's padding 17 px.
_ACROSS, _PADDING = 42.5, 2.3
_NAME = 12  # a name that is wrapped any narrower is hard to read
FIXED_WIDTH_CELLS = 40


def wrapped_columns(table: Table) -> list[bool]:
    """As few as will do: names first, and then whichever columns gain most by it."""
    whole, narrow = _widths(table)
    names = [n < table.text_columns and whole[n] > narrow[n] for n in range(len(whole))]
    wraps = [False] * len(whole)
    for column in sorted(range(len(whole)), key=lambda n: (not names[n], narrow[n] - whole[n])):
        if _is_across([narrow[n] if wrap else whole[n] for n, wrap in enumerate(wraps)]):
            break
        wraps[column] = whole[column] > narrow[column]
    return wraps


def fits(table: Table) -> bool:
    """Whether it needs no scrolling sideways, once its names and headings are wrapped."""
    return _is_across(_widths(table)[1])


def _is_across(widths: list[int]) -> bool:
    return sum(width + _PADDING for width in widths) <= _ACROSS


def _widths(table: Table) -> tuple[list[int], list[int]]:
    """Each column's on one line, and wrapped. A figure or a range is never broken."""
    whole, narrow = [], []
    for number, (heading, *cells) in enumerate(zip(table.header, *table.rows, strict=True)):
        whole.append(max(map(cell_len, (heading, *cells))))
        if number < table.text_columns:
            narrow.append(min(whole[-1], _NAME))
        else:
            parts = (part for cell in cells for part in re.split(r" ?(?=\(.{4})", cell))
            narrow.append(max([_longest_word(heading), *map(cell_len, parts)]))
    return whole, narrow


def _longest_word(text: str) -> int:
    """Japanese may break anywhere, but is given three characters to a line."""
    words = re.findall(r"[!-,.-\u024f]+-?|[^ -\u024f]{1,3}", text)
    return max(map(cell_len, words), default=0)


def shortened(text: str, most: int) -> str:
    """Cut in the middle, since names that are alike mostly differ at the end."""
    if cell_len(text) <= most:
        return text
    tail = leading(text[::-1], (most - 2) // 2)[::-1]
    return f"{leading(text, most - 2 - cell_len(tail)).rstrip()}…{tail.lstrip()}"


def leading(text: str, most: int) -> str:
    """As much of its start as fits."""
    used = 0
    for position, character in enumerate(text):
        used += cell_len(character)
        if used > most:
            return text[:position]
    return text
