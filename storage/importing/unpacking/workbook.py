"""Standard input's workbook as JSON: [[sheet name, line numbers, rows of text], …]. A hidden sheet
has null for both.

Run as a process of its own, since a damaged workbook can make the reader abort. So it imports
nothing of ours.
"""

import datetime as dt
import io
import json
import re
import sys
import zipfile
from contextlib import suppress
from typing import Any

from python_calamine import CalamineWorkbook, SheetVisibleEnum

_MOST_MEMORY = 4 << 30
_WIDEST_GAP = 10  # more empty columns than this become one
_CELL = re.compile(rb'(<(?:\w+:)?c\s[^>]*?\br=")([A-Z]+)(\d+)("[^>]*?)(/?>)')
_ROW_NUMBER = re.compile(rb'(<(?:\w+:)?row\s[^>]*?)\br="(\d+)"')
_LINES = "\ue000"  # starts a cell that we add, which lists the rows' true numbers


def as_text(value: object) -> str:
    if isinstance(value, float):
        text = f"{value:.12g}"
        return text + "0" if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text) else text  # not thousands
    if isinstance(value, dt.datetime):
        return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    return str(value)


def closed_up(data: bytes) -> bytes:
    """The reader holds a sheet as a full rectangle, out to its farthest cell. So in an xlsx sheet
    that is mostly empty, the cells are first moved together."""
    if not data.startswith(b"PK"):
        return data
    book = zipfile.ZipFile(io.BytesIO(data))
    sheets = (name for name in book.namelist() if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name))
    moved = {name: _moved(xml) for name in sheets if _is_mostly_empty(xml := book.read(name))}
    if not moved:
        return data
    with zipfile.ZipFile(output := io.BytesIO(), "w") as copy:
        for name in book.namelist():
            copy.writestr(name, moved.get(name) or book.read(name))
    return output.getvalue()


def _is_mostly_empty(xml: bytes) -> bool:
    last = _ROW_NUMBER.search(xml, max(xml.rfind(b"<row "), xml.rfind(b":row ") - 9, 0))
    far = re.search(rb' r="[A-Z]{3}', xml)
    width = 16_384 if far else 702 if re.search(rb' r="[A-Z]{2}', xml) else 26
    filled = xml.count(b"</c>") + xml.count(b":c>")
    return last is not None and int(last[2]) * width > 30 * filled + 500_000


def _moved(xml: bytes) -> bytes:
    filled = {(_number(cell[2]), int(cell[3])) for cell in _CELL.finditer(xml) if cell[5] == b">"}
    lines = sorted({line for _, line in filled})
    rows = {line: place for place, line in enumerate(lines, 2)}
    columns, before, place = {}, 0, 0
    for column in sorted({column for column, _ in filled}):
        place += column - before if column - before <= _WIDEST_GAP else 2
        columns[column], before = place, column

    def move(cell: re.Match[bytes]) -> bytes:
        if cell[5] != b">":
            return b""
        place = f"{_letters(columns[_number(cell[2])])}{rows[int(cell[3])]}"
        return cell[1] + place.encode() + cell[4] + cell[5]

    xml = _ROW_NUMBER.sub(rb"\1", _CELL.sub(move, xml))
    listed = f'<row><c r="A1" t="str"><v>{_LINES}{json.dumps(lines)}</v></c></row>'.encode()
    xml = re.sub(rb"<(?:\w+:)?dimension [^>]*/>", b"", xml)
    return re.sub(rb"<(?:\w+:)?sheetData>", lambda start: start[0] + listed, xml, count=1)


def _number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _letters(number: int) -> str:
    return _letters((number - 1) // 26) + chr(65 + (number - 1) % 26) if number else ""


def filled_rows(cells: list[list[Any]]) -> tuple[list[int], list[list[str]]]:
    """Those that hold something, with their numbers, as far across as any does."""
    numbers = list(range(1, len(cells) + 1))
    if cells and cells[0] and str(cells[0][0]).startswith(_LINES):
        numbers, cells = json.loads(cells[0][0][1:]), cells[1:]
    rows = {
        number: list(map(as_text, row))
        for number, row in zip(numbers, cells, strict=False)
        if row.count("") < len(row)
    }
    rows = {number: row for number, row in rows.items() if "".join(row).strip()}
    width = len(cells[0]) if rows else 0
    while width and not any(row[width - 1].strip() for row in rows.values()):
        width -= 1
    return list(rows), [row[:width] for row in rows.values()]


def main() -> None:
    with suppress(ImportError, ValueError, OSError):  # not every system can set the limit
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))
    book = CalamineWorkbook.from_filelike(io.BytesIO(closed_up(sys.stdin.buffer.read())))
    sheets: list[list[Any]] = []
    for sheet in book.sheets_metadata:
        if sheet.visible == SheetVisibleEnum.Visible:
            cells = book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
            sheets.append([sheet.name, *filled_rows(cells)])
        else:
            sheets.append([sheet.name, None, None])
    sys.stdout.write(json.dumps(sheets))


if __name__ == "__main__":
    main()
