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
    assert "currency GBP" in fake.post(0).text
    before = new.assistant.business().version
    fake.click(fake.post(0), "See the demo")
    tour = fake.post(1)
    assert "made up" in tour.text and "Plan for" in tour.text
    assert tour.buttons == {}
    business = new.assistant.business()
    assert (business.items, business.shops, business.version) == ({}, [], before)


def test_the_form_gives_a_plan_and_is_one_change(fake, new):
    fake.dm("what should I bake tomorrow?")
    values = {
        "Product 1": "Scone",
        "Product 1: price": "2.80",
        "Product 1: cost to make one": "0.85",
        "Product 1: usual sales on a weekday": "40",
        "Product 1: usual sales on a Saturday or Sunday": "70",
        "Product 3": "Bun",
        "Product 3: usual sales on a weekday": "10",
    }
    fake.fill_in(fake.post(0), "Fill in a form", values)
    assert "Saved Scone, Bun" in fake.post(1).text and "set price Bun 2.80" in fake.post(1).text
    saturday = new.ok("forecast Saturday")
    assert saturday.column("mean") == pytest.approx([70, 10], rel=0.03)
    fake.dm("undo")
    fake.post(2)
    assert new.assistant.business().items == {}
