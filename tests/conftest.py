import os

import pytest
from hypothesis import HealthCheck, settings

from tests.shop import Shop

settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")
os.environ.setdefault("OMP_NUM_THREADS", "1")  # the tests already run on every core


@pytest.fixture(autouse=True)
def isolated(monkeypatch, tmp_path):
    """No proxy, token or .env of the machine's reaches a test."""
    for name in list(os.environ):
        if name.startswith(("SLACK_", "SHIKOMI_", "SQUARE_", "SMAREGI_")) or name.lower().endswith(
            "_proxy"
        ):
            monkeypatch.delenv(name)
    monkeypatch.setenv("SHIKOMI_DB", str(tmp_path / "shop.db"))
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def quick_model(monkeypatch):
    """For tests of what is said, and not of the figures: the model learns from few examples."""
    monkeypatch.setattr("engine.forecast.pooled.model._EXAMPLES", 1500)


@pytest.fixture
def shop(tmp_path):
    """An empty business that speaks English, on Wednesday 2027-01-13."""
    shop = Shop(tmp_path / "shop.db")
    shop.ok("set language en")
    yield shop
    shop.db.close()


@pytest.fixture
def bakery(shop):
    """The bakery paper's ten breads, with its forecast for Friday."""
    shop.load_case("bakery")
    return shop
