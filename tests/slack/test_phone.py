"""Replies, forms and Home, as a phone shows them."""

import csv
import io
import time

import pytest
from python_calamine import CalamineWorkbook

from bot.config import Config
from bot.phone import fits
from bot.reply import Reply, Table
from bot.slack.blocks import blocks
from bot.slack.serving import running
from tests.fake_slack.block_kit import check_blocks, words

LONG = "Stoneground wholemeal sourdough with seeds"
MANY = [f"Bun {number:03d}" for number in range(150)]
BOUGHT = """item,price,cost,unit,pack,lead_days,stock,supplier
Bun,200,60,,,,,
Flour,,0.24,g,25000,1,0,Hill Mill
Butter,,1.8,g,,1,0,Dale/Dairy"""


@pytest.fixture
def live(fake, shop):
    with running(shop.assistant, Config()):
        yield fake


def expect(shop, names, days=(13,), shops=("main",)):
    lines = [f"2027-01-{d},{name},120,9,{s}" for d in days for name in names for s in shops]
    shop.load("\n".join(["date,item,mean,sd,shop", *lines]))


def stored(shop, column):
    rows = csv.DictReader(io.StringIO(shop.export("sales")))
    return {row["item"]: row[column] for row in rows if row.get(column)}


def fields(view):
    return {block["label"]["text"]: block for block in view["blocks"] if block["type"] == "input"}


def home(live):
    live.event({"type": "app_home_opened", "user": "USTAFF", "tab": "home"})
    return words(live.wait(lambda: live.api.homes.pop("USTAFF", None))["blocks"])


def test_the_buttons_come_before_the_prep_list_and_the_notes(slack):
    slack.mention("plan Friday least waste")
    post = slack.post(0)
    kinds = [block["type"] for block in post.body["blocks"]]
    assert kinds[:2] == ["rich_text", "table"]
    assert kinds[kinds.index("actions") :] == ["actions", "section", "context", "context"]
    assert "Prep:\n• " in post.text
    assert "own forecast" not in post.text
    slack.click(post, "Details")
    assert "own forecast" in slack.post(1).text


def test_details_can_be_typed_in_the_thread_of_a_post(slack):
    slack.command("plan Friday")
    post = slack.post(0)
    slack.wait(lambda: slack.api.uploads)
    slack.command("help")
    slack.post(1)
    slack.mention("details", thread_ts=post.ts)
    assert "Proved to be" in slack.post(2).text


@pytest.mark.parametrize(
    ("question", "says"),
    [
        ("plan Friday at Station", ""),
        ("plan next 7 days at Station", "of the 7 days fit here"),
        ("「Station」の 今後7日間の計画", "7日のうち"),
        ("plan Friday for all shops", "each shop's share"),
    ],
)
def test_a_plan_fits_across_a_phone_and_says_what_it_left_out(live, shop, question, says):
    expect(shop, [f"{LONG} half", f"{LONG} full"], range(13, 20), ("Station", "Riverside", "Park"))
    live.dm(question)
    post = live.post(0)
    header, *rows = post.table
    assert fits(Table(header, rows))
    assert len(header) <= 5
    assert post.body["blocks"][1]["column_settings"][0]["is_wrapped"]
    assert rows[0][0] != rows[1][0]
    assert says in post.text
    if says:
        live.wait(lambda: [file for file in live.api.uploads if file.name == "plan.xlsx"])


def test_a_long_prep_list_is_cut_and_attached(shop):
    expect(shop, ["Bun"])
    shop.load("\n".join(["item,ingredient,amount", *(f"Bun,Spice {n},1" for n in range(40))]))
    answer = shop.ok("plan today")
    assert "and 10 more" in answer.text
    assert [len(file.rows) for file in answer.reply.files] == [40]


def test_text_that_slack_has_no_room_for_is_said_to_be_cut():
    some, lots = (["\n".join(["x" * 99] * 10)] * count for count in (40, 400))
    assert words(blocks(Reply("status", "-", details=some))).count("x" * 99) == 400
    cut = blocks(Reply("status", "-", details=lots, lists=lots, notes=lots))
    check_blocks(cut)
    assert "no room here" in words(cut)


