"""A running bot with 50 made-up items: how soon it answers, under load, and over time."""

import datetime as dt
import gc
import os
import resource
import tempfile
import threading
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.report import show, timed
from benchmarks.speed import TODAY, made_up_sales
from bot.config import Config
from bot.slack.serving import running
from engine.services.refit import refit
from tests.fake_slack import FakeSlack
from tests.shop import Shop

QUESTIONS = (
    "forecast",
    "forecast item 3 next week",
    "plan Friday flour 80kg",
    "what if demand is up 20%?",
    "plan Saturday waste under 4%",
)


def open_shop(folder: Path) -> Shop:
    shop, names = Shop(folder / "chat.db", TODAY), [f"item {n}" for n in range(50)]
    shop.load(
        "\n".join(["item,price,cost,unit", "flour,,,g", *(f"{name},250,90," for name in names)])
    )
    shop.load(
        "\n".join(
            ["item,ingredient,amount", *(f"{name},flour,{40 + n}" for n, name in enumerate(names))]
        )
    )
    shop.load(made_up_sales(50).to_csv(index=False))
    return shop


def sell_a_day(shop: Shop, number: int) -> None:
    day = TODAY + dt.timedelta(days=number + 1)
    shop.at(day + dt.timedelta(days=1))
    shop.load(made_up_sales(50, 0).assign(date=day).to_csv(index=False))


def over_time(shop: Shop, scratch: Path) -> None:
    texts, charts, peaks = [], [], []
    for round_ in range(30):
        sell_a_day(shop, round_)
        refit(shop.assistant.business())
        for number in range(34):
            answer, seconds = timed(partial(shop.ok, QUESTIONS[number % len(QUESTIONS)]))
            texts.append(seconds)
            if number % 3 == 0:
                charts.append(timed(answer.reply.charts[0].render)[1])
        gc.collect()
        peaks.append(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024)
    late = [f"{1000 * np.quantile(seconds, 0.95):.0f} ms" for seconds in (texts, charts)]
    header = [
        "Text, 95th percentile",
        "Chart",
        "Peak MB after 10, 20 and 30 refits",
        "Temporary files left",
    ]
    show(
        f"{len(texts):,} questions and 30 refits",
        header,
        [[*late, ", ".join(map(str, peaks[9::10])), len(list(scratch.iterdir()))]],
    )


def under_load(shop: Shop) -> None:
    slack = FakeSlack()
    os.environ.update(slack.environment)
    with running(shop.assistant, Config()):
        shop.load(made_up_sales(50, seed=1).to_csv(index=False))
        threading.Thread(target=refit, args=[shop.assistant.business()]).start()
        asked = [slack.mention(QUESTIONS[n % 3], wait=False)["ts"] for n in range(30)]
        _, seconds = timed(lambda: slack.wait(lambda: len(slack.api.posts) >= 30, 300))
    slack.close()
    once = sum([post.thread for post in slack.api.posts].count(ts) == 1 for ts in asked)
    slowest = max(seconds for seconds, _ in slack.acks.values())
    show(
        "30 questions at once, during a refit",
        ["Slowest acknowledgement", "Answered exactly once", "Last answer"],
        [[f"{slowest:.2f} s", once, f"{seconds:.0f} s"]],
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        (scratch := Path(folder) / "scratch").mkdir()
        tempfile.tempdir = str(scratch)
        over_time(shop := open_shop(Path(folder)), scratch)
        under_load(shop)


if __name__ == "__main__":
    main()
