"""A pool of our own, since Bolt's five threads must stay free to acknowledge."""

import threading
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from bot.failures import log_failure


class Workers:
    """Tasks with the same key run one after another, so a follow-up waits for its question."""

    def __init__(self, threads: int = 8) -> None:
        self._pool = ThreadPoolExecutor(threads, thread_name_prefix="shikomi")
        self._queues: dict[str, deque[Callable[[], None]]] = {}
        self._lock = threading.Lock()

    def submit(self, key: str, task: Callable[[], None]) -> None:
        with self._lock:
            if key not in self._queues:
                self._pool.submit(self._drain, key)
            self._queues.setdefault(key, deque()).append(task)

    def close(self) -> None:
        """Waits for every task that was submitted."""
        self._pool.shutdown()

    def _drain(self, key: str) -> None:
        while True:
            with self._lock:
                if not self._queues[key]:
                    del self._queues[key]
                    return
                task = self._queues[key].popleft()
            try:
                task()
            except Exception as error:
                log_failure(error)
