"""The figures that staff have noted but not yet typed, and what can be known without them."""

import datetime as dt
from typing import NamedTuple

from tests.real_shop import DAY, LIFE, PACK, USUAL_SALES, users

FIGURES = ("made", "sold", "left")
MOVES = ("received", "spoiled")


class Slip(NamedTuple):
    verb: str
    item: str
    day: dt.date
    amount: int


def message(slips, today, plain=False):
    """One line for slips of one item and day. `plain` spells out what has a shorter form."""
    verb, item, day, amount = slips[0]
    when = "" if day == today else "yesterday" if day == today - DAY and not plain else day
    unit = "pcs" if item in USUAL_SALES else "g"
    if verb == "received" and not plain:
        amount, unit = amount // PACK[item], "packs"
    if verb == "left" and amount == 0 and len(slips) == 1 and not plain:
        return f"{item} sold out {when}".strip()
    more = "".join(f"{slip.verb} {slip.amount} " for slip in slips[1:])
    return f"{verb} {item} {amount} {unit} {more}{when}".strip()


class Paperwork:
    def __init__(self, first_day):
        self.first_day = first_day
        self.waiting = []
        self.told = set()  # (verb, item, day)
        self.planned = {}  # (item, day): the latest accepted figure
        self.made_unsaid = set()  # (item, day) for which sold and left stand in

    def owed(self, item, day):
        return {slip.verb for slip in self.waiting if (slip.item, slip.day) == (item, day)}

    def tell(self, verb, item, day):
        self.told.add((verb, item, day))

    def drop(self, verb, item, day):
        self.waiting = [slip for slip in self.waiting if slip[:3] != (verb, item, day)]

    def settled(self, item):
        """Whether all that bears on the item's stock has been reported."""
        return not any(slip.item in (item, *users(item)) for slip in self.waiting)

    def sale(self, item, day, closed):
        """What to expect of a stored sale: "right", "right or blank", or "anything".

        One that is worked out may be wrong while a slip that would change it is still waiting.
        """
        if ("sold", item, day) in self.told:
            return "right"
        days = [self.first_day + n * DAY for n in range((day - self.first_day).days + 1)]
        if LIFE.get(item) == 1:
            days = [day]
            if self.owed(item, day) - {"sold", "left"} == {"made"}:
                return "anything" if (item, day) in self.planned else "right or blank"
        carried_is_known = True
        for each in days:
            owed = self.owed(item, each)
            if owed & {"made", *MOVES}:
                return "anything"
            if (item, each) in self.made_unsaid and (owed or not carried_is_known):
                return "anything"
            left = ("left", item, each) in self.told
            if each == day:
                break
            sold = ("sold", item, each) in self.told or each in closed
            carried_is_known = left or (carried_is_known and sold)
        return "right" if carried_is_known and left else "right or blank"
