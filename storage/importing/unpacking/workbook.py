"""Standard input's workbook as JSON: [[sheet name, rows of text or null if hidden], …].

Run as a process of its own, since a damaged workbook can make the reader abort.
"""

import datetime as dt
import io
import json
import re
import sys
from contextlib import suppress

from python_calamine import CalamineWorkbook, SheetVisibleEnum

_MOST_MEMORY = 4 << 30


def as_text(value: object) -> str:
    if isinstance(value, float):
        text = f"{value:.12g}"
        return text + "0" if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text) else text  # not thousands
    if isinstance(value, dt.datetime):
        return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    return str(value)


def main() -> None:
    with suppress(ImportError, ValueError, OSError):  # not every system can set the limit
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))
    book, sheets = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read())), []
    for sheet in book.sheets_metadata:
        rows = None
        if sheet.visible == SheetVisibleEnum.Visible:
            cells = book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
            rows = [list(map(as_text, row)) for row in cells]
        sheets.append([sheet.name, rows])
    json.dump(sheets, sys.stdout)


if __name__ == "__main__":
    main()
