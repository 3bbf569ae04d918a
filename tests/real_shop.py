"""What is really on a small shop's shelves, counted apart from the product's own ledger."""

import datetime as dt

DAY = dt.timedelta(days=1)

ITEMS = """item,unit,price,cost,shelf_life,prep_days,pack,lead_days,supplier
baguette,pc,300,,,,,,
cookie,pc,200,,3,,,,
sourdough,pc,600,,,1,,,
jam,pc,500,250,,,6,2,Farm
custard,g,,,2,,,,
flour,g,,0.3,,,5000,1,Mill
milk,g,,0.2,4,,500,1,Dairy
"""
LIFE = {"baguette": 1, "sourdough": 1, "cookie": 3, "custard": 2, "milk": 4}
PACK = {"flour": 5000, "milk": 500, "jam": 6}
USUAL_SALES = {"baguette": 20, "cookie": 10, "sourdough": 8, "jam": 3}
RECIPES = {
    "baguette": {"flour": 200},
    "cookie": {"flour": 20, "custard": 30},
    "sourdough": {"flour": 300, "milk": 10},
    "custard": {"milk": 0.5},
}
EVERYTHING = [*USUAL_SALES, "custard", "flour", "milk"]


def users(item):
    """Everything that the item goes into, directly or through a prepared part."""
    direct = [name for name, recipe in RECIPES.items() if item in recipe]
    return direct + [further for name in direct for further in users(name)]


class RealShop:
    """Each piece or gram is the date that it was made or came, in a list with the oldest first."""

    def __init__(self, today):
        self.today = today
        self.shelf = {item: [] for item in EVERYTHING}
        self.expired = dict.fromkeys(EVERYTHING, 0)  # last night
        self.dough = 0  # sourdough that was started for tomorrow
        self.sold = {}

    def has(self, item):
        return len(self.shelf[item])

    def add(self, item, amount):
        self.shelf[item] += [self.today] * amount

    def take(self, item, amount):
        assert amount == int(amount) <= self.has(item)
        del self.shelf[item][: int(amount)]

    def can_make(self, item):
        """Custard that is lacking is cooked on the spot."""
        return min(
            int((self.has(part) + (self.can_make(part) if part in RECIPES else 0)) / each)
            for part, each in RECIPES[item].items()
        )

    def make(self, item, amount):
        for part, each in RECIPES[item].items():
            if part in RECIPES and amount * each > self.has(part):
                self.make(part, amount * each - self.has(part))
            self.take(part, amount * each)
        if item == "sourdough":
            self.dough = amount
        else:
            self.add(item, amount)

    def serve(self, item, demand):
        self.sold[item, self.today] = min(demand, self.has(item))
        self.take(item, self.sold[item, self.today])

    def sleep(self):
        self.today += DAY
        for item, life in LIFE.items():
            self.expired[item] = sum((self.today - born).days >= life for born in self.shelf[item])
            self.take(item, self.expired[item])
        self.add("sourdough", self.dough)
        self.dough = 0