def test_the_closing_form_pages_and_loses_nothing(live, shop):
    expect(shop, MANY)
    live.dm("closing form")
    first = live.open_form(live.post(0), "Enter leftovers")
    second = live.submit(first, {"Bun 000": "3", "Bun 001": "9"})
    assert "Page 2 of 3" in words(second["blocks"])
    first = live.press_in(second, "Previous page", {"Bun 070": "4"})
    assert fields(first)["Bun 000"]["element"]["initial_value"] == "3"
    third = live.submit(live.submit(first, {"Bun 001": None}), {})
    assert stored(shop, "leftover") == {}
    assert live.submit(third, {"Bun 149": "5"}) is None
    live.post(1)
    assert stored(shop, "leftover") == {"Bun 000": "3", "Bun 070": "4", "Bun 149": "5"}


def test_a_long_plan_is_changed_and_home_and_the_forms_then_show_what_was_accepted(live, shop):
    expect(shop, MANY)
    assert "nobody has accepted" in home(live)
    live.dm("plan today")
    plan = live.post(0)
    live.fill_in(plan, "Change", {"Bun 000": "7", "Bun 149": "8"})
    done = live.said("Recorded what is made")
    assert [row[:2] for row in (done.table[1], done.table[-1])] == [
        ["Bun 000", "7"],
        ["Bun 149", "8"],
    ]
    shown = home(live)
    assert "Accepted plan" in shown
    assert "Bun 000: 7\n" in shown
    assert "Bun 149: 8\n" in shown
    assert fields(live.open_form(plan, "Change"))["Bun 000"]["element"]["initial_value"] == "7"
    shop.ok('"Bun 000" left 2')
    closing = fields(live.open_form(done, "Enter leftovers"))
    assert closing["Bun 000"]["hint"]["text"] == "Made 7 / Already entered: 2 left"
    assert "initial_value" not in closing["Bun 000"]["element"]


@pytest.mark.parametrize("faults", [[], ["500"]])
def test_an_order_is_changed_in_packs_and_each_supplier_gets_a_sheet(live, shop, faults):
    shop.load(BOUGHT)
    shop.load("item,ingredient,amount\nBun,Flour,100\nBun,Butter,10")
    expect(shop, ["Bun"], range(13, 25))
    live.dm("order")
    live.wait(lambda: len(live.api.uploads) == 2)
    live.faults["chat.postMessage"].extend(faults)
    live.fill_in(live.post(0), "Change", {"Flour: packs of 25 kg": "1", "Butter (kg)": "2.5"})
    done = live.said("On order")
    assert [row[:2] for row in done.table[1:]] == [
        ["Butter", "2.5 kg"],
        ["Flour", "1 pack (25 kg)"],
    ]
    live.wait(lambda: len(live.api.uploads) == 4)
    sheets = {
        file.name: CalamineWorkbook.from_filelike(io.BytesIO(file.data)).get_sheet_by_index(0)
        for file in live.api.uploads[2:]
    }
    assert {name: [row[:4] for row in s.to_python()[1:]] for name, s in sheets.items()} == {
        "order-Dale-Dairy.xlsx": [["Butter", "", "", 2500]],
        "order-Hill-Mill.xlsx": [["Flour", 1, 25000, 25000]],
    }
    assert sorted(shop.ok("stock").column("on_order")) == [2500, 25000]


@pytest.mark.parametrize(
    ("send", "faults", "sign"),
    [
        ("mention", [], "status"),
        ("mention", ["missing_scope"], "ephemeral"),
        ("dm", [], "ephemeral"),
    ],
)
def test_slow_work_shows_that_it_has_begun(live, shop, monkeypatch, send, faults, sign):
    def slowly(*arguments):
        live.wait(lambda: live.api.signs)
        return answer(*arguments)

    answer = shop.assistant.answer
    monkeypatch.setattr(shop.assistant, "answer", slowly)
    monkeypatch.setattr("bot.slack.working.SLOW_SECONDS", 0.01)
    live.faults["assistant.threads.setStatus"].extend(faults)
    getattr(live, send)("help")
    live.post(0)
    assert live.api.signs == [(sign, "Working on it…")]
    assert len(live.api.posts) == 1


def test_quick_work_shows_no_sign(live, monkeypatch):
    monkeypatch.setattr("bot.slack.working.SLOW_SECONDS", 2.0)
    live.mention("help")
    live.post(0)
    time.sleep(2.1)
    assert live.api.signs == []
