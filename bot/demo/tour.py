"""`shikomi demo`: a short tour of a made-up business, then chat."""

import datetime as dt
import sys
import tempfile
from pathlib import Path

from bot.assistant import Assistant
from bot.demo.business import demo_files
from bot.messages.voice import Voice
from bot.origin import Origin
from bot.progress import working
from bot.terminal import Screen, chat
from jobs.clock import Clock
from storage.database import Database

TOUR = (
    "forecast next 7 days",
    "plan tomorrow flour 15kg",
    "what if it rains?",
    "order",
    "policy shrimp",
    'forecast new 手巻 "炙りカルビ" price 180',
    "outlook",
    "土曜はクロワッサン何個売れる？",
)


def open_demo(path: Path, clock: Clock) -> Assistant:
    assistant = Assistant(Database(path), clock)
    for reply in assistant.import_files(demo_files(assistant.business().today)):
        if reply.failed:
            raise RuntimeError(reply.headline)
    return assistant


def run_demo(now: dt.datetime | None, charts: Path | None) -> None:
    say = Voice("en")
    screen = Screen(folder=charts or Path(tempfile.mkdtemp(prefix="shikomi-demo-charts-")))
    print(say("demo.welcome"), Voice("ja")("demo.welcome"), sep="\n", end="\n\n", flush=True)
    with tempfile.TemporaryDirectory(prefix="shikomi-demo-") as folder:
        with working():
            assistant = open_demo(Path(folder) / "demo.db", Clock(now))
        try:
            for text in TOUR:
                print(f"> {text}", flush=True)
                with working():
                    reply = assistant.answer(text, Origin("tour"))
                screen.show(reply)
                print()
            print(say("demo.charts", path=str(screen.folder)))
            if sys.stdin.isatty():
                print(say("demo.your_turn"))
                chat(assistant, screen)
        finally:
            assistant.db.close()
