"""What a message can ask for. Items and shops are ids; empty `dates` or `items` mean the usual."""

import datetime as dt
from dataclasses import dataclass
from typing import ClassVar

from engine.amounts import Amount
from engine.services.catalogue import RecipeLine
from engine.services.shop.suppositions import Supposition
from engine.services.shop.wishes import Bound, Cap, Entry, How, Step, Supposed
from engine.services.usual import UsualFigure


@dataclass(frozen=True, kw_only=True)
class Command:
    only_reads: ClassVar[bool] = False

    shop: int | None = None


@dataclass(frozen=True, kw_only=True)
class Lookup(Command):
    """A command that changes nothing."""

    only_reads: ClassVar[bool] = True


@dataclass(frozen=True, kw_only=True)
class Question(Lookup):
    """One that a follow-up can build on."""

    dates: tuple[dt.date, ...] = ()
    items: tuple[int, ...] = ()
    model: str | None = None
    changes: tuple[Supposition, ...] = ()  # what a what-if supposes of demand


@dataclass(frozen=True, kw_only=True)
class Forecast(Question):
    without: tuple[int, ...] = ()
    sure: float | None = None  # the chance that an amount is to be enough with


@dataclass(frozen=True, kw_only=True)
class Why(Question):
    pass


@dataclass(frozen=True, kw_only=True)
class Accuracy(Question):
    pass


@dataclass(frozen=True, kw_only=True)
class Plan(Question):
    caps: tuple[Cap, ...] = ()
    bounds: tuple[Bound, ...] = ()
    steps: tuple[Step, ...] = ()
    least_waste: bool = False
    waste_of: int | None = None  # the ingredient whose waste is to be least, if one was named
    min_profit: float | None = None
    in_total: bool = False  # limits hold for all the days together, not for each
    curve: bool = False  # profit against waste is asked for
    central: bool = False  # one kitchen makes for every shop


@dataclass(frozen=True, kw_only=True)
class Deliveries(Question):
    """What a central kitchen sends to each shop."""


