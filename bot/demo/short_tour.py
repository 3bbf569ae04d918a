"""The `demo` message: a tour of a made-up shop in one reply, from a scratch database."""

import datetime as dt
import tempfile
from pathlib import Path

from bot.demo.tour import open_demo
from bot.files import ReadyFile
from bot.messages.voice import Voice
from bot.origin import Origin
from bot.reply import Reply
from jobs.clock import Clock


def short_tour(now: dt.datetime, language: str) -> Reply:
    """It has no buttons and none of the answers' notes, as what they suggest would be done to the
    real business."""
    say = Voice(language)
    questions = say("demo.questions").split("|")
    with tempfile.TemporaryDirectory(prefix="shikomi-demo-") as folder:
        clock = Clock(now.replace(tzinfo=None))
        assistant = open_demo(Path(folder) / "demo.db", clock, language, brief=True)
        try:
            answers = [assistant.answer(question, Origin("tour")) for question in questions]
            plan = answers[0]
            charts = [ReadyFile(each.filename, each.title, each.render()) for each in plan.charts]
        finally:
            assistant.db.close()
    first, *later = (
        say("demo.step", question=question, answer=answer.headline)
        for question, answer in zip(questions, answers, strict=True)
    )
    return Reply(
        "help",
        f"{say('demo.welcome')}\n{first}",
        plan.table,
        details=[*later, say("demo.end")],
        charts=[*charts],
    )
