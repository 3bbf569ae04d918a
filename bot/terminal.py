"""Replies on a terminal, and chat from standard input."""

import itertools
import sys
import uuid
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from bot.assistant import Assistant
from bot.messages.voice import Voice
from bot.origin import Origin
from bot.plain import as_json, as_text
from bot.progress import working
from bot.reply import Attachment, Reply
from storage.notes import Refusal


@dataclass(frozen=True)
class Screen:
    json: bool = False
    folder: Path | None = None  # where charts and spreadsheets go; without one, none are made

    def __post_init__(self) -> None:
        try:
            if self.folder:
                self.folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise Refusal(
                "terminal.no_folder", path=str(self.folder), cause=error.strerror
            ) from None

    def show(self, reply: Reply) -> None:
        charts, files = self._save(reply.charts), self._save(reply.files)
        if self.json:
            print(as_json(reply, charts, files), flush=True)
            return
        say = Voice(reply.language)
        lines = [as_text(reply)]
        lines += [say("terminal.chart", path=str(path)) for path in charts]
        lines += [say("terminal.file", path=str(path)) for path in files]
        if reply.files and not self.folder:
            lines.append(say("terminal.how_to_save"))
        if reply.hidden_notes:
            lines.append(say("terminal.details"))
        print("\n".join(lines), flush=True)

    def _save(self, attachments: Sequence[Attachment]) -> list[Path]:
        if not self.folder:
            return []
        paths = []
        for attachment in attachments:
            name = Path(attachment.filename)
            numbered = (self.folder / f"{name.stem}-{n}{name.suffix}" for n in itertools.count(1))
            paths.append(next(path for path in numbered if not path.exists()).resolve())
            paths[-1].write_bytes(attachment.render())
        return paths


def chat(assistant: Assistant, screen: Screen) -> None:
    origin = Origin(conversation=f"terminal:{uuid.uuid4()}")
    for line in _lines(prompt=sys.stdin.isatty() and not screen.json):
        with working():
            reply = assistant.answer(line, origin)
        screen.show(reply)
        if not screen.json:
            print()


def _lines(prompt: bool) -> Iterator[str]:
    while True:
        try:
            line = input("> " if prompt else "").strip()
        except (EOFError, KeyboardInterrupt):
            return
        if prompt and line.lower() in ("exit", "quit", "終了"):
            return
        if line:
            yield line
