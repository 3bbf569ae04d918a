"""today and so far, in a made-up shop that sells evenly from 8:00 to 18:00."""

import shutil

import pytest

from bot.origin import Origin
from engine.services.shop.rights import Role
from storage.settings import save_setting
from tests.shop import TODAY, Answer, Shop, days_before, noisy

ITEMS = """item,price,cost,batch,bake_minutes,unit
bun,200,60,6,40,
tart,400,150,,,
flour,,0.2,,,g"""


@pytest.fixture(scope="module")
def prepared(tmp_path_factory):
    shop = Shop(path := tmp_path_factory.mktemp("today") / "shop.db")
    shop.ok("set language en ; set model naive")
    shop.load(ITEMS)
    shop.ok("recipe bun: flour 50g")
    shop.sell({"bun": noisy(60, 28), "tart": noisy(20, 28)})
    shop.ok("forecast")
    shop.db.close()
    return path


@pytest.fixture
def cafe(prepared, tmp_path):
    shop = Shop(shutil.copy(prepared, tmp_path / "cafe.db"), f"{TODAY}T13:00")
    yield shop
    shop.db.close()


def said(answer):
    return "\n".join([answer.reply.headline, *answer.reply.details, *answer.notes])


def receipts(days, until=12):
    """A bun every ten minutes from 8:00, and a tart every hour until 16:00."""
    lines = [
        f"{day} {hour}:{minute}5,{item},1"
        for day in days
        for hour in range(8, 16 if day < TODAY else until)
        for item, minutes in (("bun", range(6) if hour < 12 else [0]), ("tart", [5]))
        for minute in minutes
    ]
    return "\n".join(["date,item,sold", *lines])


def test_with_no_times_and_no_figures_it_says_what_it_assumed(cafe):
    answer = cafe.ok("today")
    bun = answer.of("bun")
    assert answer.kind == "today"
    assert (bun["sold"], bun["on_hand"], bun["make"], bun["leftover"]) == (None, None, 0, None)
    assert bun["rest_mean"] == pytest.approx(
        cafe.ok("forecast bun today").rows[0]["mean"] / 2, 0.02
    )
    assert bun["rest_q10"] < bun["rest_q50"] < bun["rest_q90"]
    assert "none of today's sales" in said(answer) and "even trade from 8:00 to 18:00" in said(
        answer
    )


def test_a_figure_so_far_is_never_the_days_and_causes_no_refit(cafe):
    version, sales = cafe.assistant.business().version, cafe.export("sales")
    answer = cafe.ok("so far bun 45 left 5")
    assert (answer.kind, answer.column("sold"), answer.column("on_hand")) == ("today", [45], [5])
    assert "As of 13:00" in answer.text
    assert (cafe.assistant.business().version, cafe.export("sales")) == (version, sales)
    cafe.at(f"{TODAY}T19:00")
    cafe.ok("sold bun 71")
    assert (cafe.ok("today bun").rows[0]["sold"], cafe.ok("today").of("bun")["rest_q90"]) == (71, 0)
    assert cafe.ok("sales bun today").rows[0]["sold"] == 71
    cafe.at("2027-01-14T10:00")
    assert cafe.ok("today").of("bun")["sold"] is None


def test_it_bakes_whole_batches_and_the_button_records_them(cafe):
    cafe.ok("made bun 40")
    answer = cafe.ok("so far bun 36")
    make = answer.of("bun")["make"]
    assert make in (24, 30, 36) and "ready at 13:40" in said(answer)
    cafe.ok(answer.reply.actions[0].message)
    assert [cafe.ok("today").of("bun")[key] for key in ("on_hand", "make")] == [4 + make, 0]
    cafe.ok("undo")
    cafe.at(f"{TODAY}T17:30")
    assert cafe.ok("today").of("bun")["make"] == 0


@pytest.mark.parametrize(
    ("message", "make", "words"),
    [
        ("stock flour 2.7kg", 12, "not enough flour"),  # the morning's 40 take 2 kg of it
        ("set flour limit 2.4kg", 6, "limit on flour"),
        ("set limit bun 53", 12, "how many are made"),
        ("set max bun 47", 6, ""),
    ],
)
def test_the_bake_keeps_within_stock_and_limits(cafe, message, make, words):
    cafe.at(f"{TODAY}T05:00")
    cafe.ok(message)
    cafe.ok("made bun 40")
    cafe.at(f"{TODAY}T13:00")
    answer = cafe.ok("so far bun 36")
    assert answer.of("bun")["make"] == make and words in said(answer)


def test_a_markdown_says_that_its_uplift_is_assumed_and_spares_what_keeps(cafe):
    cafe.ok("made tart 45")
    answer = cafe.ok("so far tart 5")
    assert 28 < answer.of("tart")["leftover"] < 35
    assert "30% off from 15:00" in said(answer) and "I assumed that 30% off" in said(answer)
    cafe.ok("set shelf_life tart 3")
    assert cafe.ok("today").totals["to_do"] == 0


def test_a_count_follows_what_is_made_and_sold_afterwards(cafe):
    cafe.ok("made bun 40")
    assert cafe.ok("so far bun left 10").of("bun")["sold"] == 30
    cafe.ok("so far bun 28 left 10 ; made 12 more bun")
    cafe.at(f"{TODAY}T14:00")
    assert cafe.ok("so far bun 35").of("bun")["on_hand"] == 15


