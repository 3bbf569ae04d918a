"""One item's past, day by day, from what was recorded.

Days count from today, which is 0. A day runs in this order: the morning's counts, deliveries and
spoilage; what is made; what is sold and used; the counts at closing; and then what expires.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from engine.inventory.figures import TOLERANCE, Figures, complete
from engine.inventory.lots import Lots


@dataclass(frozen=True, slots=True)
class Movement:
    """count, received, spoiled or used; or `shelf`, a count of a product while it is being sold."""

    kind: str
    amount: float


@dataclass(slots=True)
class DayRecord:
    """What is known of one item on one day."""

    given: Figures = field(default_factory=Figures)
    planned: float | None = None
    # With no figure, the sales to assume. None where there is known to have been no sale.
    usual_sales: float | None = None
    used: float = 0.0  # in recipes, as far as is known
    probably_used: float = 0.0  # on top of that
    before_use: Sequence[Movement] = ()
    after_use: Sequence[Movement] = ()  # from the first count at closing


@dataclass(slots=True)
class Balance:
    """Since the last count: opening + made + received − sold − used − spoiled = closing."""

    counted: int | None = None
    opening: float = 0.0
    made: float = 0.0
    received: float = 0.0
    sold: float = 0.0
    used: float = 0.0
    spoiled: float = 0.0
    missing: float = 0.0  # known to be used, though the ledger did not hold it
    estimated_days: int = 0
    first_estimated: int | None = None

    @property
    def closing(self) -> float:
        total = self.opening + self.made + self.received - self.sold - self.used - self.spoiled
        return max(round(float(total), 6), 0.0)


@dataclass(frozen=True, slots=True)
class DayOutcome:
    figures: Figures  # those given, and those that follow for certain
    carried: float  # from the day before
    others: float | None  # as for `complete`
    in_doubt_since: int | None  # the day whose missing figure leaves `others` unknown
    made: float  # with what must have been made, though nobody said so
    made_is_estimate: bool
    spoiled: float
    closing: float


class Ledger:
    """Lives through an item's days in order. What is `made_here` is made when it runs short."""

    def __init__(self, life: int | None, made_here: bool, batch: float = 0.0) -> None:
        self._batch = batch  # in which what nobody recorded is taken to be made
        self.lots, self.balance, self._made_here = Lots(life), Balance(), made_here
        self._just_expired = 0.0
        self._in_doubt_since: int | None = None

    def copy(self) -> "Ledger":
        twin = Ledger(self.lots.life, self._made_here, self._batch)
        twin.lots, twin.balance = self.lots.copy(), replace(self.balance)
        twin._just_expired, twin._in_doubt_since = self._just_expired, self._in_doubt_since
        return twin

    def open(self, day: int, record: DayRecord) -> float:
        """The morning's movements. Returns the spoilage that must come out of the day's batch."""
        from_the_batch = 0.0
        for movement in record.before_use:
            from_the_batch += self._move(day, movement)
        return from_the_batch

    def trade(self, day: int, record: DayRecord) -> DayOutcome:
        """The whole day, but for what expires at its end."""
        carried, was_followed = float(self.lots.stock), self.lots.has_fresh_arrivals
        burnt = self.open(day, record)
        in_doubt_since, given = self._in_doubt_since, record.given
        others = float(self.lots.stock) - burnt - record.used - record.probably_used
        known_others = None if in_doubt_since is not None or record.probably_used else others
        figures = complete(given, record.planned, known_others)
        likely = complete(given, record.planned, others)

        made = figures.made if figures.made is not None else likely.made
        if not self._made_here:
            made = given.made
        if made:
            self.lots.add(day, made)
            self.balance.made += made
        self.balance.spoiled += self.lots.take(burnt)
        sold, guessed = self._sales(record, likely)
        extra = self._use_up(day, sold, record, guessed)

        if guessed or record.probably_used:
            self._note_estimate(day)
        unrecorded = self._made_here and made is None and bool(sold or guessed)
        if guessed or record.probably_used or unrecorded:
            # A shop that records nothing of an item is taken to carry none of it over.
            followed = was_followed or bool(made) or self.lots.stock > TOLERANCE
            self._in_doubt_since = self._doubt(day) if followed else None
        if given.left is not None:
            self._count(day, given.left)
        for movement in record.after_use:
            self._move(day, movement)

        made_is_estimate = made is None and (guessed or bool(record.probably_used))
        spoiled = sum(
            m.amount for m in (*record.before_use, *record.after_use) if m.kind == "spoiled"
        )
        return DayOutcome(
            figures,
            carried,
            known_others,
            in_doubt_since,
            (made or 0.0) + extra,
            made_is_estimate,
            spoiled,
            float(self.lots.stock),
        )

    def close(self, day: int) -> float:
        """Returns what expired."""
        expired = float(self.lots.close(day))
        self.balance.spoiled += expired
        life, doubt = self.lots.life, self._in_doubt_since
        if life and doubt is not None and day - doubt >= life - 1:
            self._in_doubt_since = doubt if self.lots.has_fresh_arrivals else None
        if life != 1:  # a day's leftovers are thrown away that day, and not recorded the next
            self._just_expired = expired
        return expired

    def _sales(self, record: DayRecord, likely: Figures) -> tuple[float, bool]:
        """The day's sales, and whether they are a guess."""
        if likely.sold is not None:
            return likely.sold, False
        if record.usual_sales is None:
            return 0.0, False
        for movement in record.before_use:
            if movement.kind == "shelf":  # what has gone since the morning was sold
                gone = max(float(self.lots.stock) - movement.amount, 0.0)
                return max(gone, min(record.usual_sales, float(self.lots.stock))), True
        if likely.made is not None:
            return min(record.usual_sales, float(self.lots.stock)), True
        return record.usual_sales, True

    def _use_up(self, day: int, sold: float, record: DayRecord, guessed: bool) -> float:
        """Returns what had to be made for it, beyond what was recorded."""
        balance, used = self.balance, record.used + record.probably_used
        certain = record.used if guessed else record.used + sold
        before = float(self.lots.stock)
        sold_from_stock, used_from_stock = self.lots.take(sold), self.lots.take(used)
        if self._made_here:
            extra = float(sold + used - sold_from_stock - used_from_stock)
            if self._batch and extra > TOLERANCE:
                spare = math.ceil(extra / self._batch - TOLERANCE) * self._batch - extra
                self.lots.add(day, spare)
                extra += spare
            balance.made += extra
            balance.sold += sold
            balance.used += used
            return extra
        balance.sold += sold_from_stock
        balance.used += used_from_stock
        if certain > before + TOLERANCE:
            balance.missing += certain - before
        return 0.0

    def _move(self, day: int, movement: Movement) -> float:
        """Returns the spoilage that the stock did not cover."""
        if movement.kind == "count":
            self._count(day, movement.amount)
        elif movement.kind == "received":
            self.lots.add(day, movement.amount)
            self.balance.received += movement.amount
        elif movement.kind == "used":
            self.balance.used += self.lots.take(movement.amount)
        elif movement.kind == "spoiled":
            written_off = min(movement.amount, self._just_expired)
            self._just_expired -= written_off
            taken = float(self.lots.take(movement.amount - written_off))
            self.balance.spoiled += taken
            return movement.amount - written_off - taken
        return 0.0

    def _count(self, day: int, amount: float) -> None:
        self.lots.count(day, amount)
        self.balance = Balance(counted=day, opening=amount)
        self._in_doubt_since = None

    def _note_estimate(self, day: int) -> None:
        self.balance.estimated_days += 1
        if self.balance.first_estimated is None:
            self.balance.first_estimated = day

    def _doubt(self, day: int) -> int:
        return day if self._in_doubt_since is None else self._in_doubt_since
