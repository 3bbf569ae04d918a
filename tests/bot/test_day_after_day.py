"""Weeks in a shop whose staff report late, out of order and by mistake, beside a real count."""

import csv
import datetime as dt
import io
import random
import tempfile
from pathlib import Path

import pytest
from hypothesis import Phase, note, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from tests.paperwork import FIGURES, MOVES, Paperwork, Slip, message
from tests.real_shop import DAY, EVERYTHING, ITEMS, LIFE, PACK, RECIPES, USUAL_SALES, RealShop
from tests.shop import TODAY, Shop, noisy

DAWN, NOON, EVENING = 6, 11, 19  # before deliveries and baking; before sales; after closing
STEPS_PER_PART_OF_DAY = 2
DAYS = 18
OPENING = {"flour": 20000, "milk": 1000, "jam": 12, "cookie": 0, "custard": 0}
ENOUGH = {"flour": 9000, "milk": 500, "jam": 2}


class DayAfterDay(RuleBasedStateMachine):
    """Time passes with every step, so that a run lasts for weeks whichever rules are drawn."""

    def __init__(self, new_database):
        super().__init__()
        self.shop = Shop(new_database())
        self.real = RealShop(TODAY)
        self.paper = Paperwork(TODAY)
        self.closed = set()
        self.orders = []  # (item, amount, arrives)
        self.done = set()  # what is done at most once in a day
        self.tills = []
        self.baked_sourdough = 0

    def teardown(self):
        self.shop.db.close()

    @initialize(seed=st.integers(0, 2**32))
    def start(self, seed):
        self.dice = random.Random(seed)
        self.set_clock(DAWN)
        self.shop.ok("set language en")
        self.shop.load(ITEMS)
        lines = [f"{item},{part},{n}" for item in RECIPES for part, n in RECIPES[item].items()]
        self.shop.load("\n".join(["item,ingredient,amount", *lines]))
        self.shop.sell({item: noisy(mean, 28) for item, mean in USUAL_SALES.items()})
        for item, amount in OPENING.items():
            self.real.add(item, amount)
            self.send([Slip("stock", item, TODAY, amount)])

    # Typing

    @property
    def today(self):
        return self.real.today

    @property
    def is_open(self):
        return self.today not in self.closed

    def chance(self, share):
        return self.dice.random() < share

    def say(self, text):
        """Nothing that really happened may be refused."""
        note(f"    {text}")
        return self.shop.ok(text)

    def send(self, slips):
        self.say(message(slips, self.today, plain=self.chance(0.3)))

    def jot(self, verb, item, amount, day=None):
        slip = Slip(verb, item, day or self.today, amount)
        self.paper.waiting.append(slip)
        return slip

    def report(self, slip):
        if slip not in self.paper.waiting:
            return
        same = [s for s in self.paper.waiting if s[1:3] == slip[1:3] and s.verb != slip.verb]
        if slip.verb == "stock" and slip.day == self.today:
            for move in same:  # typed after today's count, it would have happened after it
                if move.verb in MOVES:
                    self.report(move)
        slips = [slip]
        if slip.verb in FIGURES and self.chance(0.5):
            slips += [other for other in same if other.verb in FIGURES]
        self.send(slips)
        for each in slips:
            self.paper.waiting.remove(each)
            self.paper.tell(*each[:3])

    def report_some(self, share):
        for slip in self.dice.sample(self.paper.waiting, len(self.paper.waiting)):
            if self.chance(share):
                self.report(slip)

    def upload(self, sales):
        lines = [f"{day},{item},{sold}" for (item, day), sold in sales.items() if sold]
        note(f"    file: {' '.join(lines)}")
        self.shop.load("\n".join(["date,item,sold", *lines]), "till.csv")

    # The day

    def set_clock(self, hour):
        self.hour, self.steps = hour, 0
        now = dt.datetime.combine(self.today, dt.time(hour))
        note(f"{now:%a %F %R}")
        self.shop.at(now)

    def time_passes(self):
        self.steps += 1
        if self.steps < STEPS_PER_PART_OF_DAY:
            return
        if self.hour == DAWN:
            self.open_up()
        elif self.hour == NOON:
            self.close_up()
        else:
            if (self.today - TODAY).days % 5 == 4:
                self.report_some(1)
                self.the_books_agree()
            self.baked_sourdough = self.real.dough
            self.real.sleep()
            self.done.clear()
            self.set_clock(DAWN)

    def open_up(self, plan_for=()):
        self.set_clock(NOON)
        if self.is_open:
            self.take_deliveries()
        for day in plan_for:
            if day not in self.closed and (rows := self.say(f"plan {day}").rows):
                self.say("accept")
                self.paper.planned |= {(row["item"], day): row["make"] for row in rows}
        if self.is_open:
            if self.chance(0.4) and self.real.can_make("custard") >= 900:
                self.bake_with_a_batch_of_custard()
            else:
                self.bake("cookie", self.today)
            self.bake("baguette", self.today)
            self.jot_made("sourdough", self.today, self.baked_sourdough)
        if self.today + DAY not in self.closed:
            self.bake("sourdough", self.today + DAY)
        self.report_some(0.3)

    def take_deliveries(self):
        due = [order for order in self.orders if order[2] <= self.today]
        all_at_once = not any(slip.verb == "received" for slip in self.paper.waiting)
        all_at_once = all_at_once and bool(due) and self.chance(0.5)
        if all_at_once:
            self.say("received")
        for item, amount, arrives in due:
            self.orders.remove((item, amount, arrives))
            self.real.add(item, amount)
            if not all_at_once:
                self.jot("received", item, amount)
        for item, enough in ENOUGH.items():
            if self.real.has(item) < enough and not self.on_order(item) and self.chance(0.8):
                amount = PACK[item] * self.dice.randint(2, 4)
                self.real.add(item, amount)
                self.jot("received", item, amount)

    def on_order(self, item):
        return sum(amount for name, amount, _ in self.orders if name == item)

    def bake_with_a_batch_of_custard(self):
        batch = self.dice.choice([300, 600, 900])
        self.real.make("custard", batch)
        self.jot("made", "custard", batch)
        self.bake("cookie", self.today, most=self.real.has("custard") // 30)

    def bake(self, item, day, most=1000):
        wanted = self.paper.planned.get((item, day))
        if wanted is None or self.chance(0.25):
            wanted = round(USUAL_SALES[item] * self.dice.choice([0, 0.7, 1, 1.2, 1.5, 2.5]))
        amount = min(int(wanted), most, self.real.can_make(item))
        self.real.make(item, amount)
        self.jot_made(item, day, amount)

    def jot_made(self, item, day, amount):
        noted = ("made", item, day) in self.paper.told or "made" in self.paper.owed(item, day)
        if not noted and self.paper.planned.get((item, day)) != amount:
            self.jot("made", item, amount, day)

    def close_up(self):
        self.set_clock(EVENING)
        for item, usual in USUAL_SALES.items() if self.is_open else ():
            self.real.serve(item, self.dice.randint(usual // 4, usual * 3 // 2))
            figures = {"sold": self.real.sold[item, self.today], "left": self.real.has(item)}
            verbs = self.dice.choice([["left"], ["left"], ["sold"], ["sold", "left"]])
            for verb in verbs:
                self.jot(verb, item, figures[verb])
            if len(verbs) == 2 and "made" in self.paper.owed(item, self.today):
                self.paper.drop("made", item, self.today)
                self.paper.made_unsaid.add((item, self.today))
        self.report_some(self.dice.choice([0, 0.5, 1]))

    # What staff do

    @rule()
    def a_bit_of_everything(self):
        """Hypothesis leaves rules out of each run, and there are few runs, so this mixes them."""
        deeds = [self.report_a_few, self.mistype_and_undo, self.announce_a_closed_day]
        deeds += [self.throw_away] * 4 if self.hour == NOON else [self.count] * 3
        deeds += [self.plan_and_accept] * 3 * (self.hour == DAWN) + [self.order] * self.is_open
        if self.real.sold:
            deeds += [self.send_a_till_file, self.send_a_till_file, self.send_a_wrong_file_and_undo]
        self.dice.choice(deeds)()

    @precondition(lambda self: self.hour == DAWN)
    @rule()
    def plan_and_accept(self):
        ahead = self.dice.choice([(0,), (0, 1), (1,)])
        self.open_up([self.today + n * DAY for n in ahead])

    @rule()
    def report_a_few(self):
        self.report_some(0.3)
        self.time_passes()

    @precondition(lambda self: self.hour == EVENING)
    @rule()
    def catch_up(self):
        self.report_some(1)
        self.time_passes()

    @precondition(lambda self: self.hour != NOON)
    @rule()
    def count(self):
        item = self.dice.choice(["milk", "milk", "flour", "custard", "cookie", "jam"])
        if ("count", item, self.hour) not in self.done:
            self.done.add(("count", item, self.hour))
            if item in ("milk", "flour") and self.chance(0.5):  # a loss that nobody saw
                self.real.take(item, self.real.has(item) // 10)
            if self.hour == DAWN:  # typed later, it would be a count at closing
                self.send([Slip("stock", item, self.today, self.real.has(item))])
            else:
                slip = self.jot("stock", item, self.real.has(item))
                if self.chance(0.5):
                    self.report(slip)
        self.time_passes()

    @precondition(lambda self: self.hour == NOON)
    @rule()
    def throw_away(self):
        """What expired last night goes into the same bin, and the same figure."""
        item = self.dice.choice([*EVERYTHING, "cookie", "milk"])
        fresh = self.dice.randint(0, self.real.has(item) // 3)
        expired = 0 if LIFE.get(item) == 1 else self.real.expired[item]  # those were `left`
        if ("bin", item) not in self.done and fresh + expired:
            self.done.add(("bin", item))
            self.real.take(item, fresh)
            slip = self.jot("spoiled", item, fresh + expired)
            if self.chance(0.5):
                self.report(slip)
        self.time_passes()

    @precondition(lambda self: self.real.sold)
    @rule()
    def send_a_till_file(self):
        """It has no line for an item that sold nothing."""
        late, length = self.dice.choice([0, 0, 1, 3]), self.dice.randint(1, 4)
        last = max(day for _, day in self.real.sold) - late * DAY
        sales = {k: n for k, n in self.real.sold.items() if 0 <= (last - k[1]).days < length}
        if self.tills and self.chance(0.25):
            sales = self.dice.choice(self.tills)
        if any(sales.values()):
            self.upload(sales)
            self.tills.append(sales)
            for item, day in sales:
                if any(sales[other, day] for other in USUAL_SALES):
                    self.paper.drop("sold", item, day)
                    self.paper.tell("sold", item, day)
        self.time_passes()

    @precondition(lambda self: self.is_open)
    @rule()
    def order(self):
        items = self.dice.sample([*PACK], self.dice.randint(1, 3))
        for slip in list(self.paper.waiting):  # else it would be set against the new order
            if slip.verb == "received" and slip.item in items:
                self.report(slip)
        if rows := [row for row in self.say(f"order {' '.join(items)}").rows if row["quantity"]]:
            self.say("accept")
            for row in rows:
                arrives = dt.date.fromisoformat(row["arrives"])
                self.orders.append((row["item"], int(row["quantity"]), arrives))
        self.time_passes()

    @rule()
    def announce_a_closed_day(self):
        day = self.today + self.dice.randint(2, 5) * DAY
        if sum(abs((day - other).days) < 9 for other in self.closed) < 2:
            self.say(f"closed {day}")
            self.closed.add(day)
        self.time_passes()

    @rule()
    def mistype_and_undo(self):
        """A wrong figure may be refused, and then there is nothing to undo."""
        verb, ago = self.dice.choice([*FIGURES, *MOVES, "stock"]), self.dice.randint(0, 3)
        items = USUAL_SALES if verb in FIGURES else PACK if verb == "received" else EVERYTHING
        slip = Slip(verb, self.dice.choice([*items]), self.today - ago * DAY, 0)
        text = message([slip._replace(amount=self.dice.randint(1, 60))], self.today, plain=True)
        before = self.books()
        note(f"    {text}")
        if self.shop.ask(text).kind == "recorded":
            self.say("undo")
        assert self.books() == before
        self.time_passes()

    @precondition(lambda self: self.real.sold)
    @rule()
    def send_a_wrong_file_and_undo(self):
        latest = list(self.real.sold.items())[-2 * len(USUAL_SALES) :]
        before = self.books()
        self.upload({key: sold + 30 for key, sold in latest})
        assert self.shop.ask("undo").kind == "confirm"
        self.say("yes")
        assert self.books() == before
        self.time_passes()

    # What must hold

    def books(self):
        return self.shop.export("sales"), self.shop.ok("stock").rows

    @invariant()
    def the_books_agree(self):
        self.check_sales()
        self.check_stock()

    def check_sales(self):
        rows = csv.DictReader(io.StringIO(self.shop.export("sales")))
        stored = {
            (row["item"], dt.date.fromisoformat(row["date"])): float(row["sold"])
            for row in rows
            if row["sold"] and row["date"] >= str(TODAY)
        }
        for (item, day), sold in stored.items():
            assert (item, day) in self.real.sold or not sold, f"{item} did not sell on {day}"
        for (item, day), sold in self.real.sold.items():
            expected = self.paper.sale(item, day, self.closed)
            figure = stored.get((item, day))
            if figure is None:
                no_line = not sold and any((item, day) in till for till in self.tills)
                assert expected != "right" or no_line, f"{item} on {day}: blank, really {sold}"
            elif expected != "anything":
                assert figure == sold, f"{item} on {day}: {figure} stored, really {sold}"

    def check_stock(self):
        rows = {row["item"]: row for row in self.shop.ok("stock").rows}
        baking_is_ahead = self.hour == DAWN and any(d == self.today for _, d in self.paper.planned)
        for item in EVERYTHING:
            if not self.paper.settled(item) or (baking_is_ahead and item != "jam"):
                continue
            if item not in rows and LIFE.get(item) == 1 and self.steps:
                continue  # each takes a message of its own, so once in a part of the day will do
            row = rows.get(item) or self.shop.ok(f"stock {item}").of(item)
            assert row["stock"] == pytest.approx(self.real.has(item), abs=0.01), row
            assert row["on_order"] == self.on_order(item), row
            came = row["opening"] + row["made"] + row["received"]
            went = row["sold"] + row["used"] + row["spoiled"]
            assert came - went == pytest.approx(row["closing"], abs=0.01), row
            assert row["closing"] == pytest.approx(row["stock"], abs=0.01), row


@pytest.mark.parametrize(
    ("kind", "runs"),
    [("sqlite", 1), ("postgres", 1), pytest.param("sqlite", 2, marks=pytest.mark.slow)],
)
def test_the_books_follow_the_real_shop(quick_model, kind, runs, request, tmp_path):
    """A failure prints all that was typed. It is not shrunk, which would take many minutes."""
    weeks = settings(
        max_examples=runs,
        stateful_step_count=DAYS * 3 * STEPS_PER_PART_OF_DAY,
        phases=[Phase.generate],
        report_multiple_bugs=False,
    )
    if kind == "postgres":
        new_database = request.getfixturevalue("postgres").address
    else:
        new_database = lambda: Path(tempfile.mkdtemp(dir=tmp_path)) / "shop.db"  # noqa: E731
    run_state_machine_as_test(lambda: DayAfterDay(new_database), settings=weeks)
