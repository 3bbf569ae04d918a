"""Every command and way in, for each kind of person, against the manual's table of rights."""

import itertools
import re
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from bot.commands.handlers import HANDLERS
from bot.commands.rights import RIGHT_OF
from bot.config import Config
from bot.language.catalogue import catalogue_of
from bot.language.commands import ImportAgain, NewItem, Plan, Policy
from bot.language.parser import Message
from bot.language.report_commands import ExportLast
from bot.origin import Origin
from bot.slack.serving import running
from engine.services.shop.rights import Role
from storage.changes import Author
from storage.dialects.base import NOT_FACTS
from storage.importing.source import Upload
from tests.fake_slack.block_kit import words
from tests.shop import Answer, noisy

MANUAL = (Path(__file__).parents[2] / "docs" / "running.md").read_text(encoding="utf-8")
PEOPLE = ("USINGLE", "USTAFF", "UADMIN")
ALLOWED = {
    name: {user for user, cell in zip(PEOPLE, cells, strict=True) if cell == "yes"}
    for *cells, names in re.findall(r"\| (yes|no) \| (yes|no) \| (yes|no) \| (.+) \|", MANUAL)
    for name in re.findall("`(.+?)`", names)
}
# What is typed for each name in the table, where that is not the name itself. A number in braces
# differs for each person, so that each would change something. The last line is the one judged.
TYPED = {
    "forecast": "forecast bun Friday",
    "why": "why bun Friday",
    "plan": "plan Friday",
    "deliveries": "deliveries Friday",
    "what if": ("plan Friday", "what if demand is up 20%"),
    "sales": "sales yesterday",
    "sold": "sold bun 3{}",
    "so far": "so far bun 1{}",
    "received": "received flour {}kg",
    "rank": "rank profit",
    "price of": "price of bun?",
    "policy": "policy flour",
    "forecast new": 'forecast new "Scone" like bun',
    "question about money": "plan Friday least waste profit at least 100",
    "export": "export items",
    "export last": ("stock", "export last"),
    "accept": ("plan Friday", "accept"),
    "preorder": "preorder bun {} Saturday",
    "standing order": "preorder bun {} every Tuesday",
    "promo": "promo bun 2027-02-0{}",
    "ordered": "ordered flour {}kg arrives Friday",
    "closed": "closed 2027-03-0{}",
    "event": "event fair 2027-02-1{}",
    "hours": "hours {}:00 to 19:00",
    "adjust": "adjust +{}0% Sunday",
    "ignore": "ignore 2027-01-0{}",
    "discontinue": "discontinue tart from 2027-04-0{}",
    "resume": "resume tart from 2027-04-0{}",
    "set menu": "menu 2027-02-0{} bun, hotpot",
    "clear menu": ("menu Friday bun", "clear menu Friday"),
    "save": ('forecast new "Scone {}" like bun', "save"),
    "older figure": "sold bun 3{} on 2026-12-28",
    "accept an order": ("stock flour 0kg", "order", "accept"),
    "adopt": ("policy flour", "adopt"),
    "set budget": "set budget 9000{}",
    "set price": "set price bun 25{}",
    "add item": "add item Pie price 28{}",
    "recipe": "recipe tart: flour 4{}g",
    "usual": "usual tart 1{}",
    "merge": "merge tart into bun",
    "made here": "tart is made here",
    "set made_to_order": "set made_to_order tart yes",
    "set service": "set service bun 9{}%",
    "set": "set country FR",
    "set place": "set place Nagoya",
    "set limit": "set flour limit 9{}kg",
    "set kitchen": "set kitchen none",
    "prefer": "prefer less waste",
    "forget": "forget all lessons",
    "schedule": 'schedule "plan tomorrow" daily 1{}:00',
    "unschedule": "unschedule 1",
    "add manager": "add manager @UGUEST",
    "add member": "add member @UGUEST",
}
FILES = {
    "file of a day": "date,item,sold\n2027-01-12,bun,4{}",
    "file of sales": "date,item,sold,price\n2026-11-0{0},bun,40,99\n2026-11-0{0},roll{0},4,99",
    "file of weather": "date,temperature\n2027-01-0{},5",
    "file of forecasts": "date,item,mean\n2027-02-2{},bun,50",
    "file of menus": "date,item\n2027-02-2{},hotpot",
    "file of items": "item,price\nbun,26{}",
    "file of recipes": "item,ingredient,amount\nbun,flour,5{}",
}
ANSWER = "answer about a file"
REFUSAL = re.compile("is for managers|not open to guests|only answer members")
MONEY = re.compile("[¥円\ue000]|2[56]\\d each|0\\.24|profit")


