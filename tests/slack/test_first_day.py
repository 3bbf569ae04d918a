"""An empty business's first contact in Slack."""

import pytest

from bot.config import Config
from bot.slack.serving import running
from tests.shop import Shop


@pytest.fixture
def new(fake, tmp_path):
    fake.api.users["UADMIN"] |= {"tz": "Europe/London", "locale": "en-GB"}
    shop = Shop(tmp_path / "new.db")
    with running(shop.assistant, Config()):
        yield shop
    shop.db.close()


def test_a_managers_profile_gives_pounds_and_the_demo_touches_nothing(fake, new):
    fake.dm("hello")
    assert "currency GBP" in str(fake.post(0).blocks)
    before = new.assistant.business().version
    fake.click(fake.post(0), "See the demo")
    tour = fake.post(1)
    assert "made up" in tour.text and "Plan for" in tour.text
    assert "actions" not in [block["type"] for block in tour.blocks]
    business = new.assistant.business()
    assert (business.items, business.shops, business.version) == ({}, [], before)
