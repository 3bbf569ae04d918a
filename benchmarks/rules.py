"""Replays adopted reorder rules on 52 weeks of real demand, and counts the days that ran out.

Every item is ordered daily and comes the next morning, which is what `policy` assumes if it is
told nothing. Each Monday the bot gets last week's sales and this week's closed days, and the cook
presses every button that the review offers. The bot sees demand in full, even on days that ran out.
With --morning, a second cook at the restaurant counts at 07:05 and buys what `order` says.
"""

import datetime as dt
import json
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from unittest.mock import patch

import numpy as np

from benchmarks.report import arguments, show
from benchmarks.staged_sales import DAY, StagedSales
from bot.commands.context import Context
from bot.commands.rule_review import add_rule_review
from bot.messages.voice import Voice
from bot.origin import Origin
from bot.reply import Reply
from engine.services.shop import simulated_years
from storage.ledger import adopted_rules

# Of the chain, the first two shops of the forecast benchmark.
SHOPS = {"restaurant": (), "bakery_chain": ("S02", "S17")}
WEEKS, FEWEST_WEEKS_KNOWN = 52, 12
Series = tuple[str, str]  # shop, item


@dataclass
class Freezer:
    """One item's real stock. It shares no code with the product's simulation."""

    stock: float = 0.0
    coming: float = 0.0
    ran_out: list[bool] = field(default_factory=list)
    held: list[float] = field(default_factory=list)
    claimed: list[float] = field(default_factory=list)

    def open(self) -> None:
        self.stock, self.coming = self.stock + self.coming, 0.0

    def serve(self, demand: float, claimed: float) -> None:
        self.ran_out.append(demand > self.stock)
        self.stock = max(self.stock - demand, 0.0)
        self.held.append(self.stock)
        self.claimed.append(claimed)


@dataclass(frozen=True)
class Pinned:
    """A rule as it hangs on the freezer."""

    kind: str
    levels: list[float]
    lot: float
    claimed: float

    def order(self, day: dt.date, stock: float) -> float:
        if self.kind == "weekday_levels":
            return max(self.levels[day.weekday()] - stock, 0.0)
        return self.lot * sum(stock < level for level in self.levels)


def pinned_rules(staged: StagedSales) -> dict[Series, Pinned]:
    business = staged.bot.assistant.business()
    with business.db.read() as session:
        return {
            (shop.name, business.items[item].name): Pinned(
                rule.kind, json.loads(rule.levels), rule.lot, rule.claimed or 0.0
            )
            for shop in business.shops
            for item, rule in adopted_rules(session, shop.id).items()
        }


def adopt_all(staged: StagedSales) -> dict[Series, Pinned]:
    for shop, item in staged.sales[["shop", "item"]].drop_duplicates().to_numpy():
        staged.bot.ok(f"adopt policy {item} at {shop}")
    return pinned_rules(staged)


def take_new_levels(staged: StagedSales) -> int:
    """The review's part of the Monday post, without the rest."""
    business, post = staged.bot.assistant.business(), Reply("forecast", "")
    say = Voice("en", business.settings.currency, business.today)
    add_rule_review(post, business.shops, Context(business, say, "", Origin("test")))
    for button in post.actions:
        staged.bot.ok(button.message)
    return len(post.actions)


def order_in_the_morning(staged: StagedSales, freezers: dict[Series, Freezer]) -> None:
    """For a business with one shop."""
    by_item = {item: freezer for (_, item), freezer in freezers.items()}
    staged.bot.ok("stock " + ", ".join(f"{item} {own.stock:g}" for item, own in by_item.items()))
    for row in staged.bot.ok("order").rows:
        by_item[row["item"]].coming = row["quantity"]


def replay(
    staged: StagedSales, days: list[dt.date], morning: bool
) -> tuple[dict[str, dict[Series, Freezer]], int]:
    """Each way's freezers, and how many times new levels were taken."""
    demand = staged.sales.set_index(["shop", "item", "date"])["sold"].to_dict()
    staged.wake(days[0])
    staged.announce(days[:7])
    with patch.object(simulated_years, "DRIFT", 0.0):
        rules = {"No drift, never reviewed": adopt_all(staged)}
    rules["Never reviewed"] = adopt_all(staged)
    rules["Reviewed"] = dict(rules["Never reviewed"])
    if morning:
        rules["Reviewed, at 07:05"] = rules["Reviewed"]
    ways = {
        way: {key: Freezer(coming=rule.order(days[0] - DAY, 0.0)) for key, rule in own.items()}
        for way, own in rules.items()
    }
    changes = 0
    for number, day in enumerate(days):
        if number and (morning or number % 7 == 0):
            staged.wake(day)
        if number and number % 7 == 0:
            staged.announce(days[number : number + 7])
            changes += take_new_levels(staged)
            rules["Reviewed"].update(pinned_rules(staged))
        for way, freezers in ways.items():
            for freezer in freezers.values():
                freezer.open()
            if way.endswith("07:05"):
                order_in_the_morning(staged, freezers)
            for key, freezer in freezers.items():
                freezer.serve(demand.get((*key, day), 0.0), rules[way][key].claimed)
                if not way.endswith("07:05"):
                    freezer.coming = rules[way][key].order(day, freezer.stock)
    return ways, changes


def report(data: Path, name: str, tuning: bool, morning: bool) -> None:
    with tempfile.TemporaryDirectory() as folder:
        staged = StagedSales(data, name, Path(folder), SHOPS[name])
        sunday = staged.last - (staged.last.isoweekday() % 7 + 7 * WEEKS * tuning) * DAY
        weeks = min(WEEKS, (sunday - staged.sales["date"].min()).days // 7 - FEWEST_WEEKS_KNOWN)
        days = [sunday - back * DAY for back in reversed(range(7 * weeks))]
        ways, changes = replay(staged, days, morning and not SHOPS[name])
        staged.bot.db.close()
    rows = [
        [
            way,
            f"{np.mean([f.claimed for f in freezers.values()]):.2f}",
            f"{365 * np.mean([f.ran_out for f in freezers.values()]):.2f}",
            f"{np.mean([f.held for f in freezers.values()]):.1f}",
        ]
        for way, freezers in ways.items()
    ]
    each = changes / len(ways["Reviewed"])
    title = f"{name}, {days[0]} to {days[-1]}: new levels {each:.0f} times for each item"
    show(title, ["Rule", "Days out a year, claimed", "Real", "Average stock"], rows)


def main() -> None:
    given = arguments(__doc__, "tuning", "morning")
    for name in SHOPS:
        report(given.data, name, given.tuning, given.morning)


if __name__ == "__main__":
    main()
