"""`shikomi demo`: a short tour of a made-up business, then chat."""

import datetime as dt
import os
import sys
import tempfile
from pathlib import Path

from bot.assistant import Assistant
from bot.demo.business import demo_files
from bot.demo.english import ENGLISH_SETTINGS
from bot.messages.voice import Voice
from bot.origin import Origin
from bot.progress import working
from bot.terminal import Screen, chat
from jobs.clock import Clock
from storage.database import Database
from storage.settings import save_setting

TOURS = {
    "en": (
        "forecast next 7 days",
        "plan tomorrow flour 15kg",
        "what if it rains?",
        "order",
        "policy prawns",
        'forecast new Wrap "Smoky Brisket" price 4.20',
        "outlook",
        "how many croissants will we sell on Saturday?",
    ),
    "ja": (
        "今後7日間の予測",
        "明日の計画 小麦粉15kg",
        "雨だったら？",
        "発注",
        "小エビの発注点は？",
        "手巻の新商品「炙りカルビ」を予測 価格180円",
        "新商品は定番になる？",
        "土曜はクロワッサン何個売れる？",
    ),
}


def reader_language() -> str:
    """Japanese in a Japanese locale, and English in any other."""
    names = (os.environ.get(name) for name in ("LC_ALL", "LC_MESSAGES", "LANG"))
    return "ja" if next(filter(None, names), "").lower().startswith("ja") else "en"


def open_demo(path: Path, clock: Clock, language: str = "ja", brief: bool = False) -> Assistant:
    assistant = Assistant(Database(path), clock)
    if language == "en":
        with assistant.db.write() as session:
            for name, value in ENGLISH_SETTINGS.items():
                save_setting(session, name, value)
    for reply in assistant.import_files(demo_files(assistant.business().today, language, brief)):
        if reply.failed:
            raise RuntimeError(reply.headline)
    return assistant


def run_demo(now: dt.datetime | None, charts: Path | None, language: str) -> None:
    say = Voice(language)
    screen = Screen(folder=charts or Path(tempfile.mkdtemp(prefix="shikomi-demo-charts-")))
    print(say("demo.welcome"), say("demo.other_language"), sep="\n", end="\n\n", flush=True)
    with tempfile.TemporaryDirectory(prefix="shikomi-demo-") as folder:
        with working():
            assistant = open_demo(Path(folder) / "demo.db", Clock(now), language)
        try:
            for text in TOURS[language]:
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
