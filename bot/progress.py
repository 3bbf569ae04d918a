"""A sign of life during long work."""

import sys
from contextlib import AbstractContextManager, nullcontext
from typing import Any


def working() -> AbstractContextManager[Any]:
    """A spinner on stderr, if that is a terminal."""
    if not sys.stderr.isatty():
        return nullcontext()
    from rich.console import Console  # slow to load

    return Console(stderr=True).status("…")
