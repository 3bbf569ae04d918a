"""Which days are settled. What is worked out from those is kept for a week."""

import datetime as dt

SERIES_TO_LEARN = 600
LONG = 120  # days with sales, from which on the last few add nothing to what is learned
_SHORT, _MANY_FIGURES = 28, 20_000  # nor from these on, together


def last_settled_day(today: dt.date) -> dt.date:
    """The Sunday before yesterday, which leaves Monday for its sales to come in."""
    return today - dt.timedelta(days=(today.weekday() - 1) % 7 + 2)


def is_enough_to_learn_from(days: int, figures: int) -> bool:
    return days >= LONG or (days >= _SHORT and figures >= _MANY_FIGURES)
