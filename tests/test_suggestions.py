"""Whatever a reply suggests is not refused, in the state in which it is suggested."""

import datetime as dt
import re
import sqlite3
import string
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path

import pytest

from bot import messages
from bot.language.catalogue import catalogue_of
from bot.language.commands import Order, Plan
from bot.language.parser import Message
from bot.language.tokens import Unclear
from bot.messages.voice import OWN, Voice
from bot.origin import Origin
from engine.services.examples import example_of
from storage.notes import Refusal
from tests.shop import Shop, days_before, noisy

pytestmark = pytest.mark.usefixtures("quick_model")
ORIGIN = Origin("test", channel="C1")
LANGUAGES = ("en", "ja")
NAMES = {
    "en": ("Bun", "Rye Loaf", "Spelt", "North", "South"),
    "ja": ("あんぱん", "ライ麦パン", "強力粉", "北店", "南店"),
}

# Quoted, but no message: a term, a column, a word to add to a message, or not meant for the bot.
NOT_COMMANDS = set(
    """same as last week|likely|and|at|like|price|cost of|in total|each|usual|none|what if|set
    |is made here|is bought in|resume|discontinue|set timezone|forecast new|set place|policy|why
    |shikomi doctor|to taste|To come|so far|適量|レジの店舗名=こちらの店舗名
    |/invite @shikomi|shikomi manifest|add manager @you|@あなた を管理者に追加
    |先週と同じ|見込み幅|もしも|さらに|価格|原価|合計|各20個|いつも|なし|、|便|店舗|日付|商品名|標準偏差
    |日付・商品名・販売数|商品名・価格・原価|水・金・日|日別値|会計明細|ジャーナル履歴|こむぎ|古い名前|残す名前
    |いつもの数|売り切れない確率|注文後に作る|は自家製|は仕入品|販売再開|販売終了|売れなかった日
    |flour 50g, butter 25g|小麦粉50g、バター25g|Friday|Jan 20|金曜|1月20日|from Friday|金曜から
    |350 stores|350店舗|at most 40 in total|合計40個まで""".replace("\n    ", "").split("|")
)
# The reader is to put a word of their own here, or a channel, which only Slack can make a link of.
PLACEHOLDER = re.compile("#|ITEM|NAME|◯|〜だったら|商品名 |店舗名 ")

# For each language: questions, changes, and messages that are asked about or refused.
ASKED = [
    ("hello", "こんにちは"),
    ("status", "状況"),
    ("forecast", "予測"),
    ("plan tomorrow", "明日の計画"),
    ("order", "発注"),
    ("stock", "在庫"),
    ("cover", "在庫日数"),
    ("orders", "入荷予定"),
    ("items", "商品一覧"),
    ("takings last week", "売上金額 先週"),
    ("rank profit", "ランキング 利益"),
    ("rank waste", "ランキング 廃棄"),
    ("accuracy yesterday", "昨日の振り返り"),
    ("closing form", "閉店入力"),
    ("schedules", "スケジュール"),
    ("adjustments", "調整"),
    ("export last", "さっきの表をエクスポート"),
    ("received", "入荷"),
    ("discontinue", "販売終了"),
    ("set", "設定"),
    ("what if", "もしも"),
    ("hours", "営業時間"),
    ("ignore", "無視"),
    ("add item", "商品追加"),
    ("undo 999", "取り消し 999"),
    ("blorp", "ぬるぽ"),
]
DAILY = 5
ASKED_OF_AN_ITEM = [
    ("{0}", "{0}"),
    ("preorder {0} 5", "{0} 予約 5個"),
    ("sold {0} 4 sold 5", "{0} 4個売れた 5個売れた"),
    ("usual {0} 30 on Monday", "{0} いつも 月曜30"),
    ("adjust +10% yesterday", "昨日 +10% 調整"),
    ("hours tomorrow until 13:00", "明日 営業時間 13時まで"),
    ("set service {0} 95%", "{0} サービス率 95%"),
    ("preorder {0} 90000 Friday", "金曜 {0} 予約 90000個"),
]
HELP = {
    "en": "plan|forecast|why|accuracy|what if|order|policy|new|record|reports|schedule|weather"
    "|set|closed|files|usual",
    "ja": "計画|予測|なぜ|精度|もしも|発注|発注点|新商品|記録|集計|スケジュール|天気"
    "|設定|休業|ファイル|いつも",
}


def empty(shop, names):
    pass


def items_only(shop, names):
    shop.load(f"item,price,cost\n{names[0]},200,70\n{names[1]},400,150")


def estimates_only(shop, names):
    shop.ok(f"add item {names[0]} price 200 cost 70")
    shop.ok(f"usual {names[0]} 40")


def sales_without_prices(shop, names):
    shop.sell({names[0]: noisy(30, 21), names[1]: noisy(12, 21)})


def recipes_and_stock(shop, names):
    items_only(shop, names)
    shop.sell({names[0]: noisy(30, 28), names[1]: noisy(12, 28)})
    shop.ok(f"recipe {names[0]}: {names[2]} 50g")
    shop.ok(f"stock {names[2]} 4kg")


def several_shops(shop, names):
    items_only(shop, names)
    shop.ok(f"recipe {names[0]}: {names[2]} 50g")
    lines = [
        f"{day},{place},{item},{sold}"
        for place in names[3:]
        for item in names[:2]
        for day, sold in zip(days_before(14), noisy(20, 14), strict=True)
    ]
    shop.load("\n".join(["date,shop,item,sold", *lines]))