@pytest.fixture
def buns(shop):
    shop.load("item,unit,price,cost\nbun,,250,90\ntart,,400,150\nflour,g,,0.24")
    shop.load("item,ingredient,amount\nbun,flour,50")
    shop.sell({"bun": noisy(40, 21), "tart": noisy(12, 21)})
    shop.ok("stock flour 3kg")
    shop.ok("set model naive")
    return shop


def lines_of(name, number=1):
    typed = TYPED.get(name, name)
    return [line.format(number) for line in ([typed] if isinstance(typed, str) else typed)]


def facts(shop):
    with closing(sqlite3.connect(shop.db.address)) as db:
        names = db.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
        tables = [name for (name,) in names if name not in NOT_FACTS and "setting" not in name]
        rows = [db.execute(f'SELECT * FROM "{name}"').fetchall() for name in tables]
        return rows, db.execute("SELECT * FROM setting WHERE key NOT GLOB '_*'").fetchall()


def test_every_command_is_in_the_table(buns):
    catalogue, found = catalogue_of(buns.assistant.business()), {ImportAgain}
    for name in ALLOWED.keys() - {*FILES, ANSWER}:
        last = None
        for line in lines_of(name):
            command = Message(line, catalogue).parse(last).command
            last = command if isinstance(command, Plan | Policy | NewItem) else None
        found.add(type(command))
    assert found == {*HANDLERS, ExportLast} == set(RIGHT_OF)
    assert ALLOWED.keys() >= {*TYPED, *FILES, ANSWER}


class Person:
    """Someone in the fake Slack, who waits for the answer to each thing that they send."""

    def __init__(self, slack, user):
        self.slack, self.user = slack, user

    def send(self, way, text):
        slack, user, seen = self.slack, self.user, len(self.slack.api.posts)
        channel = "D" + user
        if way in ("dm", "paste"):
            slack.dm(text, user)
        elif way == "slash":
            slack.command(text, user, channel)
        elif way == "mention":
            slack.mention(text, user, thread_ts=f"1.{len(user)}{ord(user[1])}")
        elif way == "button":
            button = {"type": "button", "action_id": "say:0", "value": text}
            slack.press(button, user, channel={"id": channel})
        elif way == "file":
            slack.dm("", user, files=[slack.file(f"f{seen}.csv", text)])
        else:
            view = self.form("upload form" if way == "upload" else "what-if form")
            if "submit" not in view:
                return words(view["blocks"])
            if way == "upload":
                label = next(b["label"]["text"] for b in view["blocks"] if b["type"] == "input")
                slack.submit(view, {label: [slack.file(f"f{seen}.csv", text)]}, user)
            else:  # a form sends whatever message it was made with
                kept = view["private_metadata"].replace('"joins": true', '"joins": false')
                kept = re.sub('"text": "[^"]*"', lambda _: f'"text": {_quoted(text)}', kept)
                slack.submit(view | {"private_metadata": kept, "blocks": []}, {}, user)
        return slack.post(seen).text

    def form(self, text):
        seen, button = len(self.slack.api.views), {"type": "button", "action_id": "open:0"}
        self.slack.press(button | {"value": text}, self.user, channel={"id": "D" + self.user})
        return self.slack.wait(lambda: self.slack.api.views[seen + 1 :])[0]


def _quoted(text):
    return '"' + text.replace('"', '\\"') + '"'


@pytest.mark.sqlite_only
def test_each_person_gets_what_the_table_says(fake, buns, monkeypatch):
    """Someone who may not is tried by every way in. Someone who may takes them in turn."""
    monkeypatch.setattr("bot.charts.canvas.Chart.render", lambda _: b"a chart")
    monkeypatch.setattr("bot.slack.serving._UPKEEP_SECONDS", 3600)
    typed_ways, file_ways = (
        ("dm", "slash", "mention", "button", "form"),
        ("file", "paste", "upload"),
    )
    turn = itertools.count()
    names = sorted(ALLOWED.keys() - {ANSWER}, key=lambda name: (name == "merge", name))
    with running(buns.assistant, Config()):
        for name, (number, user) in itertools.product(names, enumerate(("UOUT", *PEOPLE), 1)):
            person, may, start = Person(fake, user), user in ALLOWED[name], next(turn)
            ways = file_ways if name in FILES else typed_ways
            *first, last = [FILES[name].format(number)] if name in FILES else lines_of(name, number)
            if may or first or user == "UOUT":
                ways = [ways[start % len(ways)]]
            for way in ways:
                said = [person.send(way, line) for line in first]
                before = facts(buns)
                said.append(person.send(way, last))
                case = name, user, way, said
                assert any(map(REFUSAL.search, said)) != may, case
                assert "went wrong" not in said[-1], case
                assert may or facts(buns) == before, case
                assert user not in ("USINGLE", "UOUT") or not any(map(MONEY.search, said)), case
    to_guests = [file.name for file in fake.api.uploads if file.channel == "DUSINGLE"]
    assert to_guests and all(name.endswith(".png") for name in to_guests)


