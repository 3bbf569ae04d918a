"""Seasonal items in the forecast: those that are due back, and those that are back."""

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from engine.forecast.history import History, days_from
from engine.forecast.returning import Comeback, comeback, due_back, seasons_of
from engine.services.shop.business import Business
from engine.services.shop.sales_history import Loaded
from storage.notes import Note

DAYS_AHEAD = 401
_NOTICE, _OVERDUE = 14, 10  # days before and after it is due, in which that is news
_DECLINED = 30  # days before it is due, from which on "discontinue" is about this season
_MOST_DUE = 3


def comebacks(business: Business, history: History, item_ids: np.ndarray) -> dict[int, Comeback]:
    """By series. An item that was resumed after the history's days counts as not resumed."""
    seasons, found = seasons_of(history), {}
    is_past = history.dates[-1] < np.datetime64(business.today)
    for series, item_id in enumerate(item_ids.tolist() if history.step == 1 else ()):
        day = business.items[item_id].resumed if item_id in business.items else None
        resumed = np.datetime64(day) if day else None
        if resumed is not None and is_past and resumed > history.dates[-1]:
            resumed = None
        if (series in seasons or resumed is not None) and (
            back := comeback(history, series, seasons.get(series, []), resumed)
        ):
            found[series] = back
    return found


def season_arrays(business: Business, loaded: Loaded) -> dict[str, np.ndarray]:
    """What the stored forecast keeps of them."""
    history, count = loaded.history, len(loaded.item_ids)
    back = comebacks(business, history, loaded.item_ids)
    due, start, end = np.full((3, count), np.datetime64("NaT", "D"))
    level, weight, spread, days = np.zeros((4, count))
    means = np.zeros((count, DAYS_AHEAD if back else 0), dtype=np.float32)
    first_days = {
        shop: history.dates[np.argmax(history.open[shop])] for shop in np.unique(history.shop)
    }
    for series, seasons in seasons_of(history).items():
        if loaded.resting[series] and series not in back:
            due[series] = due_back(seasons, first_days[history.shop[series]])
            level[series] = seasons[-1].sold.mean()
            start[series], end[series] = seasons[-1].dates[[0, -1]]
    resting = loaded.resting.copy()
    for series, own in back.items():
        means[series], spread[series] = own.forecast(days_from(business.today, DAYS_AHEAD))
        weight[series], days[series], end[series] = own.weight, own.days, own.end
        resting[series] = False
    return {
        "resting": resting,
        "is_back": np.isin(np.arange(count), list(back)),
        "due_back": due,
        "season_start": start,  # of the last, if it is away
        "season_end": end,
        "season_level": level,
        "season_days": days,
        "season_weight": weight,
        "season_spread": spread,
        "season_mean": means,
    }


def due_notes(
    business: Business,
    arrays: Mapping[str, np.ndarray],
    dates: Sequence[dt.date],
    named: Sequence[int],
) -> Iterator[Note]:
    """For those that are due soon or by the last of these days, the best sellers first."""
    until = max(business.today + dt.timedelta(days=_NOTICE), dates[-1])
    due = []
    for row in np.flatnonzero(~np.isnat(arrays["due_back"])):
        item, day = business.items[arrays["item_ids"][row]], arrays["due_back"][row].item()
        first, last = arrays["season_start"][row].item(), arrays["season_end"][row].item()
        is_over = day + (last - first) < dates[0]
        is_news = day <= until and (business.today - day).days <= _OVERDUE and not is_over
        is_declined = item.discontinued and (day - item.discontinued).days <= _DECLINED
        is_ahead = day + (last - first) >= business.today
        if (item.id in named and is_ahead) if named else (is_news and not is_declined):
            level = float(arrays["season_level"][row])
            note = Note(
                "menus.due_back" if day >= business.today else "menus.overdue",
                item=item.name,
                amount=round(level) if level >= 10 else level,
                unit=item.unit or "",
                season=(first, last),
                day=day,
                iso=max(day, business.today).isoformat(),
            )
            due.append((level, note))
    due.sort(key=lambda each: -each[0])
    yield from (note for _, note in due[:_MOST_DUE])
    if more := [note.facts["item"] for _, note in due[_MOST_DUE:]]:
        yield Note("menus.more_due", items=more)
