import datetime as dt

import pytest

from engine.services.schedules import latest_time
from storage.schedules import all_schedules


@pytest.fixture
def buns(shop):
    shop.sell({"Bun": [20] * 14})
    return shop


def closed_in_february(shop):
    days = {int(date[-2:]) for date in shop.ok("forecast next month with naive").column("date")}
    return sorted(set(range(1, 29)) - days)


@pytest.mark.parametrize(
    ("messages", "closed"),
    [
        ("第1・第3水曜定休", [3, 17]),
        ("closed last Friday of every month", [26]),
        ("closed on public holidays", [11, 23]),
        ("毎週木曜定休、祝日は営業", [4, 18, 25]),
        ("毎週月曜定休; 定休日を水曜に変更", [3, 10, 17, 24]),
        ("2/3 休み; 2/3の休みを4日に変更", [4]),
        ("closed Feb 3; closed Feb 5 instead of Feb 3", [5]),
        ("closed Feb 3 to Feb 5; we're not closed Feb 4", [3, 5]),
        ("第2火曜定休; open every Tuesday", []),
    ],
)
def test_closing_days(buns, messages, closed):
    for message in messages.split(";"):
        assert buns.ok(message).kind == "recorded"
    assert closed_in_february(buns) == closed


def test_a_question_closes_nothing(buns):
    assert buns.ok("明日休み?").text.startswith("1月14日(木)は営業します")
    assert buns.ask("closed Monday, not Tuesday").kind in ("clarify", "confirm")
    assert len(buns.ok("forecast").rows) == 7


@pytest.mark.parametrize("message", ["1/24のイベント中止", "cancel event Jan 24"])
def test_an_event_can_be_called_off(buns, message):
    buns.ok("event fair Jan 24")
    assert "fair: Sun 24 Jan" in buns.ok("events").text
    buns.ok(message)
    assert "No event" in buns.ok("events").text


@pytest.mark.parametrize(
    ("message", "weekdays", "time"),
    [
        ("毎晩8時に明日の計画を投稿", "Mon Tue Wed Thu Fri Sat Sun", "20:00"),
        ('schedule "plan tomorrow" every evening at 8', "Mon Tue Wed Thu Fri Sat Sun", "20:00"),
        ("火曜と木曜の朝7時に発注を投稿", "Tue Thu", "07:00"),
        ("月曜以外毎日7時に計画を投稿", "Tue Wed Thu Fri Sat Sun", "07:00"),
    ],
)
def test_when_a_post_goes_out(buns, message, weekdays, time):
    (row,) = buns.ok(message).rows
    assert (row["weekdays"], row["time"]) == (weekdays, time)


def test_a_monthly_post_uses_a_short_months_last_day(buns):
    buns.ok("毎月31日8時に今月の振り返りを投稿")
    with buns.db.read() as session:
        (schedule,) = all_schedules(session)
    assert latest_time(schedule, dt.datetime(2027, 3, 31, 7)) == dt.datetime(2027, 2, 28, 8)
    assert latest_time(schedule, dt.datetime(2027, 3, 31, 9)) == dt.datetime(2027, 3, 31, 8)
