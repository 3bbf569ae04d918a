"""Follows the bot's plans and orders for 12 weeks of real demand, beside a rule of thumb.

The demand is real; prices, recipes and terms are made up (benchmarks/menus.py). The bot gets only
typed messages and files, and no sales after the first day: it works them out from what is left.
Both ways know of closed days, and neither of promotions or the weather. Orders are placed after
closing, on closed days too, and a delivery waits for an open day. What is still good at the end
is not waste.
"""

import csv
import datetime as dt
import io
import tempfile
from dataclasses import dataclass
from pathlib import Path
from statistics import mean

import pandas as pd

from benchmarks.kitchen import DAY, Kitchen, Order
from benchmarks.menus import MENUS, WEEKDAYS
from benchmarks.report import arguments, on_every_core, show
from benchmarks.rule_of_thumb import RuleOfThumb, Sales
from tests.shop import Shop

DAYS = 84
NOTICE = 7  # days, of a closed day


@dataclass
class Outcome:
    product_waste: float
    ingredient_waste: float
    lost_margin: float
    short_days: int
    sold: Sales
    wrong_sales: str = "-"
    refused: str = "-"

    @property
    def loss(self) -> float:
        return self.product_waste + self.ingredient_waste + self.lost_margin


class Staff:
    """They do as the bot says, and type only what they can see."""

    def __init__(self, shop: Shop, kitchen: Kitchen, closed: set[dt.date]) -> None:
        self.shop, self.kitchen, self.menu = shop, kitchen, kitchen.menu
        self.unannounced = set(closed)
        self.refused = 0

    def set_up(self, first: dt.date, history: Sales) -> None:
        self.counted = first - DAY
        self.shop.at(f"{first}T05:00")
        for setting in ("language en", "country DE", "currency EUR"):
            self.shop.ok(f"set {setting}")
        self.shop.load(self.menu.items_csv())
        self.shop.load(self.menu.recipes_csv())
        lines = [f"{day},{name},{n}" for day, sold in history.items() for name, n in sold.items()]
        self.shop.load("\n".join(["date,item,sold", *lines]))
        for name, product in self.menu.products.items():
            if product.shelf_life > 1:
                self.shop.ok(f"stock {name} 0 pcs")
        self._count()

    def wake(self, day: dt.date, delivered: list[Order]) -> None:
        self.shop.at(f"{day}T06:00")
        for closed in sorted(self.unannounced):
            if (closed - day).days <= NOTICE:
                self.shop.ok(f"closed {closed}")
                self.unannounced.remove(closed)
        if delivered:
            self._tell("received")

    def plan(self, day: dt.date) -> tuple[dict[str, int], bool]:
        plan = self.shop.ok("plan today")
        self._tell("accept")
        quantities = {row["item"]: round(row["make"]) for row in plan.rows}
        return quantities, bool(plan.totals.get("short_of"))

    def baked(self, plan: dict[str, int], made: dict[str, int]) -> None:
        for name in plan:
            if made[name] < plan[name]:
                self._tell(f"made {name} {made[name]}")

    def close(self, day: dt.date, sold: dict[str, int]) -> None:
        self.shop.at(f"{day}T22:00")
        for name in sold:
            left = self.kitchen.shelves[name].amount
            self._tell(f"{name} sold out" if sold[name] and not left else f"{name} left {left}")
        if sold and (day - self.counted).days >= 7:
            self.counted = day
            self._count()

    def order(self, day: dt.date, names: list[str]) -> list[Order]:
        orders = [
            Order(row["item"], round(row["quantity"]), dt.date.fromisoformat(row["arrives"]))
            for row in self.shop.ok(f"order {' '.join(names)}").rows
            if row["quantity"]
        ]
        if orders:
            self.shop.ok("accept")
        return orders

    def wrong_sales(self, real: Sales) -> str:
        rows = csv.DictReader(io.StringIO(self.shop.export("sales")))
        stored = {(row["date"], row["item"]): float(row["sold"]) for row in rows if row["sold"]}
        wrong = [stored.get((str(day), name)) != n for day in real for name, n in real[day].items()]
        return f"{sum(wrong)} of {len(wrong)}"

    def _count(self) -> None:
        for name in self.menu.ingredients:
            self._tell(f"stock {name} {self.kitchen.shelves[name].amount} g")

    def _tell(self, text: str) -> None:
        self.refused += self.shop.ask(text).kind in ("error", "clarify")