# For time, each state is asked only the topics of help on which it bears.
HELP_ASKED = {
    empty: slice(None),
    items_only: slice(None),
    estimates_only: slice(3, 10),
    sales_without_prices: slice(10),
    recipes_and_stock: slice(10),
    several_shops: slice(9, 10),
}
STATES = tuple(HELP_ASKED)


@contextmanager
def put_back(shop):
    """Afterwards the database, with its conversations, is as it stood."""
    with closing(sqlite3.connect(shop.db.address)) as live, closing(sqlite3.connect("")) as copy:
        live.execute("PRAGMA synchronous = OFF")
        live.backup(copy)
        yield
        copy.backup(live)


def quoted(text):
    """The outermost quotations, which may have others inside them."""
    found = re.findall("“(.+?)”|「((?:[^「」]|「[^「」]*」)+)」", text)
    return [(english or japanese).removeprefix("@shikomi ") for english, japanese in found]


def is_a_command(text):
    return text not in NOT_COMMANDS and not PLACEHOLDER.search(text)


def suggested_by(reply, asked, names):
    """Each is a series of messages, with whether it should give a form."""
    paragraphs = [reply.headline, *reply.details, *reply.lists, *reply.notes]
    if reply.kind == "help":
        # A help page begins by naming its topic, and its examples follow on from each other.
        paragraphs[0] = re.sub(r"(^|\. )“.+?”|「.+?」は", "", reply.headline)
        examples = re.findall("^• (.+)", "\n".join(paragraphs), re.M)
        if examples and not any(action.opens_form for action in reply.actions):  # the ways in
            yield tuple(examples), False
    for text in quoted("\n".join(paragraphs)):
        is_said_back = text in asked or text in names
        if is_a_command(text) and not is_said_back:
            yield (text,), False
    for action in reply.actions:
        yield (action.message,), action.opens_form


def answer(shop, message, names):
    """Being asked which shop is no refusal: the first is picked."""
    reply = shop.assistant.answer(message, ORIGIN)
    if reply.kind == "clarify" and reply.actions and reply.actions[0].label == names[3]:
        return shop.assistant.answer(reply.actions[0].message, ORIGIN)
    return reply


def refusal(reply, opens_form):
    is_refused = reply.form is None if opens_form else reply.kind in ("error", "clarify")
    return reply.headline if is_refused else None


@pytest.mark.parametrize(("state", "language"), list(zip(STATES, LANGUAGES * 3, strict=True)))
@pytest.mark.slow
def test_what_replies_suggest_is_not_refused(tmp_path, state, language):
    """For time, the languages take turns, and only the daily questions are asked in both."""
    shop, names = Shop(tmp_path / "shop.db"), NAMES[language]
    shop.ok(f"set language {language}")
    state(shop, names)
    shop.ask("forecast", "warming up")
    pairs = ASKED + (ASKED_OF_AN_ITEM if state in (items_only, recipes_and_stock) else [])
    asked = [pair[LANGUAGES.index(language)].format(*names) for pair in pairs]
    topics = HELP[language].split("|")[HELP_ASKED[state]]
    word = "help" if language == "en" else "ヘルプ"
    asked += [word, *(f"{word} {topic}" for topic in topics)]
    asked += [pair[1 - LANGUAGES.index(language)] for pair in ASKED[1:DAILY]]
    faults, tried = [], set()
    for text in asked:
        with put_back(shop):
            reply = answer(shop, text, names)
            for series, opens_form in suggested_by(reply, text, names):
                # A reply that stored nothing and proposed nothing leaves the state as it was.
                key = series, text if reply.kind in ("recorded", "confirm", "plan", "order") else ""
                if key in tried:
                    continue
                tried.add(key)
                with put_back(shop):
                    for message in series:
                        if why := refusal(answer(shop, message, names), opens_form):
                            faults.append(f"{text} → {message} → {why}")
    shop.db.close()
    assert len(tried) > 10
    assert not faults, "\n".join(faults)


BLANKS = {
    "item": "Bun",
    "new": "Bun",
    "old": "Rye Loaf",
    "dishes": ["Bun", "Rye Loaf"],
    "shop": "North",
    "first": "North",
    "second": "South",
    "third": "South",
    "name": "Harbour",
    "iso": "2027-01-12",
    "example": "2027-01-18",
    "larger": "kg",
    "weekday": 2,
    "field": "price",
}


def filled(text, say):
    parts = []
    for literal, name, style, _ in string.Formatter().parse(text):
        parts.append(literal)
        if name and name.startswith(OWN):
            parts.append(say.examples(name, style) or style)
        elif name:
            parts.append(say._write(BLANKS.get(name, 12), style))
    return "".join(parts)


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_command_in_the_wording_can_be_read(shop, language):
    several_shops(shop, NAMES["en"])
    business = shop.assistant.business()
    say = Voice(language, examples=partial(example_of, business))
    lasts = None, Plan(dates=(dt.date(2027, 1, 15),)), Order()
    faults, count = [], 0
    for path in sorted(Path(messages.__file__).parent.glob("*.toml")):
        for name, entry in messages.topic(path.stem).items() if path.stem != "help" else ():
            for text in quoted(entry[language]):
                if not is_a_command(text) or re.fullmatch(r"\{\w+\}|yes|はい", text):
                    continue
                count += 1
                message = Message(filled(text, say), catalogue_of(business))
                if all(unread(message, before) for before in lasts):
                    faults.append(f"{path.stem}.{name}: {message.text} → {unread(message, None)}")
    assert count > 100
    assert not faults, "\n".join(faults)


def unread(message, last):
    try:
        message.parse(last)
    except Unclear as unclear:
        return unclear.question
    except Refusal as refused:
        return refused.note
    return None
