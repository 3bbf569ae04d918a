import datetime as dt

import pytest
from sqlmodel import select

from bot.config import Config
from bot.slack.serving import running
from jobs.schedules import take_due
from storage.tables import Task
from tests.shop import days_before, noisy

ITEMS = "item,price,cost,unit,pack,lead_days,stock\nBun,200,60,,,,\nFlour,,0.3,g,5000,1,2000"


def sales(days):
    return "\n".join(["date,item,sold", *map("{},Bun,{}".format, days, noisy(50, len(days)))])


@pytest.fixture
def live(fake, shop):
    with running(shop.assistant, Config()):
        yield fake


@pytest.mark.slow
def test_a_fortnight(live, shop):
    def after(words, act):
        seen = len(live.api.posts)
        act()
        return live.said(words, seen)

    after("Every Monday", lambda: live.mention("subscribe"))
    files = {
        "items.csv": ITEMS,
        "recipes.csv": "item,ingredient,amount\nBun,Flour,100",
        "sales.csv": sales(days_before(60)),
    }
    after(
        "Imported sales",
        lambda: live.dm("", subtype="file_share", files=[live.file(*f) for f in files.items()]),
    )
    after("every day at 05:00", lambda: live.mention('schedule "plan today" daily 05:00'))
    for day in days_before(14, dt.date(2027, 1, 28)):
        plan = after("Plan for", lambda: shop.at(f"{day}T05:00"))  # noqa: B023
        done = after("Recorded what is made", lambda: live.click(plan, "Accept", "USTAFF"))  # noqa: B023
        if day.weekday() == 0:
            seen = len(live.api.posts)
            shop.at(f"{day}T07:05")
            assert "Left over: " in live.said("Forecast for", seen).text
            order = live.said("Order proposal", seen)
            after("for managers", lambda: live.click(order, "Accept", "USTAFF"))  # noqa: B023
            after("On order", lambda: live.click(order, "Accept"))  # noqa: B023
            after("already accepted", lambda: live.click(order, "Accept"))  # noqa: B023
        if day.weekday() == 1:
            after("received on", lambda: live.dm("received", "USTAFF"))
            assert shop.ok("stock").rows[0]["on_order"] == 0
        shop.at(f"{day}T19:00")
        after("3 left", lambda: live.fill_in(done, "Enter leftovers", {"Bun": "3"}, "USTAFF"))  # noqa: B023
    assert sum("Forecast for" in post.text for post in live.api.posts) == 2
    assert sum("Plan for" in post.text for post in live.api.posts) == 14
    assert shop.ok("stock").rows[0]["received"] > 50_000
    assert {"forecast.png", "accuracy.png", "order.png", "order.xlsx"} <= {
        f.name for f in live.api.uploads
    }


def test_a_plan_is_changed_in_a_form_and_an_outdated_one_does_no_harm(slack, bakery):
    slack.dm("plan Friday flour 12kg")
    slack.dm("plan Friday")
    old, new = slack.post(0), slack.post(1)
    slack.click(old, "Accept")
    slack.said("A newer one")
    assert "2027-01-15" not in bakery.export("sales")
    slack.fill_in(new, "Change", {"抹茶 (個)": "33"})
    slack.said("Recorded what is made")
    assert "2027-01-15,抹茶,,main,33," in bakery.export("sales")


@pytest.mark.parametrize(
    ("question", "button", "values", "words"),
    [
        (
            "plan Friday",
            "What if…",
            {
                "Demand": "demand down 10%",
                "Weather": "it rains",
                "Anything else, such as “waste under 5%”": "flour 12kg",
            },
            "demand -10%, 12 kg",
        ),
        ("金曜の計画", "もしも…", {"需要": "需要30%増", "天気": "暑い"}, "+5℃、需要+30%"),
    ],
)
def test_the_what_if_form_builds_on_its_own_plan(slack, question, button, values, words):
    slack.dm(question)
    slack.dm("forecast 抹茶 Friday")
    slack.post(1)
    slack.fill_in(slack.post(0), button, values)
    assert len(slack.said(words).table) == 11


def test_the_home_tab_leads_a_new_shop_to_its_first_plan(live, shop):
    live.event({"type": "app_home_opened", "user": "USTAFF", "tab": "home"})
    assert "three ways to start" in str(live.wait(lambda: live.api.homes.pop("USTAFF", None)))
    live.dm("upload form")
    live.fill_in(
        live.post(0),
        "Upload a file",
        {"Sales, items, recipes or weather": [live.file("s.csv", sales(days_before(20)))]},
    )
    live.said("Imported sales")
    live.event({"type": "app_home_opened", "user": "USTAFF", "tab": "home"})
    home = str(live.wait(lambda: live.api.homes.get("USTAFF")))
    assert "Plan for Wed 13 Jan" in home
    assert "No price for Bun" in home


