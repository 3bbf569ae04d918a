"""How many bad lines a file may have and still be stored unasked."""

from storage.importing.source import BadLine, FileChoice, FileQuestion, Hints, Report
from storage.notes import Note

_A_FEW, _OF_A_SHORT_FILE, _OF_ANY_FILE = 5, 0.1, 0.02


class ManyBadLines(FileQuestion):
    def __init__(self, lines: list[BadLine], read: int) -> None:
        note = Note("files.many_bad", count=len(lines), read=read, first=lines[0].problem)
        super().__init__(
            note, [FileChoice(Note("files.skip_them", count=len(lines)), {"skip_bad_lines": True})]
        )
        self.lines = lines


def are_few(bad: int, read: int) -> bool:
    return bad <= _OF_ANY_FILE * read or bad <= min(_A_FEW, _OF_A_SHORT_FILE * read)


def check_bad_lines(report: Report, hints: Hints) -> None:
    if not (hints.skip_bad_lines or are_few(len(report.bad_lines), report.read)):
        raise ManyBadLines(report.bad_lines, report.read)
