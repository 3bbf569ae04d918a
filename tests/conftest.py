import gc
import os
import shutil
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from sqlmodel import create_engine

from tests.postgres import PostgresServer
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
gc.set_threshold(50_000, 20, 20)  # each full collection walks every library that is loaded


def pytest_addoption(parser):
    parser.addoption("--postgres", action="store_true", help="only tests that can, on PostgreSQL")


def pytest_generate_tests(metafunc):
    if "database" in metafunc.fixturenames:
        marks = {mark.name for mark in metafunc.definition.iter_markers()}
        if metafunc.config.option.postgres and "sqlite_only" not in marks:
            metafunc.parametrize("database", ["postgres"], indirect=True)
        elif "both_databases" in marks and "sqlite_only" not in marks:
            metafunc.parametrize("database", ["sqlite", "postgres"], indirect=True)


def pytest_collection_modifyitems(config, items):
    if config.option.postgres:
        items[:] = [item for item in items if "postgres" in item.name]


@pytest.fixture(autouse=True, scope="session")
def statements_are_compiled_once():
    """SQLAlchemy compiles each statement anew for each engine, and every test has its own."""
    dialects, compiled = {}, {}

    def sharing(*args, **kwargs):
        engine = create_engine(*args, **kwargs)
        engine.dialect = dialects.setdefault(engine.name, engine.dialect)
        engine.update_execution_options(compiled_cache=compiled)
        return engine

    with pytest.MonkeyPatch.context() as patch:
        for dialect in ("sqlite", "postgres"):
            patch.setattr(f"storage.dialects.{dialect}.create_engine", sharing)
        yield


@pytest.fixture(scope="session")
def prepared_files(tmp_path_factory):
    """For `shop` and `bakery`, since a copy is quicker than a start from nothing."""
    folder = tmp_path_factory.mktemp("prepared")
    shop = Shop(folder / "bakery.db")
    shop.ok("set language en")
    shop.db.close()
    shutil.copy(folder / "bakery.db", folder / "shop.db")
    shop.load_case("bakery")
    shop.db.close()
    return folder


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
    monkeypatch.setattr("engine.forecast.pooled.lesson._EXAMPLES", 1500)


@pytest.fixture(scope="session")
def postgres():
    with PostgresServer() as server:
        yield server


@pytest.fixture
def database(request, tmp_path, monkeypatch):
    """An address with no business yet, which is also SHIKOMI_DB."""
    if getattr(request, "param", "sqlite") == "sqlite":
        yield tmp_path / "shop.db"
        return
    server = request.getfixturevalue("postgres")
    address = server.address()
    monkeypatch.setenv("SHIKOMI_DB", address.url)
    yield address
    server.drop(address)


@pytest.fixture
def shop(database, prepared_files):
    """An empty business that speaks English, on Wednesday 2027-01-13."""
    if isinstance(database, Path):
        shop = Shop(shutil.copy(prepared_files / "shop.db", database))
    else:
        (shop := Shop(database)).ok("set language en")
    yield shop
    shop.db.close()


@pytest.fixture
def bakery(shop, prepared_files):
    """The bakery paper's ten breads, with its forecast for Friday."""
    if isinstance(shop.db.address, Path):
        shop.db.close()
        shutil.copy(prepared_files / "bakery.db", shop.db.address)
    else:
        shop.load_case("bakery")
    return shop
