"""A saved launch in the daily forecast: it leads at first, then gives way to the daily model."""

from dataclasses import replace

import numpy as np

from engine.demand import Demand
from engine.launch.past import DAYS, Launch
from engine.services.shop.business import Business
from engine.services.shop.expected import Expected
from engine.services.shop.past_launches import launches_of
from storage.notes import Note
from storage.tables import SavedLaunch
from storage.units import is_measured

_LEADS = 7  # days of sales, before the daily model gets a say


def lay_launch(business: Business, expected: Expected, position: int, saved: SavedLaunch) -> None:
    item = expected.items[position]
    launches = launches_of(business)
    new = launches.by_item.get(item.id) or Launch(item.name, item.category, item.price, saved.start)
    weight = float(np.clip((DAYS - len(new.sold)) / (DAYS - _LEADS), 0, 1))
    if not weight:
        return
    new = replace(new, category=item.category, price=item.price)
    stores = new.reach if len(new.sold) and len(business.shops) == 1 else saved.stores
    paths = stores * launches.forecast(new, saved.like_id, expected.shop).paths
    if not is_measured(item.unit):
        random = np.random.default_rng(0)
        paths = paths + np.sqrt(paths) * 0.5 * random.standard_normal(paths.shape)
    ages = np.array([(day - new.start).days for day in expected.days], dtype=int)
    # Later, the fourth week repeats.
    days = np.where(ages < DAYS, ages, DAYS - 7 + ages % 7).clip(0)
    knots = Demand.from_samples(paths[days], np.zeros(len(days), dtype=bool)).knots
    weights = np.where(expected.known[position], weight, 1.0)[:, None]
    expected.knots[position] += weights * (knots - expected.knots[position])
    expected.known[position] = ages >= 0
    expected.launched.add(position)
    if (ages >= 0).any():
        key = "launch.in_forecast" if len(new.sold) else "launch.not_yet_sold"
        expected.notes.append(Note(key, item=item.name, days=len(new.sold)))
