"""Stock in lots, of which the oldest goes first.

Since the oldest goes first, what is in stock is always the newest that came in. So one total and
the latest arrivals say all there is to know of its age: whatever the total has beyond the
arrivals that are still fresh has expired.
"""

from collections import deque
from typing import Any, NamedTuple

import numpy as np

# One amount, or an array with an amount for each sample path.
Amounts = Any


class Arrival(NamedTuple):
    day: int
    amount: Amounts


class Lots:
    """One item's stock. `life` counts the day of arrival, and is None for an item that keeps."""

    def __init__(self, life: int | None) -> None:
        self.life = life
        self.stock: Amounts = 0.0
        self._arrivals: deque[Arrival] = deque()
        self._fresh: Amounts = 0.0  # the sum of those arrivals

    def add(self, day: int, amount: Amounts) -> None:
        """What is made or received. Days must come in order."""
        self.stock = self.stock + amount
        self._note_arrival(day, amount)

    def take(self, wanted: Amounts) -> Amounts:
        """Takes what is wanted, as far as there is any, and returns that."""
        taken = np.minimum(self.stock, wanted)
        self.stock = self.stock - taken
        return taken

    def count(self, day: int, amount: float) -> None:
        """Only what the fresh arrivals cannot explain is dated on this day."""
        self.stock = amount
        if amount > self._fresh:
            self._note_arrival(day, amount - self._fresh)

    def close(self, day: int) -> Amounts:
        """Throws away what will be too old tomorrow, and returns how much that is."""
        if self.life is None:
            return 0.0
        while self._arrivals and day - self._arrivals[0].day >= self.life - 1:
            self._fresh = self._fresh - self._arrivals.popleft().amount
        if not self._arrivals:
            self._fresh = 0.0  # clears the rounding errors
        return self.take(np.maximum(self.stock - self._fresh, 0))

    @property
    def has_fresh_arrivals(self) -> bool:
        return bool(self._arrivals)

    def copy(self) -> "Lots":
        twin = Lots(self.life)
        twin.stock, twin._fresh, twin._arrivals = self.stock, self._fresh, self._arrivals.copy()
        return twin

    def lasting(self, life: int | None) -> "Lots":
        """A copy with another life. Stock of no known age is dated day 0."""
        twin = self.copy()
        twin.life = life
        if self.life is None:
            twin.count(0, self.stock)
        return twin

    def _note_arrival(self, day: int, amount: Amounts) -> None:
        if self.life is not None:
            self._arrivals.append(Arrival(day, amount))
            self._fresh = self._fresh + amount
