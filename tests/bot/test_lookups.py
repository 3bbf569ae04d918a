import pytest


@pytest.fixture
def buns(shop):
    shop.sell({"Bun": list(range(1, 15)), "Tart": [20] * 14})
    shop.load("item,ingredient,amount\nBun,Flour,50g")
    return shop


@pytest.mark.parametrize(
    ("message", "sold"),
    [
        ("how many buns did we sell last week?", {"Bun": 63}),
        ("昨日の実績", {"Tart": 20, "Bun": 14}),
        ("what sells best?", {"Tart": 140, "Bun": 77}),
    ],
)
def test_past_sales_with_the_best_first(buns, message, sold):
    assert [(row["item"], row["sold"]) for row in buns.ok(message).rows] == list(sold.items())


def test_days_with_no_sales_are_no_zero(buns):
    assert "The latest are for Tue 12 Jan" in buns.ask("what did we sell today?").text


def test_preorders(buns):
    buns.ok("preorder 12 Bun Saturday and 6 Tart Sunday")
    assert buns.ok("予約一覧").rows == [
        {"date": "2027-01-16", "item": "Bun", "amount": 12},
        {"date": "2027-01-17", "item": "Tart", "amount": 6},
    ]
    assert buns.ok("any preorders for Sunday?").column("item") == ["Tart"]


def test_a_cost_by_the_kilogram_reaches_the_recipe(buns):
    buns.ok("set cost Flour 300 per kg")
    assert buns.ok("cost of Bun?").text.endswith(": ¥15")
    assert buns.ok("Bunのレシピ").text.endswith("Flour 50g")