def test_pasted_cells_are_imported(live, shop):
    rows = [
        [{"type": "raw_text", "text": cell} for cell in row]
        for row in (("日付", "商品名", "数量"), ("2027/1/12", "Bun", "4"))
    ]
    live.dm("", attachments=[{"blocks": [{"type": "table", "rows": rows}]}])
    live.dm("date\titem\tsold\n2027-01-11\tBun\t5")
    live.post(1)
    assert len(shop.export("sales").splitlines()) == 3


@pytest.mark.sqlite_only
def test_a_post_that_cannot_be_made_and_sales_that_stop_are_reported_once(live, shop):
    shop.load(sales(days_before(20)))
    live.mention('schedule "plan today" daily 10:00', channel="C2")
    live.post(0)
    live.api.channels.remove("C2")
    shop.at("2027-01-18T10:00")
    assert (
        live.said("not_in_channel").channel
        == live.said("No sales have come in").channel
        == "DUADMIN"
    )
    assert len(live.api.posts) == 3
    assert (shop.db.address.parent / "shop.db.backups" / "2027-01-18.db").exists()


def test_today_is_posted_only_when_there_is_something_to_do(live, shop):
    shop.load("item,price,cost,bake_minutes\nBun,200,60,30")
    shop.load(sales(days_before(20)))
    live.mention('schedule "today" daily 11:00')
    live.said("only when there is something")
    shop.at("2027-01-13T11:00")

    def finished():
        with shop.db.read() as session:
            tasks = session.exec(select(Task)).all()
        return len(tasks) == 2 and not any(task.request for task in tasks)

    live.wait(finished)
    assert len(live.api.posts) == 1
    shop.at("2027-01-14T10:55")
    shop.ok("so far Bun 20 left 0")
    shop.at("2027-01-14T11:00")
    assert "As of 10:55" in live.said("Bake again now").text


def due(shop, now):
    shop.at(now)
    with shop.db.write() as session:
        return [post.key.split(":", 2)[2] for post in take_due(session, shop.assistant.now())]


def scheduled(shop, text):
    from bot.origin import Origin

    assert shop.assistant.answer(text, Origin(channel="C1")).kind == "schedule"


def test_of_missed_posts_only_the_latest_goes_and_only_while_it_is_useful(shop):
    scheduled(shop, "毎日15時に明日の計画を投稿")
    scheduled(shop, 'schedule "forecast next 7 days" every Monday 07:00')
    assert due(shop, "2027-01-13T14:59") == []
    assert due(shop, "2027-01-26T16:00") == ["2027-01-26 15:00:00", "2027-01-25 07:00:00"]
    assert due(shop, "2027-01-26T16:01") == []
    assert due(shop, "2027-02-05T09:00") == []


@pytest.mark.parametrize(("day", "time"), [("2027-03-14", "02:30"), ("2027-11-07", "01:30")])
def test_a_change_of_the_clocks_neither_loses_nor_doubles_a_post(shop, day, time):
    shop.ok("set timezone America/New_York")
    shop.at(day)
    scheduled(shop, f'schedule "status" daily {time}')
    start = dt.datetime.fromisoformat(f"{day}T05:00Z")
    posts = [post for n in range(30) for post in due(shop, start + dt.timedelta(minutes=10 * n))]
    assert posts == [f"{day} {time}:00"]


@pytest.mark.parametrize(
    ("message", "text", "weekdays", "time"),
    [
        ("post tomorrow's plan every day at 4pm", "tomorrow's plan", 7, "16:00"),
        ("毎週金曜の14時に来週の発注を投稿してください", "来週の発注", 1, "14:00"),
        ("毎朝6時に今日の予測を送って", "今日の予測", 7, "06:00"),
        ("schedule plan Saturday every Mon and Thu at 9:30", "plan Saturday", 2, "09:30"),
    ],
)
def test_schedules_in_plain_words(shop, message, text, weekdays, time):
    (row,) = shop.ok(message).rows
    assert (row["text"], len(row["weekdays"].split()), row["time"]) == (text, weekdays, time)
    assert shop.ok("unschedule 1").rows == []


@pytest.mark.parametrize(
    "message",
    [
        'schedule "closed today" daily 9:00',
        'schedule "plan" daily 25:00',
        'schedule "plan"',
        "unschedule 7",
    ],
)
def test_a_bad_schedule_is_refused(shop, message):
    assert shop.ask(message).kind in ("error", "clarify")
    assert shop.ok("schedules").rows == []
