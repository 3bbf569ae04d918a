import datetime as dt
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bot.language.commands import Command, Forecast, Plan
from bot.language.names import Named, Names
from bot.language.parser import Message
from bot.language.reading import Catalogue
from bot.language.tokens import Unclear
from bot.language.vocabulary import words
from engine.amounts import Amount
from engine.services.shop.wishes import Cap
from storage.notes import Refusal
from tests.shop import TODAY

ITEMS = [
    "flour",
    "butter",
    "Croissant",
    "Almond Croissant",
    "Sunday Roast",
    "No.5",
    "No.8",
    "ナン",
    "126",
    "手巻 鮭",
    "手巻 梅",
    "Scone",
    "Scene",
]
ID = {name: n for n, name in enumerate(ITEMS)}
NAMES = Names(
    [(name, Named("item", n, name)) for name, n in ID.items()]
    + [("East", Named("shop", 1, "East"))]
)
CONTEXT = Catalogue(TODAY, NAMES, ingredients=frozenset({0, 1}))


def parse(text, last=None, context=CONTEXT):
    return Message(text, context).parse(last)


@pytest.mark.parametrize(
    ("text", "items"),
    [
        ("forecast almond croissants", ["Almond Croissant"]),
        ("forecast croissant and almond croissant", ["Croissant", "Almond Croissant"]),
        ("forecast sunday roast", ["Sunday Roast"]),
        ("forecast no.8", ["No.8"]),
        ("forecast 126", ["126"]),
        ("手巻鮭の予測", ["手巻 鮭"]),
        ("ナンはなんこ売れる", ["ナン"]),
        ("なんこ売れる", []),
    ],
)
def test_names(text, items):
    assert parse(text).command == Forecast(items=tuple(ID[name] for name in items))


@pytest.mark.parametrize("text", ["forecast scune", "forecast No.6", "手巻 鯖の予測", "手巻の予測"])
def test_it_never_guesses_between_items(text):
    with pytest.raises(Unclear):
        parse(text)


@pytest.mark.parametrize(
    "text",
    [
        "plan flour 15kg butter 2kg",
        "plan with 15 kg of flour and 2 kg butter",
        "計画 flour十五kg、butterは2kgまで",
    ],
)
def test_amounts_find_their_ingredients(text):
    assert parse(text).command.caps == (
        Cap("use", 0, Amount(15, "kg", "kg")),
        Cap("use", 1, Amount(2, "kg", "kg")),
    )


@pytest.mark.parametrize(
    "amount", ["45000", "45,000円", "¥45,000", "4万5千円", "4.5万", "四万五千円", "45k"]
)
def test_money(amount):
    assert parse(f"plan profit {amount}").command.min_profit == 45_000


def test_day_first_countries_read_slashes_their_way():
    german = Catalogue(TODAY, NAMES, month_first=False)
    assert parse("plan 3/2").command.dates == (dt.date(2027, 3, 2),)
    assert parse("plan 3/2", context=german).command.dates == (dt.date(2027, 2, 3),)


def test_a_period_may_cross_the_new_year():
    dates = parse(
        "closed Dec 31 to Jan 3", context=Catalogue(dt.date(2026, 12, 18), NAMES)
    ).command.dates
    assert (dates[0], len(dates)) == (dt.date(2026, 12, 31), 4)


def test_a_follow_up_keeps_the_limits_and_a_new_question_does_not():
    first = parse("plan Friday flour 15kg").command
    assert parse("and Saturday?", first).command == Plan(
        dates=(dt.date(2027, 1, 16),), caps=first.caps
    )
    assert parse("plan Saturday", first).command.caps == ()


def test_free_text_is_not_spell_checked():
    assert parse("set supplier flour Mondy Mills").command.value == "Mondy Mills"


PIECES = st.one_of(
    st.sampled_from(sorted(word for word, tags in words().items() if "filler" not in tags)),
    st.sampled_from(
        [
            *ITEMS,
            "East",
            "to",
            "の",
            "15kg",
            "-3",
            "0",
            "20%",
            "1/16",
            "Feb 30",
            "3日",
            "31st",
            "9:00",
            "1e99",
            "「",
            '"',
        ]
    ),
    st.integers(0, 10**15).map(str),
    st.text(max_size=4),
)


@settings(max_examples=1500)
@given(
    st.lists(PIECES, max_size=7),
    st.sampled_from(["", " "]),
    st.sampled_from([None, Plan(), Forecast()]),
)
def test_no_text_crashes_the_parser(pieces, between, last):
    with suppress(Unclear, Refusal):
        assert isinstance(parse(between.join(pieces), last).command, Command)
