"""NumPy and the databases let other threads run, so a large shop's parts can share the cores."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

T = TypeVar("T")
_MOST = 8


def in_threads(work: Callable[..., T], *lists: Sequence[Any]) -> list[T]:
    """As `map`. A worker among others has been told to keep to one core."""
    if len(lists[0]) < 2 or os.environ.get("OMP_NUM_THREADS") == "1":
        return list(map(work, *lists))
    with ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST)) as pool:
        return list(pool.map(work, *lists))
