"""Nothing is lost or doubled, wherever the process dies or the line drops."""

import signal
import subprocess
import sys

import pytest

from bot.config import Config
from bot.origin import Origin
from bot.slack.serving import running
from storage.tasks import due_tasks

# The real `serve`, killed at the start or the end of one function.
DYING = """
import os, signal, sys, pkgutil
from bot import cli
import bot.slack.serving
owner, name, when = pkgutil.resolve_name(sys.argv[1]), sys.argv[2], sys.argv[3]
real = getattr(owner, name)
def dying(*args, **kwargs):
    if when == "after":
        real(*args, **kwargs)
    os.kill(os.getpid(), signal.SIGKILL)
setattr(owner, name, dying)
cli.app(["--now", "2027-01-13T07:00", "serve"])
"""
CLIENT = "slack_sdk:WebClient"


def die_then_restart(fake, shop, step, act=lambda: None):
    with subprocess.Popen([sys.executable, "-c", DYING, *step.split()]) as process:
        try:
            act()
            assert process.wait(60) == -signal.SIGKILL
        finally:
            process.kill()
    shop.at("2027-01-13T07:01")
    with running(shop.assistant, Config()):
        fake.wait(lambda: is_idle(shop) and fake.api.posts)


def is_idle(shop):
    with shop.db.read() as session:
        return not due_tasks(session, shop.assistant.now().replace(year=2099))


@pytest.mark.parametrize(
    "step",
    [
        "bot.slack.desk add_task after",
        "bot.assistant:Assistant answer after",
        f"{CLIENT} chat_postMessage before",
        f"{CLIENT} chat_postMessage after",
        f"{CLIENT} files_getUploadURLExternal after",
        f"{CLIENT} files_completeUploadExternal after",
    ],
)
@pytest.mark.slow
def test_a_scheduled_post(fake, bakery, step):
    bakery.assistant.answer('schedule "plan Friday" daily 07:00', Origin(channel="DUADMIN"))
    die_then_restart(fake, bakery, step)
    assert ["Plan for" in post.text for post in fake.api.posts] == [True]
    assert len(fake.api.uploads) == 1


@pytest.mark.parametrize(
    "step",
    [
        "bot.slack.desk download after",
        "engine.services.imports store_rows after",
        "bot.assistant:Assistant import_files after",
    ],
)
def test_an_import(fake, bakery, step):
    file = fake.file("s.csv", "date,item,sold\n2027-01-12,抹茶,4")
    die_then_restart(fake, bakery, step, lambda: fake.dm("", files=[file], wait=False))
    assert len(fake.api.posts) == 1
    assert sum(what.startswith("import s.csv") for what in bakery.ok("log").column("what")) == 1
    assert "抹茶,4," in bakery.export("sales")


@pytest.mark.parametrize(
    "step",
    [
        "engine.services.accept _current after",
        "bot.assistant:Assistant answer after",
        f"{CLIENT} chat_postMessage after",
    ],
)
def test_an_accepted_order(fake, bakery, step):
    order = bakery.ok("order Friday")
    die_then_restart(fake, bakery, step, lambda: fake.dm(order.actions[0]["message"], wait=False))
    assert len(fake.api.posts) == 1
    assert bakery.ok("stock").column("on_order") == order.column("quantity")


@pytest.mark.parametrize("faults", [["drop"], ["drop_before"], ["500"], ["429"] * 3])
def test_a_reply_whose_post_fails_is_made_once(slack, bakery, faults):
    slack.faults["chat.postMessage"].extend(faults)
    slack.dm("received flour 5kg")
    slack.wait(lambda: slack.api.posts and is_idle(bakery))
    assert len(slack.api.posts) == 1
    assert bakery.ok("stock").rows[0]["received"] == 5000


def test_where_history_cannot_be_read_a_post_is_not_repeated_and_a_person_is_told(slack, bakery):
    slack.mention('schedule "status" daily 07:00')
    slack.post(0)
    slack.faults["chat.postMessage"].append("drop")
    bakery.at("2027-01-13T07:00")
    assert slack.said("cannot tell whether it arrived").channel == "DUADMIN"
    assert sum(post.channel == "C1" for post in slack.api.posts) == 2


@pytest.mark.parametrize("politely", [True, False])
def test_a_dropped_socket_is_made_again(slack, politely):
    slack.wait(lambda: slack.connections)
    slack.drop_socket(politely)
    slack.dm("help")
    assert "plan Friday" in slack.post(0).text
