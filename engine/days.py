"""Calendar days."""

import datetime as dt

DAY = dt.timedelta(days=1)


def each_day(first: dt.date, last: dt.date) -> list[dt.date]:
    return [first + n * DAY for n in range((last - first).days + 1)]
