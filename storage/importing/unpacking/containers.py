"""A file's sheets: one for a text file, any number for a workbook or a zip."""

import io
import json
import subprocess
import sys
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

import pandas as pd

from storage.importing.source import MOST_BYTES, MOST_LINES, FileQuestion, Mark, Upload
from storage.importing.unpacking.text import decode, split_cells
from storage.notes import Note, Refusal

MOST_UNPACKED, MOST_MEMBERS = 2 * MOST_BYTES, 1200
_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
_SECONDS = 300


@dataclass(frozen=True, eq=False)
class Sheet:
    file: str
    name: str  # "" for a file's only sheet of text
    grid: pd.DataFrame  # text, indexed by line number
    decimal: Mark | None
    widths: Sequence[int] = ()  # of a text file: how many cells its first lines have


def sheets_of(upload: Upload, notes: list[Note], encoding: str | None = None) -> list[Sheet]:
    if len(upload.data) > MOST_BYTES:
        raise Refusal("files.too_large", most=MOST_BYTES >> 20)
    sheets, lines = [], 0
    for sheet in _sheets(upload, notes, encoding, inside=False):
        sheets.append(sheet)
        if (lines := lines + len(sheet.grid)) > MOST_LINES:
            raise Refusal("files.too_many_lines", most=MOST_LINES)
    if not sheets:
        raise Refusal("files.empty")
    return sheets


def _sheets(
    upload: Upload, notes: list[Note], encoding: str | None, inside: bool
) -> Iterator[Sheet]:
    data = upload.data
    if data.startswith(b"PK\x03\x04"):
        try:
            archive = zipfile.ZipFile(io.BytesIO(data))
            if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED:
                raise Refusal("files.too_large_unpacked", most=MOST_UNPACKED >> 20)
            if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
                yield from _workbook(upload, notes)
            elif inside:
                raise Refusal("files.not_text")
            else:
                yield from _members(archive, notes, encoding)
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError):
            raise Refusal("files.damaged") from None
    elif data.startswith(b"\xd0\xcf\x11\xe0"):
        yield from _workbook(upload, notes)
    elif max(data.count(b"\n"), data.count(b"\r")) > MOST_LINES:
        raise Refusal("files.too_many_lines", most=MOST_LINES)
    else:
        grid, separator, widths = split_cells(decode(data, notes, encoding))
        yield Sheet(
            upload.name, upload.name * inside, grid, None if separator == ";" else ".", widths
        )


def _members(archive: zipfile.ZipFile, notes: list[Note], encoding: str | None) -> Iterator[Sheet]:
    if len(archive.infolist()) > MOST_MEMBERS:
        raise Refusal("files.too_many_members", most=MOST_MEMBERS)
    for member in sorted(archive.infolist(), key=lambda member: member.filename):
        name = member.filename
        if not member.flag_bits & 0x800:  # Japanese Windows writes names in its own code page
            with suppress(UnicodeError):
                name = name.encode("cp437").decode("cp932")
        path = PurePosixPath(name)
        if member.is_dir() or path.name.startswith(".") or "__MACOSX" in path.parts:
            continue
        if path.suffix.lower() not in _TABLES or not member.file_size:
            notes.append(Note("files.sheet_skipped", name=path.name, cause=Note("files.not_text")))
            continue
        try:
            own = Upload(path.name, archive.read(member))
            for sheet in _sheets(own, notes, encoding, inside=True):
                yield replace(sheet, name=name) if sheet.name == path.name else sheet
        except FileQuestion:
            raise
        except Refusal as refusal:
            raise Refusal("files.in_sheet", name=path.name, cause=refusal.note) from None


def _workbook(upload: Upload, notes: list[Note]) -> Iterator[Sheet]:
    command = [sys.executable, "-P", str(Path(__file__).with_name("workbook.py"))]
    try:
        found = subprocess.run(
            command, input=upload.data, capture_output=True, timeout=_SECONDS, check=True
        )
    except subprocess.SubprocessError:
        raise Refusal("files.damaged") from None
    for name, lines, rows in json.loads(found.stdout):
        if rows is None:
            notes.append(Note("files.sheet_hidden", name=name))
        elif rows:
            yield Sheet(upload.name, name, pd.DataFrame(rows, lines, dtype=object), ".")