def test_preorders_are_set_aside_and_are_not_pace(cafe):
    cafe.ok("made tart 45")
    before = cafe.ok("so far tart 9").of("tart")
    cafe.ok("preorder tart 30 today")
    assert cafe.ok("today").of("tart")["leftover"] < 1 < before["leftover"]
    assert cafe.ok("so far tart 39").of("tart")["rest_mean"] < 1.1 * before["rest_mean"]


def test_a_file_of_part_of_the_day_a_till_link_and_the_curve(cafe):
    cafe.load(receipts(days_before(28)))
    cafe.load(receipts([TODAY], until=11))
    answer = cafe.ok("today")
    assert answer.column("sold") == [18, 3] and answer.totals["as_of"] == "11:00"
    assert answer.of("bun")["rest_mean"] < 4.5  # buns are a morning trade
    assert "times of sale on 28 days" in said(answer) and "from 11:00" in said(answer)
    assert answer.reply.charts[0].render().startswith(b"\x89PNG")
    with cafe.db.write() as session:
        save_setting(session, "_synced_at:1", f"{TODAY}T03:45:00+00:00")
    assert cafe.ok("today").totals["as_of"] == "12:45"
    assert cafe.ok("so far bun 25").of("bun")["sold"] == 25


def test_a_file_with_no_times_is_as_of_when_it_came(cafe):
    cafe.load(f"date,item,sold\n{TODAY},bun,25")
    cafe.at(f"{TODAY}T15:00")
    cafe.ok("made bun 60")
    answer = cafe.ok("today")
    assert answer.totals["as_of"] == "13:00"
    assert (answer.of("bun")["on_hand"], answer.of("tart")["sold"]) == (35, 0)


def test_closed_days_short_days_and_home(cafe):
    def home():
        return " ".join(reply.headline for reply in cafe.assistant.home(Origin("home")))

    cafe.ok("so far bun 30")
    assert "As of 13:00" in home()
    cafe.ok("hours today until 12:00")
    assert "As of" not in home() and cafe.ok("today").of("bun")["rest_mean"] == 0
    cafe.ok("closed today")
    assert "is closed" in cafe.ok("today").text


def test_a_guest_sees_no_money(cafe):
    cafe.ok("made bun 40")
    guest = Answer(cafe.assistant.answer("so far bun 36", Origin("guest", role=Role.GUEST)))
    assert "Bake again" in said(guest) and "¥" not in said(guest)
    assert "¥" in said(cafe.ok("today"))


def test_plain_commands_in_both_languages_and_those_that_keep_their_meaning(cafe):
    assert cafe.ok("ここまで bun 30、tart 残り4").column("on_hand").count(4) == 1
    for message in ("今日", "今日の状況", "今日 bun", "途中経過", "today for bun"):
        assert cafe.ok(message).of("bun")["sold"] == 30
    messages = ("forecast today", "plan today", "plan Friday", "and today?", "今日は?", "today")
    assert [cafe.ok(text).kind for text in messages] == ["forecast", *["plan"] * 4, "today"]


@pytest.mark.parametrize(
    ("message", "key", "amount"),
    [
        ("sold 20 buns this morning", "sold", 20),
        ("we've sold 30 buns so far, should I bake more?", "sold", 30),
        ("only 4 buns left right now", "on_hand", 4),
        ("午前中でbun20個売れた", "sold", 20),
        ("bun今のところ残り5個", "on_hand", 5),
    ],
)
def test_free_text_about_part_of_the_day(cafe, message, key, amount):
    sales, answer = cafe.export("sales"), cafe.ask(message)
    answer = cafe.ok("yes") if answer.kind == "confirm" else answer
    assert (answer.of("bun")[key], cafe.export("sales")) == (amount, sales)


def test_a_correction_is_of_the_figure_so_far(cafe):
    cafe.ok("so far bun 30")
    answer = cafe.ask("sorry, 34")
    assert answer.understood[-1] == 'so far "bun" 34'


def test_the_evenings_figure_in_the_same_conversation_is_the_days(cafe):
    cafe.ok("so far bun 30")
    cafe.at(f"{TODAY}T19:00")
    if cafe.ask("we sold 66 buns today").kind == "confirm":
        cafe.ok("yes")
    assert cafe.ok("sales bun today").rows[0]["sold"] == 66


@pytest.mark.parametrize(
    "message", ["so far baklava 3", "so far bun -3", "so far bun 3000", "so far flour 3kg"]
)
def test_a_doubtful_figure_is_not_stored(cafe, message):
    cafe.ok("so far bun 30")
    assert cafe.ask(message).reply.failed
    assert cafe.ok("today").of("bun")["sold"] == 30


def test_bake_minutes_by_message_and_by_file(cafe):
    assert "90 minutes" in cafe.ok("set bake_minutes tart 1.5 hours").text
    assert cafe.ask("set bake_minutes tart 3kg").kind == "error"
    cafe.load("商品名,焼成時間\nbun,0.5時間")
    assert [line.split(",")[-1] for line in cafe.export("items").split()[:3]] == [
        *("bake_minutes", "30", "90")
    ]
    assert cafe.upload("item,bake_minutes\nbun,2 days").kind == "error"
