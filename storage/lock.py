"""One `serve` to a database. The system frees the lock when its process ends, even if killed."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from storage.notes import Refusal


@contextmanager
def sole_use(database: Path, if_taken: Refusal) -> Iterator[None]:
    real = database.resolve()  # the same lock, by whichever link or spelling
    path = real.parent / f"{real.name}.lock"
    lock = FileLock(path, timeout=0)
    try:
        real.parent.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        raise if_taken from None
    except (OSError, NotImplementedError) as error:
        raise Refusal("database.cannot_lock", path=str(path), cause=str(error)) from None
    try:
        yield
    finally:
        lock.release()