@dataclass(frozen=True, kw_only=True)
class Order(Question):
    central: bool = False
    budget: float | str | None = None
    bounds: tuple[Bound, ...] = ()
    steps: tuple[Step, ...] = ()
    more_budget: Amount | None = None  # or less
    supplier: str | None = None
    compare: bool = False
    supposed: tuple[Supposed, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Policy(Question):
    stockouts: float = 1.0  # days a year
    rule: str | None = None  # one to price, with its levels and their weekdays
    levels: tuple[Amount, ...] = ()
    weekdays: tuple[int, ...] = ()
    supposed: tuple[Supposed, ...] = ()


@dataclass(frozen=True, kw_only=True)
class NewItem(Question):
    """Its first day is the first of `dates`."""

    name: str | None = None
    category: str | None = None
    like: int | None = None
    stores: float | None = None
    shops: tuple[int, ...] = ()  # those that try it, if several were named
    price: float | None = None


@dataclass(frozen=True, kw_only=True)
class SaveLaunch(Command):
    item: NewItem


@dataclass(frozen=True, kw_only=True)
class Groups(Lookup):
    category: str | None = None
    count: int | None = None
    d: float | None = None


@dataclass(frozen=True, kw_only=True)
class Outlook(Question):
    pass


@dataclass(frozen=True, kw_only=True)
class Adopt(Command):
    policy: Policy
    clear: bool = False
    unsure: bool = False  # it may mean the rule that was given, or the one recommended


@dataclass(frozen=True, kw_only=True)
class SetBudget(Command):
    budget: float | str | None


@dataclass(frozen=True, kw_only=True)
class SetMadeHere(Command):
    made: bool
    items: tuple[int, ...] = ()  # with none, all goods of no known source


@dataclass(frozen=True, kw_only=True)
class SetKitchen(Command):
    """`shop` makes for all; with none, each makes its own."""


@dataclass(frozen=True, kw_only=True)
class ShowStock(Lookup):
    items: tuple[int, ...] = ()


@dataclass(frozen=True, kw_only=True)
class RecordSoFar(Command):
    entries: tuple[Entry, ...]  # sold until now, or left on the shelf
    also_about: tuple[int, ...] = ()  # other items that the message asks about
    of_all: bool = False  # it asks about the whole shop


@dataclass(frozen=True, kw_only=True)
class Record(Command):
    entries: tuple[Entry, ...]  # with none, every order that is due has arrived
    dates: tuple[dt.date, ...] = ()
    how: How = None
    customer: str | None = None  # whose pre-order it is
    of_everything: bool = False  # the one entry is for every product on sale


@dataclass(frozen=True, kw_only=True)
class SetStandingOrder(Command):
    amounts: tuple[tuple[int, Amount], ...]  # by item; 0 ends it
    weekdays: tuple[int, ...]
    customer: str | None = None
    since: dt.date | None = None


@dataclass(frozen=True)
class GivenColumn:
    field: str
    value: Amount | str | bool
    per: Amount | None = None  # the quantity that a sum of money is for


@dataclass(frozen=True, kw_only=True)
class AddItem(Command):
    name: str
    columns: tuple[GivenColumn, ...] = ()
    is_bought: bool = False


@dataclass(frozen=True, kw_only=True)
class SetRecipe(Command):
    name: str
    lines: tuple[RecipeLine, ...]
    yields: Amount | None = None


@dataclass(frozen=True, kw_only=True)
class SetUsual(Command):
    figures: tuple[UsualFigure, ...]


@dataclass(frozen=True, kw_only=True)
class Adjust(Command):
    share: float | None  # None takes adjustments away
    dates: tuple[dt.date, ...] = ()
    items: tuple[int, ...] = ()


@dataclass(frozen=True, kw_only=True)
class ShowAdjustments(Lookup):
    pass


@dataclass(frozen=True, kw_only=True)
class Ignore(Command):
    dates: tuple[dt.date, ...]
    ignored: bool = True


@dataclass(frozen=True, kw_only=True)
class SetHours(Command):
    """Minutes of the day. With no dates, they are the usual hours."""

    dates: tuple[dt.date, ...] = ()
    opens: int | None = None
    closes: int | None = None


@dataclass(frozen=True, kw_only=True)
class Prefer(Command):
    step: int  # 1 is towards less waste, -1 towards fewer sell-outs, and 0 back to profit


@dataclass(frozen=True, kw_only=True)
class SetService(Command):
    items: tuple[int, ...]
    share: float | None


@dataclass(frozen=True, kw_only=True)
class SetMadeToOrder(Command):
    items: tuple[int, ...]
    made: bool


@dataclass(frozen=True, kw_only=True)
class Redo(Command):
    pass


@dataclass(frozen=True, kw_only=True)
class Discontinue(Command):
    items: tuple[int, ...]
    date: dt.date | None = None
    resume: bool = False


@dataclass(frozen=True, kw_only=True)
class SetMenu(Command):
    menus: tuple[tuple[dt.date, tuple[int | str, ...]], ...]  # a new dish is given by its name
    is_loose: bool = False  # a new name may be only part of a sentence


@dataclass(frozen=True, kw_only=True)
class ClearMenu(Command):
    dates: tuple[dt.date, ...] = ()


@dataclass(frozen=True, kw_only=True)
class ShowMenu(Lookup):
    dates: tuple[dt.date, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Undo(Command):
    unsure: bool = False  # it may be meant for a message that changed nothing
    number: int | None = None


@dataclass(frozen=True, kw_only=True)
class Log(Lookup):
    pass


@dataclass(frozen=True, kw_only=True)
class WhatIf(Question):
    """The same question without the change and with it."""

    before: Question
    after: Question


@dataclass(frozen=True, kw_only=True)
class SetLimit(Command):
    """Limits that hold for every plan from now on."""

    caps: tuple[Cap, ...]
    weekdays: tuple[int, ...] = ()
    dates: tuple[dt.date, ...] = ()
    clear: bool = False


@dataclass(frozen=True, kw_only=True)
class Set(Command):
    """A setting of the business or a shop, or with `item`, a column of the items table."""

    field: str
    value: str | Amount | None  # None clears it
    per: Amount | None = None  # the quantity that a sum of money is for
    item: int | None = None


@dataclass(frozen=True, kw_only=True)
class SetOpening(Command):
    open: bool
    dates: tuple[dt.date, ...] = ()
    weekdays: tuple[int, ...] = ()
    nths: tuple[int, ...] = ()  # which of those weekdays in each month; -1 is the last
    holidays: bool = False
    since: dt.date | None = None  # when a repeating rule starts
    only: bool = False  # the other weekly closing days end
    also: "SetOpening | None" = None  # what the message says of other days


@dataclass(frozen=True, kw_only=True)
class ShowDays(Lookup):
    dates: tuple[dt.date, ...] = ()
    events: bool = False


@dataclass(frozen=True, kw_only=True)
class ShowSales(Lookup):
    dates: tuple[dt.date, ...] = ()
    items: tuple[int, ...] = ()


@dataclass(frozen=True, kw_only=True)
class ShowPreorders(Lookup):
    dates: tuple[dt.date, ...] = ()
    items: tuple[int, ...] = ()


@dataclass(frozen=True, kw_only=True)
class ShowItem(Lookup):
    item: int
    field: str  # a column of the items table, or "recipe"


@dataclass(frozen=True, kw_only=True)
class SetEvent(Command):
    dates: tuple[dt.date, ...]
    name: str | None  # None clears the days


@dataclass(frozen=True, kw_only=True)
class Status(Lookup):
    pass


@dataclass(frozen=True, kw_only=True)
class Help(Lookup):
    topic: str = "all"


@dataclass(frozen=True, kw_only=True)
class Export(Lookup):
    table: str
    format: str | None = None  # csv or xlsx; None for whichever suits the place


@dataclass(frozen=True, kw_only=True)
class Briefing(Question):
    pass


@dataclass(frozen=True, kw_only=True)
class Subscribe(Command):
    channel: str | None = None  # None for the one that it is typed in


@dataclass(frozen=True, kw_only=True)
class AddSchedule(Command):
    text: str
    weekdays: tuple[int, ...]
    minute: int
    monthday: int | None = None  # in place of the weekdays
    channel: str | None = None


@dataclass(frozen=True, kw_only=True)
class ShowSchedules(Lookup):
    pass


@dataclass(frozen=True, kw_only=True)
class Unschedule(Command):
    numbers: tuple[int, ...] = ()  # with none, all of the channel's
    channel: str | None = None


@dataclass(frozen=True, kw_only=True)
class Accept(Command):
    key: str | None = None  # of a proposal; None for the conversation's latest
    change: bool = False


@dataclass(frozen=True, kw_only=True)
class ShowDetails(Lookup):
    key: str | None = None  # of a reply's hidden notes; None for the conversation's latest


@dataclass(frozen=True, kw_only=True)
class OpenForm(Lookup):
    name: str
    dates: tuple[dt.date, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Managers(Command):
    users: tuple[str, ...] = ()
    remove: bool = False
    members: bool = False  # guests with a member's rights, in place of managers


@dataclass(frozen=True, kw_only=True)
class ImportAgain(Command):
    """The answer to a question about a file."""

    key: str
    hint: str
    value: str


@dataclass(frozen=True, kw_only=True)
class Merge(Command):
    gone: int
    kept: int


@dataclass(frozen=True, kw_only=True)
class ShowUnclear(Lookup):
    pass


@dataclass(frozen=True, kw_only=True)
class Forget(Command):
    name: str | None  # None for everything that was taught
