"""The schema. A change here needs a migration in storage/migrations/versions.

Business days are stored as dates, and amounts in the item's own unit. SQLModel does not
validate table classes, so rows are checked before they get here.
"""

import datetime as dt

from sqlmodel import Field, Index, SQLModel

SQLModel.metadata.naming_convention = {
    "ix": "ix_%(table_name)s_%(column_0_name)s",
    "uq": "uq_%(table_name)s_%(column_0_name)s",
    "fk": "fk_%(table_name)s_%(column_0_name)s",
    "pk": "pk_%(table_name)s",
}

FIRST_STAND_IN = 1 << 40  # ids from here on are of items that are never stored


class Setting(SQLModel, table=True):
    """Keys that start with _ are the program's own book-keeping."""

    key: str = Field(primary_key=True)
    value: str


class Shop(SQLModel, table=True):
    id: int = Field(default=None, primary_key=True)
    name: str
    key: str = Field(unique=True)
    latitude: float | None = None
    longitude: float | None = None
    opens: int | None = None  # on a usual day, as a minute of the day
    closes: int | None = None
    lean: int | None = None  # steps towards less waste; below 0, towards fewer sell-outs


class Channel(SQLModel, table=True):
    """A Slack channel whose questions are about one shop."""

    id: str = Field(primary_key=True)
    shop_id: int = Field(foreign_key="shop.id")


class Item(SQLModel, table=True):
    """Anything made, sold or bought. None means that the user has not said."""

    id: int = Field(default=None, primary_key=True)
    name: str
    key: str = Field(unique=True)
    category: str | None = None
    unit: str | None = None
    aliases: str | None = None  # joined with "|"
    price: float | None = None
    cost: float | None = None
    salvage: float | None = None
    batch: float | None = None
    min: float | None = None
    max: float | None = None
    prep_days: int | None = None
    shelf_life: int | None = None
    stock: float | None = None
    stock_date: dt.date | None = None  # the day that `stock` was given
    pack: float | None = None
    min_order: float | None = None
    min_stock: float | None = None
    max_stock: float | None = None
    lead_days: int | None = None
    order_days: str | None = None  # such as "Wed Fri Sun"
    holding_cost: float | None = None
    substitute: str | None = None
    supplier: str | None = None
    model: str | None = None  # the forecasting model, if not the business's
    discontinued: dt.date | None = None  # the first day off sale
    made_here: bool | None = None  # of goods with no recipe: made, or bought in
    made_to_order: bool | None = None
    service: float | None = None  # the chance of not selling out that plans must reach
    paused: dt.date | None = None  # the first day off sale, before it was resumed
    resumed: dt.date | None = None  # the first day on sale again
    bake_minutes: int | None = None  # from deciding on another batch until it is on sale

    @property
    def is_a_stand_in(self) -> bool:
        """For the dishes of a rotating menu, on a day when they are not yet named."""
        return self.id >= FIRST_STAND_IN

    @property
    def alias_list(self) -> list[str]:
        return self.aliases.split("|") if self.aliases else []


class Recipe(SQLModel, table=True):
    item_id: int = Field(foreign_key="item.id", primary_key=True)
    ingredient_id: int = Field(foreign_key="item.id", primary_key=True)
    amount: float  # in the ingredient's unit, for one unit of the item


class Sale(SQLModel, table=True):
    __table_args__ = ({"sqlite_with_rowid": False},)

    shop_id: int = Field(foreign_key="shop.id", primary_key=True)
    item_id: int = Field(foreign_key="item.id", primary_key=True)
    date: dt.date = Field(primary_key=True)
    run: str = Field(default="", primary_key=True)  # the delivery run (便), or "" for none
    sold: float | None = None  # None: only what was made, left or promoted is known
    made: float | None = None
    leftover: float | None = None
    sold_out: bool | None = None
    price: float | None = None
    cost: float | None = None
    promo: float | None = None
    stores: float | None = None
    # A typed line says nothing of other items; a file's silence about an item means zero.
    typed: bool = Field(default=False, sa_column_kwargs={"server_default": "0"})
    # The export was made before the day was over.
    partial: bool = Field(default=False, sa_column_kwargs={"server_default": "0"})
    # Staff gave made, leftover or sold_out, so a till's file without them leaves them be.
    noted: bool = Field(default=False, sa_column_kwargs={"server_default": "0"})
    planned: float | None = None  # by the plan that was accepted
    # Which of sold, made and leftover nobody gave, such as "sold made". They follow from the
    # others and from the stock, and are worked out again whenever those change.
    derived: str | None = None
    discarded: bool | None = None  # the leftover was thrown away, so does not carry over
    sold_out_minute: int | None = None  # of the day
    discount: float | None = None  # of a promotion, as a share of the price
    times: str | None = None  # when in the day it sold: see storage.sale_times


