"""Supposed changes to demand and to costs. Where the data cannot tell their effect, there
is none."""

import datetime as dt
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.forecast.history import HORIZON, USUAL_HUMIDITY, discomfort
from engine.services.shop.business import Business
from engine.services.shop.causes import pooled_forecast
from engine.services.shop.expected import Expected
from engine.services.shop.prices import known_prices
from storage.notes import Note, Refusal
from storage.prices import price_changes
from storage.tables import Item, Shop

_FAR = 0.7  # the log of a change in price, past which nothing more is read into it
_FEWEST_DAYS = {"rain": 21, "warmth": 21, "promo": 2, "price": 3}


@dataclass(frozen=True)
class Supposition:
    """`kind` says what `value` is.

    demand, price_share   a share up or down
    price, price_step     the new price, or the change in it
    cost, cost_share, cost_step   the same for what it costs; `with_costs` applies these
    rain                  mm
    temperature, warmer   °C, or the change in it
    promo                 1 or 0
    closed                nothing
    """

    kind: str
    value: float = 0.0
    items: tuple[int, ...] = ()  # empty for all
    dates: tuple[dt.date, ...] = ()


def suppose(business: Business, expected: Expected, changes: Sequence[Supposition]) -> None:
    """Changes `expected`, and adds to its `cannot_tell`."""
    for change in (change for change in changes if not change.kind.startswith("cost")):
        items = [
            n for n, item in enumerate(expected.items) if item.id in (change.items or [item.id])
        ]
        days = [n for n, day in enumerate(expected.days) if day in (change.dates or [day])]
        cells = np.ix_(items, days)
        if change.kind == "closed":
            expected.known[cells] = False
        elif change.kind == "demand":
            expected.knots[cells] *= 1 + change.value
        elif items and days:
            expected.knots[cells] *= np.exp(_effect(business, expected, change, items, days))[
                :, :, None
            ]


def at_set_prices(business: Business, expected: Expected) -> None:
    """Allows for prices that were set after the last sale, which the model has not seen."""
    with business.db.read() as session:
        changes = price_changes(session)
    last_sale = max(business.opening(expected.shop).traded, default=dt.date.max)
    positions = {item.id: n for n, item in enumerate(expected.items)}
    ratios: dict[int, float] = {}
    for change in (c for c in changes if c.date > last_sale and c.item_id in positions):
        ratios[change.item_id] = ratios.get(change.item_id, 1.0) * change.new / change.old
    modelled = expected.forecast.rows() if expected.forecast else {}
    for item, ratio in ratios.items():
        if item not in modelled or math.isclose(ratio, 1):
            continue
        name, position = business.items[item].name, positions[item]
        if (factor := price_factor(business, expected, item, ratio)) is None:
            expected.notes.append(Note("forecast.new_price_untold", item=name))
            continue
        expected.knots[position, expected.own[position] == 0] *= factor
        expected.price_factors[position] = factor
        expected.notes.append(Note("forecast.new_price", item=name, percent=100 * (factor - 1)))


def price_factor(business: Business, expected: Expected, item: int, ratio: float) -> float | None:
    """What a price of `ratio` times the old does to demand. None if the data cannot tell."""
    forecast = pooled_forecast(business, expected)
    row = forecast.rows().get(item) if forecast else None
    if forecast is None or row is None or forecast["days_price"][row] < _FEWEST_DAYS["price"]:
        return None
    return float(np.exp(forecast["slope_price"][row] * np.clip(np.log(ratio), -_FAR, _FAR)))


def with_costs(business: Business, shop: Shop, changes: Sequence[Supposition]) -> Business:
    """A copy with other costs. An ingredient's change carries into all that is made from it."""
    for change in (change for change in changes if change.kind.startswith("cost")):
        known, recipes = known_prices(business, shop)[1], business.recipes
        moves = {}
        for item in change.items or known:
            if (old := recipes.cost(item, known)) is None:
                raise Refusal("what_if.no_cost", item=business.items[item].name)
            moves[item] = max(_changed(old, change), 0) - old
        items = dict(business.items)
        for item in known.keys() | moves.keys():
            inside = recipes.needs(item) if change.items and item not in moves else {}
            move = moves.get(item, 0) + sum(n * moves.get(part, 0) for part, n in inside.items())
            cost = max((recipes.cost(item, known) or 0) + move, 0)
            items[item] = Item.model_validate(items[item].model_dump() | {"cost": cost})
        business = replace(business, items=items)
    return business


def _changed(old: float, change: Supposition) -> float:
    if change.kind.endswith("_share"):
        return old * (1 + change.value)
    return change.value + old * change.kind.endswith("_step")


def _effect(
    business: Business, expected: Expected, change: Supposition, items: list[int], days: list[int]
) -> np.ndarray:
    """Items × days, in logs."""
    driver = {"rain": "rain", "temperature": "warmth", "warmer": "warmth", "promo": "promo"}.get(
        change.kind, "price"
    )
    effect = np.zeros((len(items), len(days)))
    move = _reprice(business, expected, change, items, days) if driver == "price" else effect
    forecast = pooled_forecast(business, expected)
    places = forecast.rows() if forecast else {}
    rows = np.array([places.get(expected.items[n].id, -1) for n in items])
    told = rows >= 0
    if forecast:
        days_seen = forecast[f"days_{driver}"]  # a new item borrows the shop's feel for weather
        told &= (
            days_seen[rows] if driver in ("promo", "price") else days_seen.max()
        ) >= _FEWEST_DAYS[driver]
    if not told.all():
        names = [expected.items[n].name for n in np.array(items)[~told]]
        expected.cannot_tell.append(Note(f"what_if.untold_{driver}", items=names))
    if not (forecast and told.any()):
        return effect
    ahead = np.array([(expected.days[n] - business.today).days for n in days])
    cells, near = np.ix_(rows, np.minimum(ahead, HORIZON - 1)), ahead < HORIZON
    slope = forecast[f"slope_{driver}"][rows, None]
    if driver == "promo":
        move = change.value - forecast["promo"][cells] * near
    elif driver == "rain":
        move = (
            np.log1p(change.value)
            - forecast["typical_rain"][cells]
            - forecast["wetness"][cells] * near
        )
    elif driver == "warmth":
        slope = slope + forecast["slope_summer_warmth"][rows, None] * forecast["summer"][cells]
        index = discomfort(np.array([change.value, 0.0]), np.array(USUAL_HUMIDITY))
        now = forecast["typical_discomfort"][cells] + 10 * forecast["warmth"][cells] * near
        move = effect + (index[0] - (index[1] if change.kind == "warmer" else now)) / 10
        if (np.abs(move) > 1.5).any():
            expected.cannot_tell.append(Note("what_if.far_from_usual"))
        move = move.clip(-1.5, 1.5)
    return np.nan_to_num(slope * move) * told[:, None]


def _reprice(
    business: Business, expected: Expected, change: Supposition, items: list[int], days: list[int]
) -> np.ndarray:
    """Sets the new prices, and gives the log of each against the old."""
    prices, moves = known_prices(business, expected.shop)[0], []
    for item in (expected.items[n] for n in items):
        if not (old := prices.get(item.id)):
            raise Refusal("what_if.no_price", item=item.name)
        new = _changed(old, change)
        if new <= 0:
            raise Refusal("what_if.free", item=item.name)
        expected.prices |= {(item.id, expected.days[day]): new for day in days}
        moves.append([np.log(new / old)] * len(days))
    return np.clip(moves, -_FAR, _FAR)
