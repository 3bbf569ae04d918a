"""The shops' tasks on a real Dask cluster, on loopback."""

import os
import signal
import socket
import threading
import time
from dataclasses import replace

import pytest
from distributed import Client, LocalCluster
from typer.testing import CliRunner

from bot.cli import app
from engine.services.refit import ShopTask, outdated_shops, refit
from jobs import workers
from jobs.upkeep import Upkeep
from jobs.weather_services import Service
from jobs.workers import Cluster, on_local_cores
from storage.address import address_of
from storage.notes import Refusal
from tests.chain import chain_sales, forecasts, forget_all_work, open_chain
from tests.postgres import PASSWORD
from tests.shop import TODAY, Shop

SALES = chain_sales(200)
OPTIONS = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}


@pytest.fixture(scope="module")
def cluster():
    with LocalCluster(n_workers=2, **OPTIONS) as cluster:
        yield cluster


def answers(shop):
    business = shop.assistant.business()
    assert outdated_shops(business, business.shops) == []
    asked = [shop.ok(text) for text in ("plan Friday at West", "order at East")]
    assert all(answer.rows for answer in asked)
    return forecasts(shop), [(answer.rows, answer.totals) for answer in asked]


def test_answers_are_the_same_on_either_database_whoever_works(
    shop, postgres, cluster, quick_model
):
    found = []
    for chain in (shop, Shop(postgres.address())):
        open_chain(chain, SALES)
        for run in (lambda tasks, _: tasks, Cluster(cluster.scheduler_address).run):
            forget_all_work(chain)
            refit(chain.assistant.business(), run)
            found.append(answers(chain))
    forget_all_work(shop)
    refit(shop.assistant.business(), lambda tasks, _: on_local_cores(tasks, 10**6))
    assert found == [answers(shop)] * 4


def test_a_worker_that_is_killed_in_mid_task_changes_no_result(shop, cluster, quick_model):
    open_chain(shop, SALES)
    refit(shop.assistant.business())
    expected = answers(shop)
    forget_all_work(shop)

    def with_a_killing(tasks, series):
        with Client(cluster, set_as_default=False) as client:
            pids = client.run(os.getpid)
            thread = threading.Thread(
                target=Cluster(cluster.scheduler_address).run, args=[tasks, 0]
            )
            with shop.db.write():  # so that no task can finish first
                thread.start()
                while not (busy := [w for w, keys in client.call_stack().items() if keys]):
                    time.sleep(0.01)
                os.kill(pids[busy[0]], signal.SIGKILL)
            thread.join()
            client.wait_for_workers(2)
            assert pids[busy[0]] not in client.run(os.getpid).values()
        return []

    refit(shop.assistant.business(), with_a_killing)
    assert answers(shop) == expected


def test_a_workers_trouble_is_named_and_its_log_has_no_password(shop, postgres, cluster, tmp_path):
    task = ShopTask(tmp_path / "elsewhere.db", shop.assistant.now(), 1)
    for faulty, cause in [
        (task, "database.missing"),
        (replace(task, layout=0), "cluster.other_version"),
        (replace(task, address=address_of(postgres.url("none"))), "database.no_server"),
    ]:
        with pytest.raises(Refusal) as raised:
            Cluster(cluster.scheduler_address).run([faulty], 0)
        assert raised.value.note.facts["cause"].key == cause
    assert not task.address.exists()
    with Client(cluster, set_as_default=False) as client:
        logs = str([client.get_worker_logs(), client.get_scheduler_logs()])
    assert "database.no_server" in logs and PASSWORD[:6] not in logs


def test_with_the_scheduler_away_forecasts_still_answer(shop, quick_model, monkeypatch):
    monkeypatch.setattr(workers, "_SECONDS_TO_CONNECT", 0.2)
    open_chain(shop, SALES)
    refit(shop.assistant.business())
    before = forecasts(shop)
    shop.ok("sold Bun 5 yesterday at East")
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        away, told = f"tcp://127.0.0.1:{unused.getsockname()[1]}", []
        result = CliRunner().invoke(app, f"--now {TODAY} refit --cluster {away}")
        upkeep = Upkeep(
            shop.assistant.business,
            Service(),
            lambda _, note: told.append(note.key),
            Cluster(away).run,
        )
        upkeep.run()
        upkeep.run()
    assert result.exit_code == 1 and f"cannot reach the Dask scheduler at {away}" in result.output
    assert told == ["cluster.away"]
    after = forecasts(shop)
    assert after["West"] == before["West"] and after["East"] != before["East"]


@pytest.mark.parametrize(("closes", "cause"), [(False, "no_workers"), (True, "away")])
def test_a_refit_does_not_wait_for_ever(shop, monkeypatch, closes, cause):
    monkeypatch.setattr(workers, "_SECONDS_WITHOUT_WORKERS", 30 if closes else 0.3)
    monkeypatch.setattr(workers, "_SECONDS_TO_CONNECT", 1)
    with LocalCluster(n_workers=0, **OPTIONS) as empty:
        if closes:
            threading.Timer(0.5, empty.close).start()
        with pytest.raises(Refusal, match=cause):
            Cluster(empty.scheduler_address).run([ShopTask(shop.db.address, TODAY, 1)], 0)
