"""Who runs the shops' tasks: this machine's cores, or a Dask cluster."""

import logging
import time
from collections.abc import Sequence
from concurrent.futures import BrokenExecutor, CancelledError
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from engine.services.refit import ShopTask, Workers
from storage.notes import Note, Refusal

if TYPE_CHECKING:
    from distributed import Client, Future

log = logging.getLogger("shikomi")

_WORTH_PROCESSES = 2000  # series, under which starting them takes longer than they save
_MOST_PROCESSES = 8  # each takes its own memory
_SECONDS_TO_CONNECT, _SECONDS_WITHOUT_WORKERS = 10.0, 60.0


def workers_at(cluster: str | None) -> Workers:
    return Cluster(cluster).run if cluster else on_local_cores


def on_local_cores(tasks: Sequence[ShopTask], series: int) -> Sequence[ShopTask]:
    """If a process is killed, what it left undone is done in this one."""
    if len(tasks) < 2 or series < _WORTH_PROCESSES:
        return tasks
    from joblib import Parallel, cpu_count, delayed, parallel_config  # slow to load

    try:
        with parallel_config("loky", inner_max_num_threads=1, idle_worker_timeout=60):
            Parallel(min(cpu_count(), _MOST_PROCESSES), batch_size=1)(
                delayed(task.run)() for task in tasks
            )
    except BrokenExecutor:
        log.warning("A process was lost in a refit, perhaps for want of memory.")
        return tasks
    return []


@dataclass(frozen=True)
class Cluster:
    """Dask gives the task of a lost worker to another. Each stores its own result, so whatever
    happens, the shops that were finished stay so."""

    address: str

    def run(self, tasks: Sequence[ShopTask], _series: int) -> Sequence[ShopTask]:
        with self._client() as client:
            from distributed import KilledWorker

            futures = client.map(ShopTask.run, tasks, pure=False)
            self._wait(client, futures)
            failures = [f.exception() for f in futures if f.status == "error"]
            if any(future.status not in ("finished", "error") for future in futures):
                raise Refusal("cluster.away", address=self._shown)
        for failure in failures:
            if isinstance(failure, Refusal):
                raise Refusal("cluster.task_refused", count=len(failures), cause=failure.note)
            if isinstance(failure, KilledWorker):
                raise Refusal("cluster.task_kills", count=len(failures))
            raise failure
        return []

    def check(self) -> Note:
        with self._client() as client:
            if not (workers := client.nthreads()):
                raise Refusal("cluster.no_workers", address=self._shown)
        return Note("cluster.ready", address=self._shown, count=len(workers))

    def _client(self) -> "Client":
        try:
            from distributed import Client
        except ImportError:
            raise Refusal("cluster.no_dask") from None
        try:
            return Client(self.address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
        except (OSError, ValueError):
            raise Refusal("cluster.away", address=self._shown) from None

    @property
    def _shown(self) -> str:
        return self.address.rpartition("@")[2]

    def _wait(self, client: "Client", futures: Sequence["Future"]) -> None:
        """Dask itself would wait for ever, for a worker or for its scheduler."""
        had_workers = time.monotonic()
        scheduler: Any = client.scheduler
        while client.status == "running" and not all(future.done() for future in futures):
            time.sleep(0.1)
            try:
                if client.sync(scheduler.ncores, callback_timeout=_SECONDS_WITHOUT_WORKERS):
                    had_workers = time.monotonic()
            except (OSError, CancelledError, RuntimeError):
                return
            if time.monotonic() - had_workers > _SECONDS_WITHOUT_WORKERS:
                raise Refusal("cluster.no_workers", address=self._shown)
