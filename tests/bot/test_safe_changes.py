"""confirm, undo and redo."""

import pytest

from tests.shop import noisy


@pytest.fixture
def buns(shop):
    shop.load("item,unit,price,cost\nbun,,200,70\nbutter,g,,1.9")
    shop.load("item,ingredient,amount\nbun,butter,1")
    shop.sell({"bun": noisy(40, 30)})
    return shop


def stored(shop):
    return [shop.export(table) for table in ("items", "recipes", "sales")], shop.ok(
        "preorders"
    ).rows


def changes(shop):
    return shop.ok("log").column("what")


@pytest.mark.parametrize(
    "message",
    [
        "set cost butter 90",
        "set cost bun 700",
        "set price bun 2000",
        "sold bun 4000",
        "preorder bun 1000000000000 Friday",
        "stock butter 900kg",
        "recipe bun: butter 25kg",
        "closed Feb 1 to Feb 28",
        "adjust +3000% Friday",
    ],
)
def test_an_implausible_or_large_change_waits_for_yes(buns, message):
    before = changes(buns)
    assert buns.ask(message).kind == "confirm"
    assert changes(buns) == before
    assert buns.ask("yes").kind != "recorded"  # something else was said in between
    buns.ask(message)
    assert buns.ask("はい").kind == "recorded"
    assert changes(buns) == [message, *before]


def test_the_button_stores_once_and_only_its_own_change(buns):
    old = buns.ask("preorder bun 900 Friday").reply.actions[0].message
    button = buns.ask("preorder bun 800 Friday").reply.actions[0].message
    assert buns.ask(button, conversation="another").kind == "error"
    assert buns.ask(button).kind == "recorded"
    assert (buns.ask(button).kind, buns.ask(old).kind) == ("error", "error")
    assert buns.ok("preorders").column("amount") == [800]


def test_a_yes_on_another_day_stores_nothing(buns):
    buns.ask("preorder bun 900 tomorrow")
    buns.at("2027-01-14")
    buns.ask("yes")
    assert buns.ok("preorders").rows == []


def test_single_messages_can_confirm_too(buns):
    assert buns.ask("set cost bun 700", conversation=None).kind == "confirm"
    assert buns.ask("yes", conversation=None).kind == "recorded"


def test_undoing_an_import_is_confirmed_and_can_be_redone(buns):
    before = stored(buns)
    assert buns.ask("oops undo that").kind == "confirm"
    assert buns.export("sales") == before[0][2]
    assert "sales (30 rows)" in buns.ok("yes").text
    assert len(buns.export("sales").splitlines()) == 1
    buns.ok("redo")
    assert stored(buns) == before
    assert buns.ok("forecast Friday").rows[0]["mean"] == pytest.approx(40, abs=5)


def test_undo_and_redo_go_back_and_forth_through_several_changes(buns):
    states = [stored(buns)]
    for message in ("set price bun 220", "set price bun 240", "sold bun 33 yesterday"):
        buns.ok(message)
        states.append(stored(buns))
    at = 3
    for step in (-1, -1, -1, 1, 1, -1, 1, 1):
        buns.ok("undo" if step < 0 else "redo")
        at += step
        assert stored(buns) == states[at]
    assert buns.ask("redo").kind == "error"


def test_a_redo_does_not_overwrite_a_later_change(buns):
    for message in ("set price bun 220", "undo", "set price bun 250"):
        buns.ok(message)
    assert buns.ask("redo").kind == "error"


@pytest.mark.parametrize(
    ("messages", "words"),
    [
        (["set price bun 220"], "bun: the price is back to ¥200."),
        (["sold bun 31", "sold bun 45"], "bun, Wed 13 Jan: sold 31"),
        (["stock butter 2kg"], "Removed: butter: 2 kg in stock"),
        (["preorder bun 9 Friday"], "9 came off the pre-orders for Fri 15 Jan"),
        (["closed Friday"], "Put back as before: the opening days."),
    ],
)
def test_undo_says_what_came_back(buns, messages, words):
    for message in messages:
        buns.ok(message)
    assert words in buns.ok("undo").text
