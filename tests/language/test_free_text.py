"""The learned layer, through the assistant. These are regression tests, and measure nothing:
benchmarks/messages.py has the messages that no model was trained on."""

import shutil
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bot import messages
from bot.language.catalogue import catalogue_of
from bot.language.free_text.forms import SLOT, forms
from bot.language.free_text.weights import FILE, shipped
from bot.language.parser import Message
from bot.origin import Origin
from engine.services.shop.rights import Role
from storage.changes import Author
from tests.language.test_parser import PIECES
from tests.shop import Answer, Shop, noisy
from training.examples import FOLDER, load_examples

ITEMS = """item,unit,aliases,price,cost,pack,supplier
Croissant,,クロワッサン,250,90,,
Melon Pan,,メロンパン,200,70,,
海老カツサンド,,,480,210,,
Plain Scone,,,220,60,,
Cheese Scone,,,240,70,,
flour,g,小麦粉,,0.25,25000,Mill
butter,g,バター,,1.9,2250,Dairy"""


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    shop = Shop(tmp_path_factory.mktemp("free") / "original.db", "2027-01-13T10:00")
    shop.load(ITEMS)
    shop.load("item,ingredient,amount\nCroissant,flour,50\nCroissant,butter,25")
    names = [line.split(",")[0] for line in ITEMS.splitlines()[1:6]]
    shop.sell({name: noisy(40, 42, seed) for seed, name in enumerate(names)})
    shop.ask("forecast", conversation=None)
    shop.db.close()
    return shop.db.address


@pytest.fixture
def cafe(original, tmp_path):
    shop = Shop(Path(shutil.copy(original, tmp_path / "cafe.db")), "2027-01-13T10:00")
    yield shop
    shop.db.close()


def changes(shop):
    return len(Answer(shop.assistant.answer("log", Origin("another"))).rows)


@pytest.mark.parametrize(
    ("message", "plain"),
    [
        ("we have 3 bags of flour left, 25kg each", ['stock "flour" 3 bags', 'stock "flour" 75kg']),
        ("supplier says butter is going up to 2400", ['set cost "butter" 2400 per 1kg']),
        ("burnt a tray of croissants, 12 gone", ['spoiled "Croissant" 12']),
        ("we're shut next tuesday for the plumber", ["closed 2027-01-19"]),
        ("closing early tomorrow at 2", ["hours 2027-01-14 until 14:00"]),
        ("shut 8-10 feb for oven repair", ["closed 2027-02-08 to 2027-02-10"]),
        ("croissants were all gone by noon", ['sold out "Croissant" at 12:00']),
        ("how long will the flour last", ['cover "flour"']),
        ("how busy will valentines day be", ["forecast 2027-02-14"]),
        ("エビカツ明日いくつ作ればいい", ['"海老カツサンド" 明日いくつ作ればいい']),
        ("週明けの仕込みどうしよ", ["plan 2027-01-18"]),
        ("節分の日の予想", ["forecast 2027-02-03"]),
        (
            "田中様からメロンパン12個、土曜のご注文です",
            ['preorder "Melon Pan" 12 個 2027-01-16 for "田中"'],
        ),
        ("昨日は前の道が工事で全然だったから参考にしないで", ["ignore 2027-01-12"]),
    ],
)
def test_it_is_read_as_a_plain_command(cafe, message, plain):
    answer = cafe.ask(message)
    assert answer.kind not in ("clarify", "error"), answer.text
    assert " ; ".join(answer.understood) in plain


def test_a_plain_command_is_understood_as_it_stands(cafe):
    answer = cafe.ok("plan Friday")
    assert answer.understood == ["plan Friday"]
    assert "Read as" not in answer.text


def test_a_reply_to_free_text_says_how_it_was_read(cafe):
    assert (
        "Read as: how long the stock of flour will last"
        in cafe.ok("when will we run out of flour, any idea mate").text
    )


def stored(shop, message):
    answer = shop.ask(message)
    return shop.ok("yes") if answer.kind == "confirm" else answer


def test_several_figures_are_one_change_and_a_question_may_follow(cafe):
    before = changes(cafe)
    answer = stored(
        cafe, "binned 5 croissants and 3 melon last night, and whats the plan for tomorrow"
    )
    assert (answer.kind, changes(cafe)) == ("plan", before + 1)
    assert "Croissant, Tue 12 Jan" in answer.text and "Melon Pan, Tue 12 Jan" in answer.text