class TradingDay(SQLModel, table=True):
    """A day on which a shop sold something. storage.sales_days keeps this and `SalesStamp`."""

    __tablename__ = "trading_day"

    shop_id: int = Field(primary_key=True)
    date: dt.date = Field(primary_key=True)


class SalesStamp(SQLModel, table=True):
    """Stands for a shop's sales up to any day from `since` until that of its next row."""

    __tablename__ = "sales_stamp"

    shop_id: int = Field(primary_key=True)
    since: dt.date = Field(primary_key=True)
    stamp: str


class SoFar(SQLModel, table=True):
    """Figures typed while the shop is open, each with its minute of the trading day. They are
    kept apart from `Sale`, so that nothing can take them for a whole day's."""

    __tablename__ = "so_far"

    shop_id: int = Field(foreign_key="shop.id", primary_key=True)
    item_id: int = Field(foreign_key="item.id", primary_key=True)
    date: dt.date = Field(primary_key=True)
    sold: float | None = None
    sold_minute: int | None = None
    on_hand: float | None = None
    on_hand_minute: int | None = None
    made: float | None = None  # by the time of that count


class SalesPeriod(SQLModel, table=True):
    """The days that a file of sales covered. In them, no line means no sale."""

    __tablename__ = "sales_period"

    shop_id: int = Field(foreign_key="shop.id", primary_key=True)
    first: dt.date = Field(primary_key=True)
    last: dt.date = Field(primary_key=True)


class TillOutlet(SQLModel, table=True):
    """A location or store of a linked till, and how far its sales have been fetched."""

    __tablename__ = "till_outlet"

    id: int = Field(default=None, primary_key=True)
    till: str
    code: str  # the till's id for it
    name: str
    timezone: str
    shop_id: int | None = Field(default=None, foreign_key="shop.id")  # None until it has a sale
    since: dt.date  # earlier days may have been fetched only in part, and are left out
    fetched_to: int  # by the time of a sale's last update, in seconds since 1970


class TillProduct(SQLModel, table=True):
    """A name on receipts. Its item is looked up as a file's would be, so merges are followed."""

    __tablename__ = "till_product"

    id: int = Field(default=None, primary_key=True)
    till: str
    name: str
    unit: str = ""
    category: str | None = None


class TillReceipt(SQLModel, table=True):
    """Kept so that an edit or a void can replace it. There are many, so it is all small numbers."""

    __tablename__ = "till_receipt"
    __table_args__ = (Index("ix_till_receipt_day", "outlet_id", "day"),)

    id: int = Field(primary_key=True)  # 64 bits of a hash of the till's id for it
    outlet_id: int = Field(foreign_key="till_outlet.id")
    day: int  # the trading day's ordinal
    minute: int  # from midnight of that day
    dated_by_till: bool  # and not by day_starts
    lines: str  # a JSON list of [product id, amount, price]


class TillDay(SQLModel, table=True):
    """A day whose sales are yet to be worked out from its receipts, or to be marked as whole."""

    __tablename__ = "till_day"

    shop_id: int = Field(foreign_key="shop.id", primary_key=True)
    day: int = Field(primary_key=True)
    outdated: bool


class InboxFile(SQLModel, table=True):
    """A file in the watched folder, as it was when it was last read."""

    __tablename__ = "inbox_file"

    path: str = Field(primary_key=True)
    stamp: str  # its size and time
    digest: str
    trouble: str | None = None  # the key of the wording that it was refused with
    again_at: int | None = None  # when the day that it had part of is over, in seconds since 1970


class PriceChange(SQLModel, table=True):
    """A price that was set, so that forecasts can allow for it before any sale shows it."""

    __tablename__ = "price_change"

    item_id: int = Field(foreign_key="item.id", primary_key=True)
    date: dt.date = Field(primary_key=True)  # the first day at the new price
    old: float
    new: float


class Weather(SQLModel, table=True):
    id: int = Field(default=None, primary_key=True)
    shop_id: int | None = Field(default=None, foreign_key="shop.id")  # None: every shop
    date: dt.date = Field(index=True)
    temperature: float | None = None  # daily mean, °C
    humidity: float | None = None  # daily mean, %
    rain: float | None = None  # daily total, mm
    source: str = "file"  # "file", or the service that it came from


class OwnForecast(SQLModel, table=True):
    """The user's own figure for the `days` days that start on `date`."""

    __tablename__ = "own_forecast"

    shop_id: int = Field(foreign_key="shop.id", primary_key=True)
    item_id: int = Field(foreign_key="item.id", primary_key=True)
    date: dt.date = Field(primary_key=True)
    days: int = 1
    mean: float
    sd: float | None = None


