"""The scheduler's own threads. Schedules live in our tables; APScheduler only keeps the beat."""

import datetime as dt
import logging
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager

from apscheduler.schedulers.background import BackgroundScheduler


@contextmanager
def beating(
    jobs: Mapping[Callable[[], None], float], failed: Callable[[Exception], object]
) -> Iterator[None]:
    """Runs each job now and then every so many seconds. Leaving waits for any that is running."""

    def guarded(job: Callable[[], None]) -> None:
        try:
            job()
        except Exception as error:
            failed(error)

    logging.getLogger("apscheduler").setLevel(logging.ERROR)  # a long job skips beats, by design
    scheduler = BackgroundScheduler(timezone=dt.UTC, job_defaults={"misfire_grace_time": None})
    for job, seconds in jobs.items():
        scheduler.add_job(
            guarded, "interval", [job], seconds=seconds, next_run_time=dt.datetime.now(dt.UTC)
        )
    scheduler.start()
    try:
        yield
    finally:
        scheduler.shutdown()
