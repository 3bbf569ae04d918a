"""An item that is back: its past seasons lead at first, then give way to the daily model."""

from collections.abc import Sequence

import numpy as np

from engine.forecast.returning import blended
from engine.services.shop.business import Business
from engine.services.shop.expected import Expected
from storage.notes import Note


def lay_past_seasons(business: Business, expected: Expected, named: Sequence[int]) -> None:
    forecast = expected.forecast
    if forecast is None or not forecast["is_back"].any():
        return
    rows, days = forecast.rows(), np.array(expected.days, dtype="datetime64[D]")
    ahead = (days - np.datetime64(business.today)).astype(int)
    for position, item in enumerate(expected.items):
        row = rows.get(item.id)
        if row is None or not forecast["is_back"][row] or position in expected.from_menu:
            continue
        weight, end = forecast["season_weight"][row], forecast["season_end"][row]
        expected.knots[position] = blended(
            expected.knots[position],
            forecast["season_mean"][row, ahead].astype(float),
            forecast["season_spread"][row],
            weight,
            not expected.fractional[position],
        )
        if (over := days > end).any():
            expected.known[position, over] = item.id in named
            expected.knots[position, over] = 0
            if (business.today - end.item()).days <= 7 or item.id in named:
                expected.notes.append(Note("menus.season_ends", item=item.name, day=end.item()))
        if weight and not over.all():
            expected.returned.add(position)
            sold = int(forecast["season_days"][row])
            key = "menus.from_both_seasons" if sold else "menus.from_past_seasons"
            expected.notes.append(Note(key, item=item.name, days=sold))
