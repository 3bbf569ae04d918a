import pytest

from bot.origin import Origin
from engine.services.shop.rights import Role
from storage.changes import Author
from storage.exporting import EXPORTS


@pytest.fixture
def buns(shop):
    shop.sell({"クロワッサン": [40] * 10, "抹茶": [20] * 10})
    return shop


def everything(shop):
    return [shop.export(table) for table in EXPORTS], shop.ok("plan next week").rows


@pytest.mark.parametrize(
    ("messages", "lines"),
    [
        ("sold クロワッサン 42 left 3", ["13,クロワッサン,42,main,45,3,"]),
        (
            "クロワッサン 42個 売れ残り3 抹茶 18個 売れ残り2",
            ["13,クロワッサン,42,main,45,3,", "13,抹茶,18,main,20,2,"],
        ),
        (
            "we sold 42 クロワッサン and 18 抹茶 today",
            ["13,クロワッサン,42,main,,,", "13,抹茶,18,main,,,"],
        ),
        ("抹茶 sold out at 25 yesterday", ["12,抹茶,25,main,25,0,1"]),
        ("月曜 抹茶 売れ残り4", ["11,抹茶,20,main,24,4,"]),
        ("made 抹茶 30; 抹茶 4 left; 抹茶 5 left", ["13,抹茶,25,main,30,5,"]),
        ("抹茶 33個作った; 抹茶 追加で10個焼いた; 抹茶 残り2", ["13,抹茶,41,main,43,2,"]),
        ("sold 抹茶 38; sold 5 more 抹茶", ["13,抹茶,43,"]),
        ("抹茶 30個中4個残り", ["13,抹茶,26,main,30,4,"]),
        ("抹茶 40焼き 3残り", ["13,抹茶,37,main,40,3,"]),
        ("抹茶 製造40 販売35", ["13,抹茶,35,main,40,5,"]),
        ("昨日 抹茶 40個 今日 42個 売れた", ["12,抹茶,40,", "13,抹茶,42,"]),
        ("昨日の抹茶、42じゃなくて45でした", ["12,抹茶,45,"]),
        ("抹茶とクロワッサン 各7個 売れた", ["13,抹茶,7,", "13,クロワッサン,7,"]),
        ("抹茶を30個焼いた; 抹茶 完売", ["13,抹茶,30,main,30,0,1"]),
    ],
)
def test_a_days_figures(buns, messages, lines):
    for message in messages.split(";"):
        assert buns.ok(message).kind == "recorded"
    assert all(f"2027-01-{line}" in buns.export("sales") for line in lines)


@pytest.mark.parametrize(
    "message",
    [
        "sold 抹茶 20 Jan 20",
        "抹茶 sold 20 made 10",
        "抹茶 sold 5 made 10 left 1",
        "sold 抹茶 -3",
        "sold pizza 3",
        "preorder 抹茶 3",
        "sold 抹茶 4 and クロワッサン 5, 3 left each",
        "抹茶は明日だけ販売中止",
        "discontinue 抹茶 until Friday",
        "closed Friday afternoon",
        "抹茶 2、3個残り",
        "ミニクロワッサン 12個 売れた",
    ],
)
def test_an_impossible_record_stores_nothing(buns, message):
    before = buns.export("sales")
    assert buns.ask(message).kind in ("error", "clarify")
    assert buns.export("sales") == before


def test_preorders_come_on_top_of_walk_in_demand(buns):
    usual = buns.ok("plan Saturday").of("抹茶")["make"]
    buns.ok("preorder 抹茶 20 Saturday")
    buns.ok("土曜 抹茶 5個 予約")
    assert buns.ok("plan Saturday").of("抹茶")["make"] == usual + 25
    buns.ok("土曜の抹茶の予約を10個に変更")
    buns.ok("cancel 2 抹茶 preorder Saturday")
    assert buns.ok("plan Saturday").of("抹茶")["make"] == usual + 8
    buns.ok("cancel preorder 抹茶 Saturday")
    assert buns.ok("plan Saturday").of("抹茶")["make"] == usual


@pytest.mark.parametrize(
    "message",
    [
        "sold 抹茶 90 yesterday",
        "closed every Monday",
        "set price 抹茶 300",
        "discontinue 抹茶",
        "set waste limit 0.1%",
        "preorder 抹茶 9 Jan 20",
    ],
)
def test_any_change_can_be_undone(buns, message):
    before = everything(buns)
    buns.ok(message)
    assert everything(buns) != before
    assert message in buns.ok("取り消し").text
    assert everything(buns) == before


def test_an_import_can_be_undone_and_undo_goes_on_back(buns):
    before = everything(buns)
    buns.load("date,item,sold,shop\n2027-01-12,抹茶,1.25,main\n2027-01-12,Tart,7,Station")
    buns.ok("set price Tart 100")
    assert "altered the same things" in buns.ask("undo 3").text
    assert "Undo “set price Tart 100”?" in buns.ask("undo").text
    buns.ok("1")
    assert buns.ask("undo").kind == "confirm"
    buns.ok("yes")
    assert everything(buns) == before
    assert buns.ok("log").column("undone") == [False, False, True, True, False, False]


def test_staff_undo_only_their_own_changes(buns):
    staff = Origin(author=Author("USTAFF"), role=Role.MEMBER)
    assert "no change to undo" in buns.assistant.answer("undo", staff).headline
    assert "Only a manager" in buns.assistant.answer("undo 2", staff).headline


@pytest.mark.parametrize("message", ["Cola 在庫 3ケースと5本", "stock Cola 3 cases and 5"])
def test_cases_and_loose_pieces_are_one_count(buns, message):
    buns.load("item,pack\nCola,24")
    buns.ok(message)
    assert buns.ok("stock").of("Cola")["stock"] == 77
    assert "Cola" not in buns.export("sales")
