"""Free text, judged by its effect: right if it does what a plain command in its label does.

Each message and each meaning runs on its own copy of the shop, through the assistant. A request to
confirm is answered yes. Give folders to judge others than benchmarks/staff, and --list to see the
messages that were not right.
"""

import csv
import datetime as dt
import re
import shutil
import sqlite3
import sys
import tempfile
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from benchmarks.report import show
from bot.assistant import Assistant
from bot.origin import Origin
from bot.reply import Reply
from jobs.clock import Clock
from storage.database import Database
from storage.dialects.base import NOT_FACTS
from storage.importing.source import Upload

NOW = dt.datetime(2027, 1, 13, 10)
VERDICTS = ("right", "right once confirmed", "asked", "wrong answer", "wrong change")
_WORDS = {
    "event": "name",
    "preorder": "customers",
    "standing_order": "customer",
    "schedule": "text",
}
_NUMBER = re.compile(r"\d(?:[\d,.]*\d)?")


@dataclass(frozen=True)
class Effect:
    reply: Reply
    stored: frozenset[str]
    was_asked_first: bool


def prepare(folder: Path, path: Path) -> None:
    assistant = Assistant(Database(path), Clock(NOW))
    for name in ("items", "recipes", "sales", "weather"):
        if (file := folder / f"{name}.csv").exists():
            assistant.import_files([Upload(file.name, file.read_bytes())])
    for message in [*(folder / "setup.txt").read_text(encoding="utf-8").splitlines(), "forecast"]:
        assistant.answer(message)
    assistant.db.close()


def _stored(path: Path) -> frozenset[str]:
    """Every fact, without ids and without words such as an event's name."""
    facts = set()
    with closing(sqlite3.connect(path)) as db:
        tables = {
            name for (name,) in db.execute("SELECT name FROM sqlite_master WHERE type = 'table'")
        }
        for table in tables - NOT_FACTS - {"sqlite_sequence"}:
            columns = [row[1] for row in db.execute(f'PRAGMA table_info("{table}")')]
            kept = ", ".join(f'"{c}"' for c in columns if c not in ("id", _WORDS.get(table)))
            own = "WHERE key NOT GLOB '_*'" if table == "setting" else ""
            for row in db.execute(f'SELECT {kept} FROM "{table}" {own}'):
                facts.add(f"{table} {[round(v, 4) if isinstance(v, float) else v for v in row]}")
    return frozenset(facts)


def effect(shop: Path, messages: Sequence[str]) -> Effect:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(shutil.copy(shop, folder))
        assistant, origin, reply = (
            Assistant(Database(path), Clock(NOW)),
            Origin("staff"),
            Reply("", ""),
        )
        for message in messages:
            reply = assistant.answer(message, origin)
        if was_asked_first := reply.kind == "confirm":
            reply = assistant.answer("yes", origin)
        assistant.db.close()
        return Effect(reply, _stored(path), was_asked_first)


def _is_same(got: Effect, meant: Effect) -> bool:
    ours, theirs = got.reply, meant.reply
    if theirs.failed or got.stored != meant.stored:
        return False
    if theirs.kind in ("recorded", "schedule"):
        return not ours.failed
    if ours.kind != theirs.kind and {ours.kind, theirs.kind} != {"plan", "what_if"}:
        return False
    if theirs.kind == "status" and not theirs.rows:
        numbers = [set(_NUMBER.findall(reply.headline)) for reply in (ours, theirs)]
        return not ours.rows and numbers[1] <= numbers[0]
    return sorted(map(str, ours.rows)) == sorted(map(str, theirs.rows))


def judge(shop: Path, case: dict[str, str]) -> tuple[str, str]:
    before = case["before"].split(" ; ") if case["before"] else []
    got = effect(shop, [*before, case["message"]])
    is_unchanged = got.stored == effect(shop, before).stored
    only_asked = got.was_asked_first or (
        is_unchanged and (got.reply.failed or got.reply.kind == "help")
    )
    said = f"{' ; '.join(got.reply.understood)} → {got.reply.headline[:60]}"
    for meaning in case["means"].split(" | "):
        if meaning == "none":
            if only_asked:
                return "right", said
        elif _is_same(got, effect(shop, [*before, *meaning.split(" ; ")])):
            return VERDICTS[got.was_asked_first], said
    return "asked" if only_asked else "wrong answer" if is_unchanged else "wrong change", said


def main() -> None:
    given = [Path(word) for word in sys.argv[1:] if (Path(word) / "messages.tsv").exists()]
    rows = []
    for folder in given or sorted(Path(__file__).with_name("staff").glob("*/")):
        with (folder / "messages.tsv").open(encoding="utf-8") as file:
            cases = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
        with tempfile.TemporaryDirectory() as work, ProcessPoolExecutor() as pool:
            pool.submit(prepare, folder, shop := Path(work) / "shop.db").result()
            verdicts = list(pool.map(partial(judge, shop), cases, chunksize=5))
        counts = {"English": Counter[str](), "Japanese": Counter[str]()}
        for case, (verdict, said) in zip(cases, verdicts, strict=True):
            is_japanese = re.search("[ぁ-ん\u30a1-\u9fff]", case["message"])
            counts["Japanese" if is_japanese else "English"][verdict] += 1
            if "--list" in sys.argv and not verdict.startswith("right"):
                print(verdict, case["before"], case["message"], case["means"][:150], said, sep="\t")
        for language, own in counts.items():
            share = (own[VERDICTS[0]] + own[VERDICTS[1]]) / max(own.total(), 1)
            rows.append(
                [f"{folder.name}, {language}", *(str(own[v]) for v in VERDICTS), f"{share:.1%}"]
            )
    show("Free text", ["Messages", *map(str.capitalize, VERDICTS), "Right in all"], rows)


if __name__ == "__main__":
    main()
