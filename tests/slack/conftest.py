import datetime as dt

import pytest

from bot.config import Config
from bot.slack.serving import running
from storage.tasks import due_tasks
from tests.fake_slack import FakeSlack


@pytest.fixture
def fake(monkeypatch, quick_model):
    fake = FakeSlack()
    monkeypatch.setattr("bot.slack.serving.TICK_SECONDS", 0.05)
    for name, value in fake.environment.items():
        monkeypatch.setenv(name, value)
    yield fake
    fake.close()
    assert not fake.violations


@pytest.fixture
def slack(fake, bakery):
    """The fake Slack, with the bakery's bot connected to it."""
    with running(bakery.assistant, Config()):
        yield fake


@pytest.fixture
def settle(fake, bakery):
    """Waits until every request has been seen through, with the clock moved past any back-off."""

    def is_idle():
        with bakery.db.read() as session:
            waiting = due_tasks(session, bakery.assistant.now().replace(year=2099))
        if any(task.tries for task in waiting):
            bakery.at(bakery.assistant.now().replace(tzinfo=None) + dt.timedelta(seconds=10))
        return not waiting

    return lambda: fake.wait(is_idle)