class Opening(SQLModel, table=True):
    """The user's word that a shop is open or closed, on one date, a weekday, or public holidays."""

    id: int = Field(default=None, primary_key=True)
    shop_id: int = Field(foreign_key="shop.id")
    date: dt.date | None = None
    weekday: int | None = None  # Monday is 0
    nth: int | None = None  # only that one of the weekday in each month; -1 is the last
    holidays: bool = False
    open: bool
    since: dt.date | None = None  # the first day on which a repeating rule holds


class UsualSales(SQLModel, table=True):
    """The owner's estimate of a day's sales, until real sales take over."""

    __tablename__ = "usual_sales"

    shop_id: int = Field(foreign_key="shop.id", primary_key=True)
    item_id: int = Field(foreign_key="item.id", primary_key=True)
    weekday: int = Field(primary_key=True)  # -1 for any that has no figure of its own
    amount: float


class Adjustment(SQLModel, table=True):
    """What the owner expects a day to sell, against the forecast."""

    id: int = Field(default=None, primary_key=True)
    shop_id: int = Field(foreign_key="shop.id")
    item_id: int | None = Field(default=None, foreign_key="item.id")  # None: all that have no own
    date: dt.date
    share: float  # 0.3 is 30% more


class IgnoredDay(SQLModel, table=True):
    __tablename__ = "ignored_day"

    shop_id: int = Field(foreign_key="shop.id", primary_key=True)
    date: dt.date = Field(primary_key=True)


class DayHours(SQLModel, table=True):
    """A day with other hours than the usual, as minutes of the day. None is as usual."""

    __tablename__ = "day_hours"

    shop_id: int = Field(foreign_key="shop.id", primary_key=True)
    date: dt.date = Field(primary_key=True)
    opens: int | None = None
    closes: int | None = None


class Event(SQLModel, table=True):
    """A festival, a match or any other day that moves a shop's sales."""

    shop_id: int = Field(foreign_key="shop.id", primary_key=True)
    date: dt.date = Field(primary_key=True)
    name: str = Field(primary_key=True)


class MenuEntry(SQLModel, table=True):
    """A dish that is on a day's menu."""

    __tablename__ = "menu_entry"

    shop_id: int = Field(foreign_key="shop.id", primary_key=True)
    item_id: int = Field(foreign_key="item.id", primary_key=True)
    date: dt.date = Field(primary_key=True)


class PlanLimit(SQLModel, table=True):
    """A standing limit on each day's plan. engine.services.shop.limits.Gauge lists the kinds."""

    __tablename__ = "plan_limit"

    id: int = Field(default=None, primary_key=True)
    shop_id: int = Field(foreign_key="shop.id")
    kind: str
    item_id: int | None = Field(default=None, foreign_key="item.id")
    weekday: int | None = None  # None: every day
    most: float
    date: dt.date | None = None  # that day alone


class Preorder(SQLModel, table=True):
    shop_id: int = Field(foreign_key="shop.id", primary_key=True)
    item_id: int = Field(foreign_key="item.id", primary_key=True)
    date: dt.date = Field(primary_key=True)
    amount: float  # on top of any standing order; below 0 where that day's is cut
    customers: str | None = None  # a JSON object: name → amount


class StandingOrder(SQLModel, table=True):
    """A pre-order that comes every week."""

    __tablename__ = "standing_order"

    id: int = Field(default=None, primary_key=True)
    shop_id: int = Field(foreign_key="shop.id")
    item_id: int = Field(foreign_key="item.id")
    weekday: int
    amount: float
    customer: str | None = None
    since: dt.date
    until: dt.date | None = None  # the first day without it


class StockEntry(SQLModel, table=True):
    """A line of the stock ledger."""

    __tablename__ = "stock_entry"

    id: int = Field(default=None, primary_key=True)
    shop_id: int = Field(foreign_key="shop.id", index=True)
    item_id: int = Field(foreign_key="item.id")
    date: dt.date
    kind: str  # engine.inventory.ledger.Movement lists the kinds
    amount: float
    at_closing: bool = False  # of a count: whether that day's use came before it
    backdated: bool | None = None  # typed on a later day, so that day's closing count includes it


class OpenOrder(SQLModel, table=True):
    """What has been ordered, and is still to come."""

    __tablename__ = "open_order"

    id: int = Field(default=None, primary_key=True)
    shop_id: int = Field(foreign_key="shop.id")
    item_id: int = Field(foreign_key="item.id")
    amount: float
    arrives: dt.date