def test_a_correction_replaces_what_would_otherwise_add_up(cafe):
    cafe.ok("preorder Croissant 85 Friday")
    stored(cafe, "sorry that should be 58 not 85")
    assert cafe.ok("preorders").column("amount") == [58]


@pytest.mark.parametrize("approval", ["ok go ahead with that", "その内容でお願いします"])
def test_an_approval_accepts(cafe, approval):
    cafe.ok("order")
    stored(cafe, approval)
    assert cafe.ok("orders").rows


@pytest.mark.parametrize(
    "message",
    [
        "no dont send it yet",
        "ちょっと待って、まだ頼まないで",
        "明日バイトの佐藤さん休みです",
        "who is on the rota saturday",
        "adjust baklava +30% Sunday",
        "we sold -4 croissants lol",
        "closed on Feb 30 for the plumber",
    ],
)
def test_nothing_is_stored_unasked(cafe, message):
    cafe.ok("order")
    before = changes(cafe)
    cafe.ask(message)
    assert changes(cafe) == before


def test_an_item_that_is_on_no_list_is_not_passed_over(cafe):
    answer = cafe.ask("forecast baklava Friday")
    assert (answer.kind, "“baklava”" in answer.text) == ("clarify", True)


def test_a_guessed_name_is_said_aloud(cafe):
    answer = cafe.ok("forecast croisant Friday")
    assert set(answer.column("item")) == {"Croissant"}
    assert "Croissant" in " ".join(answer.notes)


def test_a_picked_name_is_remembered_until_it_is_forgotten(cafe):
    question = cafe.ask("forecast scone Friday")
    assert [a["label"] for a in question.actions] == ["Plain Scone", "Cheese Scone"]
    assert cafe.ok("2").column("item") == ["Cheese Scone"]
    assert cafe.ask("plan scone Saturday", conversation="another").column("item") == [
        "Cheese Scone"
    ]
    assert "scone → Cheese Scone" in cafe.ok("unclear").text
    cafe.ok('forget "scone"')
    assert cafe.ask("forecast scone Friday").kind == "clarify"


def test_a_picked_reading_is_remembered_for_other_items_and_days(cafe):
    first = cafe.ok("croissants friday")
    other = {"plan": "forecast", "forecast": "plan"}[first.kind]
    (runner_up,) = (a for a in first.actions if a["message"].startswith(f'{other} "'))
    cafe.ok(runner_up["message"])
    assert cafe.ask("melon pan saturday", conversation="another").kind == other


def test_managers_can_list_what_could_not_be_read(cafe):
    assert cafe.ask("zxqv blorp").kind == "clarify"
    assert cafe.ok("unclear").column("text") == ["zxqv blorp"]
    assert cafe.assistant.answer("unclear", Origin("staff", role=Role.MEMBER)).kind == "error"


def test_free_text_has_only_the_askers_rights(cafe):
    staff = Origin("staff", author=Author("U1"), role=Role.MEMBER)
    assert (
        cafe.assistant.answer("the croissant is going up to 270 yen from today", staff).kind
        == "error"
    )
    assert cafe.ok("price of Croissant?").text.endswith("250")


@pytest.mark.parametrize("shop_name", ["en_breadshop", "ja_panya"])
def test_every_label_is_a_plain_command(shop_name):
    refused = []
    for example in load_examples(FOLDER / shop_name, shipped().common):
        catalogue = example.utterance.catalogue
        for step in example.meanings[0]:
            if step.form.name != "none":
                message = Message(step.plain(catalogue.items), catalogue)
                try:
                    message.parse()
                except Exception:
                    refused.append(message.text)
    assert refused == []


def test_every_form_has_words_with_all_its_slots():
    for form in forms().values():
        if form.name != "none":
            for language in ("en", "ja"):
                words = messages.template(f"readings.{form.name}", language)
                assert set(SLOT.findall(words)) == set(form.slots), form.name


def test_the_weights_are_small_and_know_every_form():
    assert FILE.stat().st_size < 5_000_000
    assert set(shipped().intents.forms) == set(forms())


def test_no_text_fails_unexpectedly(cafe):
    catalogue_of(cafe.assistant.business())
    more = st.sampled_from(
        ["Croissant", "scone", "エビカツ", "noon", "節分", "bag", ",", "sorry", "?"]
    )

    @settings(max_examples=150)
    @given(st.lists(st.one_of(PIECES, more), max_size=7), st.sampled_from(["", " "]))
    def check(pieces, between):
        answer = cafe.ask(between.join(pieces))
        assert "reference" not in answer.text and "不具合" not in answer.text

    check()
