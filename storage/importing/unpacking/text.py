"""The bytes of a delimited text file become a grid of cells."""

import codecs
import csv
import io
import re
from collections import Counter

import pandas as pd

from storage.importing.unpacking.encodings import CODE_PAGES, likeliest_code_page
from storage.notes import Note, Refusal

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 200_000
MOST_COLUMNS = 5_000


def decode(data: bytes, notes: list[Note], told: str | None = None) -> str:
    """`told` is the code page to use if the text is not Unicode."""
    if data.startswith((b"%PDF", b"\x89PNG", b"\xff\xd8\xff")):
        raise Refusal("files.not_text")
    encoding = _declared_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding or (not told and _mostly_utf8(data)):
            raise Refusal("files.damaged_text", line=data[: error.start].count(b"\n") + 1) from None
        encoding = told or likeliest_code_page(data)
        text = data.decode(encoding, errors="replace")
        notes.append(Note("files.encoding", encoding=CODE_PAGES[encoding].name))
    if "\0" in text or re.search("[\x01-\x08\x0e-\x19]", text[:_SAMPLE]):
        raise Refusal("files.not_text")
    if "\ufffd" in text:
        raise Refusal("files.damaged_text", line=text[: text.index("\ufffd")].count("\n") + 1)
    return text.lstrip("\ufeff").rstrip("\x1a")


def _declared_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 with no mark: separators and digits leave zero bytes, all on one side.
    even, odd = data[:4000:2].count(0), data[1:4000:2].count(0)
    if max(even, odd) > max(4 * min(even, odd), len(data[:4000]) // 16):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _mostly_utf8(data: bytes) -> bool:
    """True of UTF-8 with a few damaged bytes, which must not pass for another encoding."""
    text = data[: 20 * _SAMPLE].decode("utf-8", errors="replace")
    return len(re.findall("[^\x00-\x7f\ufffd]", text)) > 2 * text.count("\ufffd")


def split_cells(text: str) -> tuple[pd.DataFrame, str, list[int]]:
    """The cells as text, indexed by line number; the separator; and the first lines' widths."""
    first_line = 1
    if text.lstrip().startswith("```"):  # pasted as a code block
        text = re.sub(r"\A\s*```(?:[a-z]*(?=\r?\n))?|```\s*\Z", "", text)
    if declared := re.match(r'"?sep=(.)"?[,;\t]*\r?\n', text):
        separator, text, first_line = declared[1], text[declared.end() :], 2
    else:
        separator = max(",\t;|", key=lambda separator: _regularity(text, separator))
    widths = list(map(len, _sample_rows(text, separator)))
    width = max(widths, default=0)
    if not text.strip() or not width:
        raise Refusal("files.empty")
    cells = _grid(text, separator, width, first_line)
    cells.index += first_line
    return cells, separator, widths


def _grid(text: str, separator: str, width: int, first_line: int) -> pd.DataFrame:
    if width > MOST_COLUMNS:
        raise Refusal("files.too_wide", most=MOST_COLUMNS)
    try:
        return pd.read_csv(
            io.BytesIO(text.encode()),
            sep=separator,
            header=None,
            names=range(width),
            index_col=False,
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except pd.errors.ParserError as error:
        if longer := re.search(r"fields in line (\d+), saw (\d+)", str(error)):
            if int(longer[2]) > 2 * width + 2:  # every line would take the room of this one
                raise Refusal("files.extra_cells", line=int(longer[1]) + first_line - 1) from None
            return _grid(text, separator, int(longer[2]), first_line)
        quote = re.search(r"starting at row (\d+)", str(error))
        raise Refusal("files.open_quote", line=int(quote[1]) + first_line if quote else 1) from None


def _sample_rows(text: str, separator: str) -> list[list[str]]:
    lines = io.StringIO(text[:_SAMPLE], newline=None).readlines()[:500]
    try:
        return list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return [line.split(separator) for line in lines]


def _regularity(text: str, separator: str) -> tuple[int, int]:
    """How many lines this separator cuts into the same number of cells, and that number."""
    widths = Counter(len(row) for row in _sample_rows(text, separator) if len(row) > 1)
    return max(((lines, width) for width, lines in widths.items()), default=(0, 0))
