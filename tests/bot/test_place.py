"""set place, and the settings that are guessed for a new business."""

import datetime as dt
import gzip
from dataclasses import astuple

import pytest

from bot.origin import Origin
from engine.services.locale_guesses import Profile
from engine.services.shop.rights import Role
from storage.importing.source import Upload
from storage.towns import TOWNS_FILE
from tests.shop import Shop

DEFAULTS = ("JP", "Asia/Tokyo", "ja", "JPY")
POUNDS = "Date,Item,Quantity,Price\n2027-01-11,Scone,12,£2.80\n2027-01-12,Scone,14,£2.80"


@pytest.fixture
def new(tmp_path):
    shop = Shop(tmp_path / "new.db")
    yield shop
    shop.db.close()


def locale(shop):
    return astuple(shop.assistant.business().settings)[:4]


def latitudes(shop):
    return [each.latitude for each in shop.assistant.business().shops]


@pytest.mark.parametrize(
    ("message", "country", "zone", "currency", "latitude"),
    [
        ("set place Leeds", "GB-ENG", "Europe/London", "GBP", 53.8),
        ("set location to leeds uk", "GB-ENG", "Europe/London", "GBP", 53.8),
        ("set place Portland, US", "US-OR", "America/Los_Angeles", "USD", 45.5),
        ("set place Portland Maine", "US-ME", "America/New_York", "USD", 43.7),
        ("set place München", "DE-BY", "Europe/Berlin", "EUR", 48.1),
        ("set place Paris", "FR", "Europe/Paris", "EUR", 48.9),
        ("set place Москва", "RU", "Europe/Moscow", "RUB", 55.8),
        ("場所をシドニーに設定", "AU-NSW", "Australia/Sydney", "AUD", -33.9),
        ("場所を札幌に設定", "JP", "Asia/Tokyo", "JPY", 43.1),
        ("場所をさいたま市に設定して", "JP", "Asia/Tokyo", "JPY", 35.9),
        ("場所を広島県府中市に設定", "JP", "Asia/Tokyo", "JPY", 34.6),
        ("場所を品川に設定", "JP", "Asia/Tokyo", "JPY", 35.7),
    ],
)
def test_a_town_sets_everything(shop, message, country, zone, currency, latitude):
    assert shop.ask(message).kind == "recorded"
    assert locale(shop) == (country, zone, "en", currency)
    assert latitudes(shop) == [pytest.approx(latitude, abs=0.1)]


def test_one_undo_takes_a_place_back(shop):
    shop.ok("set place Leeds")
    shop.ok("undo")
    assert (locale(shop), latitudes(shop)) == (("JP", "Asia/Tokyo", "en", "JPY"), [None])


@pytest.mark.parametrize("message", ["set place Cambridge", "場所をCambridgeに設定"])
def test_towns_that_are_as_likely_are_asked_about_and_each_choice_works(shop, message):
    asked = shop.ask(message)
    assert (asked.kind, locale(shop)[0]) == ("clarify", "JP")
    countries = {shop.ok(choice["message"]).totals["country"] for choice in asked.actions}
    assert countries == {"GB-ENG", "CA-ON", "US-MA"}


def test_an_unknown_town_changes_nothing_and_coordinates_still_work(shop):
    assert shop.ask("set place Nowhereton").kind == "error"
    assert shop.ask("set place Leeds, France").kind == "error"
    for message in ("set location 35.33 136.87", "set place 35.33 136.87"):
        shop.ok("set location none")
        shop.ok(message)
        assert (locale(shop)[0], latitudes(shop)) == ("JP", [35.33])


def test_one_shop_of_several_moves_alone_though_shops_are_named_after_towns(shop):
    shop.load("date,shop,item,sold\n2027-01-12,Leeds,Bun,4\n2027-01-12,York,Bun,5")
    shop.ok("set place Leeds")
    shop.ok("set place Glasgow at York")
    assert (locale(shop)[0], latitudes(shop)) == ("GB-ENG", [53.8, 55.87])
    shop.ok("at York set place York")
    assert latitudes(shop) == [53.8, 53.96]


def test_the_list_is_small_and_carries_its_credit():
    assert TOWNS_FILE.stat().st_size < 1_500_000
    assert b"GeoNames" in gzip.decompress(TOWNS_FILE.read_bytes())[:100]


def test_pounds_in_the_first_file_give_england_and_it_is_said_once(new):
    reply = new.load(POUNDS)
    assert locale(new) == ("GB", "Europe/London", "en", "GBP")
    assert reply.reply.language == "en" and "I have guessed" in reply.text
    assert "Where is the shop" not in reply.text
    assert "guessed" not in new.ok("status").text


def test_the_time_zone_is_settled_before_the_timestamps_are_read(new):
    new.load("Date,Item,Quantity,Price (GBP)\n2027-01-11T17:30:00Z,Scone,12,2.80")
    assert new.ok("status").totals["last_sale"] == "2027-01-11"  # in Tokyo it is the 12th


@pytest.mark.parametrize(("price", "currency"), [("2.80", "JPY"), ("€2.80", "EUR")])
def test_a_file_that_does_not_tell_the_country_asks_for_the_place(new, price, currency):
    reply = new.load(POUNDS.replace("£2.80", price))
    assert locale(new) == ("JP", "Asia/Tokyo", "en", currency)
    assert "Where is the shop? Type “set place" in reply.text


def test_japanese_names_or_a_file_that_is_no_table_are_no_evidence(new):
    new.assistant.import_files([Upload("note.txt", "Dear all, it costs £5.".encode())])
    reply = new.load("date,item,sold\n2027-01-12,Scone,4\n2027-01-12,食パン,4")
    assert locale(new) == DEFAULTS and "推測" not in reply.text


def test_what_the_user_set_is_never_overridden(new):
    assert "guessed" not in new.ok("set language ja").text
    new.ok("set currency EUR")
    new.ok("set country FR")
    new.assistant.answer("hello", Origin(profile=Profile("America/New_York", "en-US")))
    new.load(POUNDS)
    assert locale(new) == ("FR", "Asia/Tokyo", "ja", "EUR")


def test_a_business_with_sales_is_never_guessed_about(new):
    new.sell({"食パン": [4, 5]}, last=dt.date(2027, 1, 10))
    new.assistant.answer("hello", Origin(profile=Profile("Europe/London", "en-GB")))
    new.load(POUNDS)
    assert locale(new) == DEFAULTS


def test_only_the_first_message_tells_the_language(new):
    new.ok("こんにちは")
    new.ok("hello")
    assert locale(new) == DEFAULTS


def test_the_first_managers_profile_counts_and_a_dollar_sign_does_not_overrule_it(new):
    new.assistant.answer("?", Origin(role=Role.MEMBER, profile=Profile("Europe/Paris", "fr-FR")))
    assert locale(new) == DEFAULTS
    for zone in ("Australia/Sydney", "Europe/London"):
        new.assistant.answer("hello", Origin(profile=Profile(zone, "en-US")))
    new.load(POUNDS.replace("£", "$"))
    assert locale(new) == ("AU", "Australia/Sydney", "en", "AUD")
