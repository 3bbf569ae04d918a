"""Weekdays as people write them in a cell: "Wed Fri Sun", "Mon-Fri", "水・金・日"."""

import re
from collections.abc import Iterable

from storage.names import tidy

SHORT = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
LONG = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
JAPANESE = "月火水木金土日"
_GROUPS = {"daily": "mon-sun", "毎日": "mon-sun", "weekdays": "mon-fri", "平日": "mon-fri"}


def parse_weekdays(text: str) -> list[int]:
    """Monday is 0. Raises ValueError for anything that is not a weekday."""
    text = tidy(text).lower()
    text = re.sub("曜日?", " ", _GROUPS.get(text, text))
    days: list[int] = []
    through = False
    for word in re.findall(r"[a-z]+|[^\s,;|/、・.]", text):
        if word in "-~〜–":
            through = bool(days)
            continue
        found = [
            n for n in range(7) if word == JAPANESE[n] or (word[1:] and LONG[n].startswith(word))
        ]
        if len(found) != 1:
            raise ValueError(text)
        while through and (days[-1] + 1) % 7 != found[0]:
            days.append((days[-1] + 1) % 7)
        days.append(found[0])
        through = False
    if not days:
        raise ValueError(text)
    return sorted(set(days))


def write_weekdays(days: Iterable[int]) -> str:
    return " ".join(SHORT[day] for day in sorted(days))
