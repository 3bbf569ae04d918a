"""A full refit of the made-up chain in `chains`, by one and by two one-thread Dask workers."""

import tempfile
from contextlib import closing
from pathlib import Path

import dask.config
from distributed import Client, LocalCluster

from benchmarks.chains import SHOPS, TUESDAY, write_files
from benchmarks.report import show
from benchmarks.speed import shikomi
from storage.address import address_of
from storage.sql import run
from tests.chain import forget_all_work
from tests.shop import Shop


def on_dask(db: str, workers: int, shops: int = SHOPS) -> tuple[float, float]:
    """Seconds for the whole command, and a worker's peak megabytes. All but `shops` are fresh."""
    with closing((chain := Shop(address_of(db), TUESDAY)).db):
        if shops == SHOPS:
            forget_all_work(chain)
        with chain.db.write() as session:
            for table in ("stored_forecast", "worked_out"):
                run(session, f"DELETE FROM {table} WHERE shop_id BETWEEN 1 AND ?", shops)
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=workers, **options) as cluster, Client(cluster) as client:
        seconds, _ = shikomi(
            "--db", db, "--now", TUESDAY, "refit", "--cluster", cluster.scheduler_address
        )
        peaks = client.run(peak_megabytes)
    return seconds, max(peaks.values())


def peak_megabytes() -> float:
    """Linux's own figure, since `resource` would count the process that started this one."""
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith("VmHWM")) / 1024


def compare(db: str) -> None:
    dask.config.set({"distributed.worker.profile.enabled": False})  # as running.md says
    (one, peak), (two, _), (_, few) = on_dask(db, 1), on_dask(db, 2), on_dask(db, 1, 10)
    header = ["One", "Two", "Ratio", "A worker's peak after 10 shops", f"After {SHOPS}"]
    row = [f"{one:.1f} s", f"{two:.1f} s", f"{two / one:.2f}", f"{few:.0f} MB", f"{peak:.0f} MB"]
    show("Dask workers", header, [row])


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        write_files(folder := Path(name))
        shikomi(
            "--db", db := str(folder / "a.db"), "--now", TUESDAY, "import", *folder.glob("old-*")
        )
        compare(db)


if __name__ == "__main__":
    main()