def read_demand(data: Path, name: str) -> Sales:
    """On the open days."""
    sales = pd.read_csv(data / name / "sales.csv", parse_dates=["date"])
    if "shop" in sales:
        sales = sales[sales["shop"] == "S02"]
    wide = sales.pivot_table("sold", "date", "item", "sum").fillna(0).round().astype(int)
    return {day.date(): row.to_dict() for day, row in wide.iterrows() if row.any()}


def live(way: Staff | RuleOfThumb, demand: Sales, days: list[dt.date]) -> Outcome:
    kitchen, ingredients = way.kitchen, way.menu.ingredients
    sold: Sales = {}
    short_days = 0
    for day in days:
        way.wake(day, kitchen.receive(day) if day in demand else [])
        if day in demand:
            plan, capped = way.plan(day)
            made = kitchen.make(day, plan)
            way.baked(plan, made)
            short_days += capped or made != plan
            sold[day] = kitchen.serve(demand[day])
        way.close(day, sold.get(day, {}))
        if due := [n for n, i in ingredients.items() if WEEKDAYS[day.weekday()] in i.order_days]:
            for order in way.order(day, due):
                terms = ingredients[order.item]
                assert order.amount % terms.pack == 0, order
                assert order.arrives >= day + terms.lead_days * DAY, order
                kitchen.orders.append(order)
        kitchen.throw_away(day)
    waste = kitchen.product_waste, kitchen.ingredient_waste
    return Outcome(*waste, kitchen.lost_margin, short_days, sold)


def follow(data: Path, name: str, tuning: bool = False, days: int = DAYS) -> dict[str, Outcome]:
    """Fewer `days` are the first of the same period."""
    demand = read_demand(data, name)
    last = max(demand)
    first = last - (DAYS * (1 + tuning) - 1) * DAY
    dates = [first + n * DAY for n in range(days)]
    history = {day: sold for day, sold in demand.items() if day < first}
    closed = {first + n * DAY for n in range((last - first).days)} - set(demand)

    rule = RuleOfThumb(Kitchen(MENUS[name]), history, closed)
    kitchen = Kitchen(MENUS[name])
    for item, amount in rule.opening_stock(first).items():
        for each in (kitchen, rule.kitchen):
            each.shelves[item].add(first, amount)
    with tempfile.TemporaryDirectory() as folder:
        staff = Staff(Shop(Path(folder) / "shop.db"), kitchen, closed)
        staff.set_up(first, history)
        bot = live(staff, demand, dates)
        bot.wrong_sales, bot.refused = staff.wrong_sales(bot.sold), str(staff.refused)
        staff.shop.db.close()
    return {"Shikomi": bot, "Rule of thumb": live(rule, demand, dates)}


def report(data: Path, tuning: bool = False, days: int = DAYS) -> None:
    runs = on_every_core(follow, *zip(*[(data, name, tuning, days) for name in MENUS], strict=True))
    results = dict(zip(MENUS, runs, strict=True))
    money = ["Product waste", "Ingredient waste", "Lost margin", "Sum"]
    show(
        f"Following for {days} days, in euros",
        ["Set", "Way", *money, "Days short", "Sales wrong or blank", "Messages refused"],
        [
            (
                name,
                way,
                *(
                    f"{n:,.0f}"
                    for n in (o.product_waste, o.ingredient_waste, o.lost_margin, o.loss)
                ),
                o.short_days,
                o.wrong_sales,
                o.refused,
            )
            for name, ways in results.items()
            for way, o in ways.items()
        ],
    )
    ratios = {name: r["Shikomi"].loss / r["Rule of thumb"].loss for name, r in results.items()}
    ratios["Mean"] = mean(ratios.values())
    show(
        "Shikomi's sum over the rule's",
        ["Set", "Ratio"],
        [(n, f"{r:.3f}") for n, r in ratios.items()],
    )


def main() -> None:
    given = arguments(__doc__, "tuning")
    report(given.data, given.tuning)


if __name__ == "__main__":
    main()