def as_(role, shop, text):
    return Answer(shop.assistant.answer(text, Origin(role.name, author=Author("U1"), role=role)))


@pytest.mark.parametrize("role", Role)
def test_answering_a_question_about_a_file_stores_only_what_the_person_may(buns, role):
    origin = Origin("thread", role=role)
    old = Upload("a.csv", b"date,item,sold\n03/04/2026,bun,5")
    (asked,) = buns.assistant.import_files([old], origin)
    answer = buns.assistant.answer(asked.actions[0].message, origin)
    assert (answer.kind == "imported") == (role > Role.GUEST)


def test_a_guests_home_and_closing_form_work_and_show_no_money(fake, buns):
    with running(buns.assistant, Config()):
        for user in ("UGUEST", "USTAFF"):
            fake.event({"type": "app_home_opened", "user": user, "tab": "home"})
        fake.wait(lambda: len(fake.api.homes) == 2)
        fake.submit(Person(fake, "UGUEST").form("closing form"), {"bun": "2"}, "UGUEST")
        fake.said("2 left")
        fake.dm("plan Friday")
        plan = fake.said("Plan for")
        fake.click(plan, "Accept", "UGUEST")
        fake.said("not open to guests")
        fake.click(plan, "Details", "UGUEST")
        assert "•" not in fake.post(3).text
    guests, members = (words(fake.api.homes[user]["blocks"]) for user in ("UGUEST", "USTAFF"))
    assert "bun" in guests and not MONEY.search(guests) and "¥" in members


def test_a_guest_sees_no_money_that_a_standing_limit_or_a_note_would_show(buns):
    for text in (
        "set waste limit 100 yen",
        "set budget 300",
        "add item Pie cost 77",
        "usual Pie 9",
    ):
        buns.ok(text)
    for text in ("plan Friday", "order", "status", "金曜の生産計画", "発注"):
        assert re.search("[¥円]|set price", as_(Role.MEMBER, buns, text).text), text
        for answer in (as_(Role.GUEST, buns, text), as_(Role.GUEST, buns, "details")):
            assert answer.kind != "error" and not re.search("[¥円\ue000]", answer.text), text
            assert not answer.reply.files and "profit" not in answer.totals


def test_a_named_guest_has_a_members_rights_until_they_are_taken_away(slack):
    steps = [("UADMIN", "add member @UGUEST"), ("UGUEST", "items"), ("UGUEST", "set price 抹茶 9")]
    steps += [("UADMIN", "remove member @UGUEST"), ("UGUEST", "items")]
    said = [Person(slack, user).send("dm", text) for user, text in steps]
    assert "¥342" in said[1] and "is for managers" in said[2] and "not open to guests" in said[4]


@pytest.mark.sqlite_only
def test_one_table_too_many_refuses_the_whole_file(buns):
    before = facts(buns)
    answer = as_(Role.MEMBER, buns, "item\tstock\tcost\nflour\t900\t0.3")
    assert "prices, costs, recipes" in answer.text and facts(buns) == before
    assert as_(Role.GUEST, buns, "item\tstock\nflour\t900").kind == "imported"


def test_someone_who_is_no_longer_a_manager_cannot_undo_their_old_price(buns):
    as_(Role.MANAGER, buns, "set price bun 260")
    assert "is for managers" in as_(Role.MEMBER, buns, "undo").text
    assert "260" in buns.ok("price of bun?").text


def test_the_log_says_what_an_import_changed(buns):
    buns.load("item,price\nbun,270\nPie,300", "list.csv")
    buns.load("date,item,sold\n2027-01-11,bun,1\n2027-01-12,bun,2", "till.csv")
    sales, items = buns.ok("log").column("what")[:2]
    assert items == "import list.csv (items: 1 added, 1 changed; bun price 250 → 270)"
    assert sales == "import till.csv (sales: 0 added, 2 changed; Mon 11 Jan – Tue 12 Jan)"


@pytest.mark.parametrize(
    ("channel", "scope", "why"),
    [
        ("CGROUPSHARED", None, "is shared with another organisation"),
        ("CGROUPSHARED", "mpim:read", "lacks the scope mpim:read"),
        ("CSHARED", "channels:read", "lacks the scope channels:read"),
    ],
)
def test_where_sharing_cannot_be_ruled_out_the_answer_is_private(slack, channel, scope, why):
    slack.scopes = [name for name in slack.scopes if name != scope]
    slack.command("items", channel=channel)
    assert slack.post(0).channel == "DUADMIN" and why in slack.post(0).text
