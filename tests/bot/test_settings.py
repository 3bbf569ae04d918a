import pytest


@pytest.mark.parametrize(
    ("message", "name", "value"),
    [
        ("set country de-bw", "country", "DE-BW"),
        ("set country IT", "country", "IT"),
        ("set the country to France please", "country", "FR"),
        ("国をフランスに設定してください", "country", "FR"),
        ("set timezone europe/paris", "timezone", "Europe/Paris"),
        ("set time zone to New York", "timezone", "America/New_York"),
        ("言語を日本語に", "language", "ja"),
        ("set currency eur", "currency", "EUR"),
        ("set model weekday", "model", "weekday"),
    ],
)
def test_a_setting_is_stored(shop, message, name, value):
    assert shop.ask(message).kind == "recorded"
    assert shop.ok("status").totals[name] == value


@pytest.mark.parametrize(
    ("message", "cause"),
    [
        ("set country Narnia", "country code"),
        ("set timezone ../../etc", "Asia/Tokyo"),
        ("set language Klingon", "ja or en"),
        ("set currency gold", "JPY"),
        ("set model magic", "prophet"),
        ("set price 抹茶 -5", "negative"),
        ("set price 抹茶 5kg", "cannot be given in"),
        ("set min 抹茶 99", "would be above max"),
        ("set batch 抹茶 0", "more than zero"),
        ("set alias 抹茶 flour", "already means 小麦粉"),
    ],
)
def test_a_bad_value_is_refused_and_nothing_changes(bakery, message, cause):
    before = bakery.export("items"), bakery.ok("status").totals
    answer = bakery.ask(message)
    assert (answer.kind, cause in answer.text) == ("error", True)
    assert (bakery.export("items"), bakery.ok("status").totals) == before


def test_item_values_and_aliases(bakery):
    bakery.ok("クロワッサンの価格を２６０円に")
    bakery.ok("set alias クロワッサン kuro")
    bakery.ok("set max kuro none")
    assert "クロワッサン,,個,kuro,260,0,,,24,," in bakery.export("items")


def test_asking_whether_we_are_closed_closes_nothing(bakery):
    bakery.ask("are we closed on Friday?")
    bakery.ask("金曜は休みですか")
    assert bakery.ok("plan Friday").rows


def test_a_reply_is_in_the_language_of_its_message_or_else_the_shops(bakery):
    assert bakery.ask("金曜の計画").reply.language == "ja"
    assert bakery.ask("forecast クロワッサン Friday").reply.language == "en"
    assert bakery.ask("抹茶").reply.language == "en"
    bakery.ok("set language ja")
    assert bakery.ask("抹茶").reply.language == "ja"


def test_money_is_said_back_as_a_shop_quotes_it(shop):
    shop.ok("set currency GBP")
    assert "price £2.80" in shop.ok("add item Scone price 2.8").text
    shop.ok("add ingredient rye unit g")
    assert "£1.20/kg" in shop.ok("set cost rye 1.2 per kg").text
    assert "£1.50/kg" in shop.ok("set cost rye 0.0015").text
    assert "back to £1.20/kg" in shop.ok("undo").text


def test_status_shows_hours_and_a_lean_and_one_of_two_shops_is_renamed(shop):
    shop.load("date,shop,item,sold\n2027-01-12,North,Bun,4\n2027-01-12,South,Bun,5")
    shop.ok("hours 7:00 to 19:00")
    shop.ok("prefer less waste at North")
    shop.ok("at North set shop name Harbour")
    text = shop.ok("status").text
    assert "7:00 to 19:00" in text and "less waste, 1 step at Harbour" in text
    assert "a day across 2 shops." in shop.ok("usual Bun 40").text
