"""Every example message in the manual and in `help` works on the demo business."""

import datetime as dt
import re
import shutil
from pathlib import Path

import pytest

from bot import messages
from bot.demo.tour import open_demo
from bot.language.vocabulary import normalise
from bot.messages.voice import Voice
from jobs.clock import Clock
from tests.shop import Shop

DOCS = Path(__file__).parents[1] / "docs"
CONVERSATIONS = [
    re.findall("`(.+?)`", cell)
    for name in ("messages.md", "staff.ja.md")
    for cell in re.findall(r"^\| (`.+?`) \|", (DOCS / name).read_text(encoding="utf-8"), re.M)
]
CONVERSATIONS += [
    examples
    for topic in messages.topic("help")
    for language in ("en", "ja")
    if (examples := re.findall("^• (.+)", Voice(language)(f"help.{topic}"), re.M))
]


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    path = tmp_path_factory.mktemp("demo") / "demo.db"
    assistant = open_demo(path, Clock(dt.datetime(2027, 1, 13)))
    assistant.answer("forecast")
    assistant.db.close()
    return path


def test_the_examples_were_found():
    assert len(CONVERSATIONS) > 90


@pytest.mark.parametrize("conversation", CONVERSATIONS, ids=range(len(CONVERSATIONS)))
def test_example(demo, quick_model, tmp_path, conversation):
    shop = Shop(Path(shutil.copy(demo, tmp_path)))
    for message in conversation:
        answer = shop.ask(message)
        assert answer.kind not in ("error", "clarify"), (message, answer.text)
        if message not in ("yes", "はい"):  # the learned layer must not have overruled the grammar
            assert answer.understood == [normalise(message)]
            assert "Shall I store" not in answer.text and "記録しますか" not in answer.text
    shop.db.close()
