"""Whether there is room to write."""

import os
import shutil
import tempfile
from pathlib import Path

from storage.notes import Refusal

MEGABYTE = 1_000_000


def free_space(folder: Path) -> int:
    """In bytes, after a real write: quotas and read-only disks do not show in the figure."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder) as file:
            file.write(os.urandom(MEGABYTE))
            file.flush()
            os.fsync(file.fileno())
        return shutil.disk_usage(folder).free
    except OSError as error:
        cause = error.strerror or str(error)
        raise Refusal("database.cannot_write", path=str(folder), cause=cause) from None
