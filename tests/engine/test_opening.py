import datetime as dt

from engine.forecast.opening import OpeningDays
from tests.shop import days_before


def opening(traded, dates=None, weekdays=None):
    return OpeningDays(frozenset(traded), "JP", dates or {}, weekdays or {})


def test_a_weekday_that_never_sells_is_closed():
    assert opening(d for d in days_before(40) if d.weekday() != 1).quiet_weekdays == {1}


def test_three_days_of_history_close_nothing():
    assert not opening(days_before(3)).quiet_weekdays


def test_a_long_break_closes_no_weekday():
    assert not opening(days_before(200)[:100] + days_before(2)).quiet_weekdays


def test_opening_on_a_holiday_monday_does_not_end_closed_mondays():
    coming_of_age_day = dt.date(2027, 1, 11)
    traded = [d for d in days_before(60) if d.weekday() != 0 or d == coming_of_age_day]
    assert opening(traded).quiet_weekdays == {0}


def test_a_holiday_that_was_closed_twice_is_closed_again():
    days = opening(d for d in days_before(800) if (d.month, d.day) != (1, 1))
    assert not days.is_open(dt.date(2028, 1, 1))
    assert days.is_open(dt.date(2027, 2, 11))


def test_a_date_outranks_a_weekday_which_outranks_a_guess():
    monday = dt.date(2027, 1, 18)
    traded = [d for d in days_before(60) if d.weekday() != 0]
    assert opening(traded, weekdays={0: True}).is_open(monday)
    assert not opening(traded, {monday: False}, {0: True}).is_open(monday)
