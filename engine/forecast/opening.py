"""Which days a shop is open: what the user said, and failing that, what its sales show."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from engine.forecast.special_days import public_holidays

_WEEK = dt.timedelta(days=7)
_MISSED = 3  # a weekday without sales in this many trading weeks running is a closing day


@dataclass(frozen=True)
class OpeningDays:
    traded: frozenset[dt.date]  # the days with any sale
    country: str
    dates: Mapping[dt.date, bool]  # the user's word on single days: True is open
    weekdays: Mapping[int, bool]  # and on weekdays
    # On (nth, weekday) of each month, where -1 is the last; and on public holidays.
    monthly: Mapping[tuple[int, int], bool] = field(default_factory=dict)
    holidays: bool | None = None
    earlier: "tuple[dt.date, OpeningDays] | None" = None  # other rules, which hold before a date

    def is_open(self, day: dt.date) -> bool:
        said = self.said(day)
        return not self.seems_closed(day) if said is None else said

    def said(self, day: dt.date) -> bool | None:
        """The narrowest of the user's rules that applies."""
        if self.earlier and day < self.earlier[0]:
            return self.earlier[1].said(day)
        if day in self.dates:
            return self.dates[day]
        if self.holidays is not None and day in public_holidays(self.country, [day.year]):
            return self.holidays
        nths = [(day.day + 6) // 7, *[-1] * ((day + _WEEK).month != day.month)]
        monthly = (self.monthly.get((nth, day.weekday())) for nth in nths)
        return next(
            (said for said in monthly if said is not None), self.weekdays.get(day.weekday())
        )

    @cached_property
    def step(self) -> int:
        """7 where sales are weekly totals: all on one weekday, with no word that it is a
        stall's."""
        one_weekday = len({day.weekday() for day in self.traded}) == 1
        return 7 if one_weekday and len(self.traded) >= 3 and not self.weekdays else 1

    def seems_closed(self, day: dt.date) -> bool:
        if self.step > 1:
            return False
        holiday = public_holidays(self.country, [day.year]).get(day)
        return day.weekday() in self.quiet_weekdays or holiday in self.quiet_holidays

    @cached_property
    def quiet_weekdays(self) -> frozenset[int]:
        """Weekdays on which the shop has stopped trading, or never did.

        A day counts as missed only if the shop traded in the days before and after it, so a
        summer break or a gap in the data closes nothing. Holidays prove nothing either way.
        """
        if not self.traded or self.step > 1:
            return frozenset()
        first, last = min(self.traded), max(self.traded)
        special = public_holidays(self.country, range(last.year - 1, last.year + 1))
        seen: dict[int, list[bool]] = {weekday: [] for weekday in range(7)}
        for back in range(min((last - first).days + 1, 365)):
            day = last - dt.timedelta(days=back)
            if day in special or day in self.dates:
                continue
            if day in self.traded or self._is_between_trading_days(day):
                seen[day.weekday()].append(day in self.traded)
        return frozenset(
            weekday
            for weekday, traded in seen.items()
            if len(traded) >= 2 and not any(traded[:_MISSED])
        )

    @cached_property
    def quiet_holidays(self) -> frozenset[str]:
        """Holidays on which the shop was shut the last two times that it would have been open."""
        if not self.traded:
            return frozenset()
        first, last = min(self.traded), max(self.traded)
        seen: dict[str, list[bool]] = {}
        for day, name in sorted(
            public_holidays(self.country, range(first.year, last.year + 1)).items()
        ):
            usual = day - _WEEK in self.traded or day + _WEEK in self.traded
            if day in self.traded or (usual and self._is_between_trading_days(day)):
                seen.setdefault(name, []).append(day in self.traded)
        return frozenset(name for name, traded in seen.items() if traded[-2:] == [False, False])

    def _is_between_trading_days(self, day: dt.date) -> bool:
        return all(
            any(day + dt.timedelta(days=sign * n) in self.traded for n in range(1, 7))
            for sign in (-1, 1)
        )
