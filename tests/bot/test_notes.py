"""Which notes show, and which wait behind Details."""

import json
from dataclasses import replace

import pytest

from bot import messages
from bot.commands.handlers import HANDLERS
from bot.language.commands import Status
from bot.messages.note_ranks import RANKS, NoteRank, rank_of
from bot.messages.voice import Voice
from bot.origin import Origin
from bot.plain import as_json, as_text
from bot.reply import Action, Reply
from tests.shop import Answer, noisy

NO_PRICES = "I have no prices"


@pytest.fixture
def buns(shop):
    shop.ok("set model weekday")
    shop.sell({"Croissant": noisy(30, 10), "Scone": noisy(20, 10, seed=1)})
    return shop


def shown(answer):
    return [note for note in answer.notes if note in answer.text]


def test_two_notes_show_and_details_has_the_rest(buns):
    buns.at("2027-01-20")
    plan = buns.ok("plan Friday")
    assert len(shown(plan)) == 2
    assert "Sales were last entered" in plan.text
    hidden = [note for note in plan.notes if note not in shown(plan)]
    for words in ("Model: ", "Proved", "No limit holds", "days of sales so far"):
        assert any(words in note for note in hidden)
    for message in ("details", "詳細", plan.actions[-1]["message"]):
        assert buns.ok(message).text.splitlines()[1:] == [f"• {note}" for note in hidden]


def test_details_leaves_the_conversation_as_it_was(buns):
    plan = buns.ok("plan Friday")
    buns.ok("details")
    assert buns.ok("accept").column("quantity") == plan.column("make")
    assert "nothing more" in buns.ok("details").text
    assert "Proved" in buns.ok(plan.actions[-1]["message"]).text
    assert "no longer" in buns.ok("details #00000000").text
    assert buns.ok("plan Friday details").kind == buns.ok("金曜の計画の詳細").kind == "plan"


def test_a_standing_note_shows_all_of_its_first_day_and_then_once_a_week(buns):
    first = buns.ok("plan Jan 29")
    assert NO_PRICES in first.text
    assert buns.ok("plan Jan 29").text == first.text
    buns.at("2027-01-14")
    second = buns.ok("plan Jan 29")
    assert NO_PRICES not in second.text
    assert NO_PRICES in " ".join(second.notes)
    assert "価格と原価がない" not in buns.ok("金曜の計画").text
    assert NO_PRICES in Answer(buns.assistant.answer("plan Friday", Origin(channel="C2"))).text
    buns.at("2027-01-20")
    assert NO_PRICES in buns.ok("plan Jan 29").text
    assert not any("plan" in what for what in buns.ok("log").column("what"))


def test_a_guess_and_a_doubt_on_a_stored_figure_are_never_hidden(buns):
    for day in ("2027-01-13", "2027-01-14"):
        buns.at(day)
        assert "I read “croisant”" in buns.ok("plan Friday croisant 40").text
    assert "I read “croisant”" in buns.ask("sold croisant 900, scone 800").text
    answer = buns.ok("yes")
    assert len(answer.notes) == 2
    assert shown(answer) == answer.notes


def test_a_note_with_no_rank_shows(shop, monkeypatch):
    def status(_command, context):
        return Reply("status", "-", notes=[context.say("plan.best"), "Something new."])

    monkeypatch.setitem(HANDLERS, Status, status)
    assert shown(shop.ok("status")) == ["Something new."]
    assert rank_of("new.note") == NoteRank.ADVICE


def test_every_ranked_key_has_wording():
    for key in RANKS:
        assert "*" in key or messages.template(key, "en")


def test_a_confirmation_is_laid_out_as_a_question():
    reply = Reply("confirm", "Store it?", actions=[Action("Yes", "yes")], understood=["undo"])
    assert reply.failed
    assert as_text(reply) == as_text(replace(reply, kind="clarify")) == "Store it?\n  1. Yes"
    assert json.loads(as_json(reply))["understood"] == ["undo"]


@pytest.mark.parametrize(
    ("voice", "cost", "unit", "written"),
    [
        (Voice("en"), 0.24, "g", "¥240/kg"),
        (Voice("ja"), 0.24, "g", "1kg 240円"),
        (Voice("ja"), 2.5, "枚", "1枚 2.5円"),
        (Voice("en", "EUR"), 0.0012, "ml", "€1.20/L"),
        (Voice("en", "GBP"), 0.035, None, "£0.035"),
    ],
)
def test_unit_costs(voice, cost, unit, written):
    assert voice.unit_cost(cost, unit) == written


def test_packs_are_called_what_a_shop_calls_them():
    assert Voice("ja").in_packs(100_000, "g", 25_000) == "4袋(100kg)"
    assert Voice("ja").in_packs(96, "本", 24) == "4ケース(96本)"
    assert Voice("en").in_packs(25_000, "g", 25_000) == "1 pack (25 kg)"
