import pytest

from bot.config import Config
from bot.slack.serving import running
from tests.fake_slack import FakeSlack


@pytest.fixture
def fake(monkeypatch):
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
