"""What a file gives away of its shop's language and currency."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd

from storage.importing.layouts.finding import find_records
from storage.importing.source import FileQuestion, Hints, Upload
from storage.importing.unpacking.containers import Sheet, sheets_of
from storage.notes import Refusal

_SAMPLE_BYTES, _SAMPLE_LINES = 1 << 19, 300
_PACKED = (b"PK", b"\xd0\xcf", b"\x1f\x8b")  # zip, old Excel and gzip, which cannot be cut short
# Only codes that are no word: ALL, CUP and TOP are currencies too.
_CODES = "GBP|EUR|USD|JPY|CHF|CAD|AUD|NZD|SGD|HKD|TWD|KRW|CNY|INR|THB|SEK|NOK|DKK|PLN|CZK|ZAR"
_MONEY = re.compile(rf"[£€$¥₩₹฿]|(?<=[\d(])円|(?<![A-Za-z])(?:{_CODES})(?![A-Za-z])")
_CODE_IN_HEADER = re.compile(rf"[(_]({_CODES})\)?$", re.IGNORECASE)


@dataclass(frozen=True)
class LocaleClues:
    money: str | None = None  # the commonest currency sign or code
    is_latin: bool = False  # its headers and all its items' names are in Latin script


def locale_clues(upload: Upload, hints: Hints) -> LocaleClues:
    """None from a file that holds none of our tables. No date is read, so no time zone matters."""
    try:
        sheets = sheets_of(_sample(upload), [])
    except Refusal:
        return LocaleClues()
    words: list[str] = []
    money: Counter[str] = Counter()
    for sheet in sheets:
        if found := _headers_and_names(sheet, sheets, hints):
            words += found
            for cell in sheet.grid.head(_SAMPLE_LINES).to_numpy().flat:
                text = unicodedata.normalize("NFKC", cell)
                money.update(map(str.upper, _MONEY.findall(text) or _CODE_IN_HEADER.findall(text)))
    codes = Counter({mark: count for mark, count in money.items() if len(mark) == 3})
    commonest = (codes or money).most_common(1)  # CAD in a header says what the cells' $ is
    return LocaleClues(commonest[0][0] if commonest else None, bool(words) and all_latin(words))


def all_latin(texts: Iterable[str]) -> bool:
    letters = {letter for text in texts for letter in text if letter.isalpha()}
    return all(letter < "\u0250" or "\u1e00" <= letter < "\u1f00" for letter in letters)


def _headers_and_names(sheet: Sheet, sheets: list[Sheet], hints: Hints) -> list[str]:
    try:
        records = find_records(sheet, sheets, hints)
    except FileQuestion:  # which column holds the names is not known, so all of them count
        return list(pd.unique(sheet.grid.to_numpy().ravel()))
    except Refusal:
        return []
    if "item" not in records.cells:
        return []
    names = records.cells[[name for name in ("item", "ingredient") if name in records.cells]]
    named = [name for name in pd.unique(names.to_numpy().ravel()) if any(map(str.isalpha, name))]
    return [*records.headers.values(), *named] if named else []


def _sample(upload: Upload) -> Upload:
    data = upload.data
    if len(data) <= _SAMPLE_BYTES or data.startswith(_PACKED):
        return upload
    end = data.rfind(b"\n", 0, _SAMPLE_BYTES) + 1
    if data[end : end + 1] == b"\0":  # the other half of a UTF-16 line break
        end += end % 2
    return Upload(upload.name, data[:end])
