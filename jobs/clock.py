"""The one place that reads the time."""

import datetime as dt
import time
from zoneinfo import ZoneInfo


class Clock:
    """Real time, or a clock that was started at `start` (in shop time) and has run since."""

    def __init__(self, start: dt.datetime | None = None) -> None:
        self.restart(start)

    def restart(self, start: dt.datetime | None) -> None:
        self._start = start
        self._started = time.monotonic()

    def now(self, timezone: str) -> dt.datetime:
        zone = ZoneInfo(timezone)
        if self._start is None:
            return dt.datetime.now(zone)
        start = self._start if self._start.tzinfo else self._start.replace(tzinfo=zone)
        elapsed = dt.timedelta(seconds=time.monotonic() - self._started)
        return (start.astimezone(dt.UTC) + elapsed).astimezone(zone)