class ReorderRule(SQLModel, table=True):
    """A rule that a shop has adopted. engine.ordering.rules.Rule lists the kinds."""

    __tablename__ = "reorder_rule"

    shop_id: int = Field(foreign_key="shop.id", primary_key=True)
    item_id: int = Field(foreign_key="item.id", primary_key=True)
    kind: str
    levels: str  # a JSON list
    lot: float
    order_days: str | None = None  # the item's, when the rule was adopted
    # Likewise from then; None for a rule from before these were kept.
    allowed: float | None = None  # stock-out days a year
    claimed: float | None = None  # and those that the rule was expected to have
    daily_use: float | None = None


class SavedLaunch(SQLModel, table=True):
    __tablename__ = "saved_launch"

    shop_id: int = Field(foreign_key="shop.id", primary_key=True)
    item_id: int = Field(foreign_key="item.id", primary_key=True)
    start: dt.date
    stores: float
    like_id: int | None = Field(default=None, foreign_key="item.id")


class Change(SQLModel, table=True):
    """One message or import that changed something."""

    id: int = Field(default=None, primary_key=True)
    at: dt.datetime
    who: str
    what: str
    request: str | None = Field(default=None, index=True)
    undone_by: str | None = None
    undoes: int | None = None  # a change; or for a redo, an undo
    imported: bool | None = None
    effects: str | None = None  # of an import, as JSON


class ChangedRow(SQLModel, table=True):
    """What it takes to undo a change."""

    __tablename__ = "changed_row"

    id: int = Field(default=None, primary_key=True)
    change_id: int = Field(index=True)
    tbl: str
    key: str  # a JSON list
    old: str | None = None  # a JSON object; None for a row that was not there


class StoredForecast(SQLModel, table=True):
    """One shop's forecast, as one model made it on one day, with the data version behind it."""

    __tablename__ = "stored_forecast"

    shop_id: int = Field(foreign_key="shop.id", primary_key=True)
    model: str = Field(primary_key=True)
    made_on: dt.date = Field(primary_key=True)
    version: str
    arrays: bytes  # NumPy's .npz, with no pickles


class WorkedOut(SQLModel, table=True):
    """A step on the way to forecasts, such as a shop's running levels: see storage.worked_out."""

    __tablename__ = "worked_out"

    shop_id: int = Field(primary_key=True)
    name: str = Field(primary_key=True)
    version: str
    arrays: bytes


class Conversation(SQLModel, table=True):
    """The last question in a thread, for follow-ups to build on."""

    key: str = Field(primary_key=True)
    day: dt.date = Field(index=True)
    state: str  # JSON


class ConversationLesson(SQLModel, table=True):
    """What someone picked when asked. engine.services.lessons.Lesson explains the columns."""

    __tablename__ = "conversation_lesson"

    kind: str = Field(primary_key=True)
    typed: str = Field(primary_key=True)
    meaning: str


class ConversationMiss(SQLModel, table=True):
    """A message that could not be read."""

    __tablename__ = "conversation_miss"

    id: int = Field(default=None, primary_key=True)
    day: dt.date
    who: str
    text: str


class Schedule(SQLModel, table=True):
    __table_args__ = ({"sqlite_autoincrement": True},)  # a number is never used again

    id: int = Field(default=None, primary_key=True)
    text: str
    weekdays: str  # such as "Mon Thu"
    monthday: int | None = None  # in place of the weekdays; a shorter month uses its last day
    minute: int  # of the day, in shop time
    keeps: bool  # whether it is still worth posting on a later day
    channel: str | None = None
    owner: str
    done_for: dt.date  # the latest day that it has been queued for


class Manager(SQLModel, table=True):
    """Someone whom an admin has named."""

    user: str = Field(primary_key=True)


class NamedMember(SQLModel, table=True):
    """A guest of the workspace whom a manager has given a member's rights."""

    __tablename__ = "named_member"

    user: str = Field(primary_key=True)


class Proposal(SQLModel, table=True):
    id: str = Field(primary_key=True)
    kind: str  # plan or order
    lines: str  # JSON
    basis: str
    last_day: dt.date  # on which it can be accepted
    shown: int = 0  # rises with each one shown
    accepted_in: int | None = None  # a change


class Task(SQLModel, table=True):
    """A message to answer or a post to make, with how far that has got."""

    key: str = Field(primary_key=True)
    request: str | None = None  # JSON; None once it is done
    due: dt.datetime
    expires: dt.datetime = Field(index=True)
    tries: int = 0
    step: int = 0  # how many texts and files have gone out
    sending: bool = False  # the next may have gone too
    channel: str | None = None  # of the latest text
    ts: str | None = None
