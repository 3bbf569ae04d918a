"""Drives the product as a user does, with made-up sales."""

import datetime as dt
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
from sqlmodel import SQLModel

from bot.assistant import Assistant
from bot.origin import Origin
from bot.plain import as_json
from jobs.clock import Clock
from storage import sql
from storage.database import Database
from storage.exporting import export_csv
from storage.importing.source import Upload

CASES = Path(__file__).parent / "cases"
TODAY = dt.date(2027, 1, 13)
SHIKOMI = str(Path(sys.executable).with_name("shikomi"))


class Answer:
    """A reply, as its JSON shows it."""

    def __init__(self, reply):
        self.reply = reply
        vars(self).update(json.loads(as_json(reply)))

    def column(self, name):
        return [row[name] for row in self.rows]

    def of(self, item):
        return next(row for row in self.rows if row["item"] == item)


class Shop:
    def __init__(self, path, now="2027-01-13"):
        self.db = Database(path)
        self.assistant = Assistant(self.db, Clock())
        self.at(now)

    def at(self, now):
        self.assistant.clock.restart(dt.datetime.fromisoformat(str(now)))

    def ask(self, text, conversation="test"):
        return Answer(self.assistant.answer(text, Origin(conversation)))

    def ok(self, text):
        answer = self.ask(text)
        assert answer.kind not in ("error", "clarify", "confirm"), answer.text
        return answer

    def upload(self, content, name="file.csv", **hints):
        data = content if isinstance(content, bytes) else content.encode()
        (reply,) = self.assistant.import_files([Upload(name, data)], **hints)
        return Answer(reply)

    def load(self, content, name="file.csv", **hints):
        answer = self.upload(content, name, **hints)
        assert answer.kind == "imported", answer.text
        return answer

    def load_case(self, name):
        for table in ("items", "recipes", "forecast"):
            if (path := CASES / name / f"{table}.csv").exists():
                self.load(path.read_bytes())

    def sell(self, series, last=TODAY - dt.timedelta(days=1), **hints):
        """`series` maps an item to its daily sales up to `last`. None leaves the line out."""
        lines = [
            f'{last - dt.timedelta(days=len(sales) - 1 - n)},"{item}",{sold}'
            for item, sales in series.items()
            for n, sold in enumerate(sales)
            if sold is not None
        ]
        return self.load("\n".join(["date,item,sold", *lines]), **hints)

    def all_that_is_stored(self):
        if isinstance(path := self.db.address, Path):
            return b"".join(file.read_bytes() for file in path.parent.glob(f"{path.name}*"))
        with self.db.read() as session:
            tables = SQLModel.metadata.tables
            return str([sql.run(session, f'SELECT * FROM "{name}"') for name in tables]).encode()

    def export(self, table):
        with self.db.read() as session:
            return export_csv(session, table)[0].decode("utf-8-sig")


def noisy(mean, days, seed=0):
    return np.random.default_rng(seed).poisson(mean, days).tolist()


def days_before(count, today=TODAY):
    return [today - dt.timedelta(days=count - n) for n in range(count)]


def run(*arguments, stdin=""):
    command = [SHIKOMI, *map(str, arguments)]
    return subprocess.run(command, input=stdin, capture_output=True, encoding="utf-8", timeout=300)
