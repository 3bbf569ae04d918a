"""Demand in one shop over some days: the model's forecast, under the user's own figures."""

import datetime as dt
from collections.abc import Collection, Sequence

import numpy as np

from engine.days import each_day
from engine.demand import SCORES
from engine.forecast.history import HORIZON
from engine.launch.past import DAYS
from engine.services.shop.business import Business
from engine.services.shop.day_menus import DayMenus
from engine.services.shop.expected import Expected
from engine.services.shop.forecast_notes import forecast_caveats
from engine.services.shop.launch_handover import lay_launch
from engine.services.shop.owners_word import lay_owners_word
from engine.services.shop.season_handover import lay_past_seasons
from engine.services.shop.stored_forecasts import ShopForecast, shop_forecast, yearly_seasons
from engine.services.shop.suppositions import at_set_prices
from engine.services.shop.usual_prior import lay_usual
from storage.estimates import usual_sales
from storage.history import own_forecasts
from storage.launches import saved_launches
from storage.notes import Note, Refusal
from storage.preorders import preorders
from storage.tables import OwnForecast, Shop
from storage.units import is_measured

FARTHEST_DAYS = 400
ASSUMED_SPREAD = 0.2  # of the user's own mean, on top of Poisson noise, when no sd is given


def expect(
    business: Business,
    shop: Shop,
    dates: Sequence[dt.date],
    item_ids: Sequence[int] = (),
    model: str | None = None,
    with_preorders: bool = False,
    among: Collection[int] | None = None,
) -> Expected:
    """Walk-in demand for the items named, or else for all on sale. `dates` are in order.

    `with_preorders` takes in, with no such demand, items that have only been ordered in advance.
    `among` narrows the items that are on sale.
    """
    if dates[0] < business.today:
        raise Refusal("forecast.past", day=dates[0], today=business.today)
    if (dates[-1] - business.today).days > FARTHEST_DAYS:
        raise Refusal("forecast.too_far", day=dates[-1], days=FARTHEST_DAYS)
    with business.db.read() as session:
        figures = own_forecasts(session, shop.id, dates[0], dates[-1])
        usual = {n: w for n, w in usual_sales(session, shop.id).items() if n in (item_ids or [n])}
        ordered = preorders(session, shop.id, dates[0], dates[-1]) if with_preorders else {}
        saved = {
            s.item_id: s
            for s in saved_launches(session)
            if s.shop_id == shop.id and s.start <= dates[-1]
        }
    saved = {
        n: s
        for n, s in saved.items()
        if n in (item_ids or [n]) and (business.today - s.start).days < 2 * DAYS
    }
    promised = [(item, day) for item, day in ordered if item in (item_ids or [item])]
    figures = [figure for figure in figures if not item_ids or figure.item_id in item_ids]
    forecast = shop_forecast(business, shop, model, item_ids)
    rows = forecast.rows() if forecast else {}
    has_a_peak = _peaks_within(business, forecast, dates)
    modelled = {
        item
        for item, row in rows.items()
        if forecast
        and (item in item_ids if item_ids else not forecast["resting"][row] or row in has_a_peak)
    }
    menus = DayMenus(business, shop, forecast, dates, item_ids)
    modelled -= menus.dishes
    ids = sorted(
        modelled
        | menus.wanted
        | {figure.item_id for figure in figures}
        | {item for item, _ in promised}
        | saved.keys()
        | (usual.keys() - rows.keys())
    )
    if among is not None:
        kept = set(among)
        ids, modelled = [item for item in ids if item in kept], modelled & kept
        figures = [figure for figure in figures if figure.item_id in kept]
        promised = [cell for cell in promised if cell[0] in kept]
    items = [business.items[item] for item in ids]

    opening = business.opening(shop)
    # The user's own figure for a day outweighs our guess that the shop is shut.
    figured = {figure.date for figure in figures if figure.days == 1 and figure.mean > 0}
    days = [d for d in dates if opening.is_open(d) or (d in figured and opening.said(d) is None)]
    shape = (len(items), len(days))
    expected = Expected(
        shop,
        items,
        days,
        closed=[day for day in dates if day not in days],
        knots=np.zeros((*shape, len(SCORES))),
        known=np.zeros(shape, dtype=bool),
        own=np.zeros(shape, dtype=int),
        fractional=np.array([is_measured(item.unit) for item in items], dtype=bool),
        forecast=forecast,
        notes=[],
    )
    wanted = np.array(days, dtype="datetime64[D]")
    if forecast and modelled:
        positions = [n for n, item in enumerate(ids) if item in modelled]
        chosen = [rows[ids[n]] for n in positions]
        expected.knots[positions] = forecast.knots(
            chosen, wanted, lambda: yearly_seasons(business, shop, forecast)
        )
        expected.known[positions] = True
        expected.fractional[positions] |= ~forecast["whole"][chosen]
    if forecast:
        menus.lay(expected, lambda: yearly_seasons(business, shop, forecast))
    lay_past_seasons(business, expected, item_ids)
    for item_id in sorted(saved.keys() & set(ids)):
        lay_launch(business, expected, ids.index(item_id), saved[item_id])
    for position, item in enumerate(items):
        if item.id in usual and position not in expected.launched | expected.from_menu:
            lay_usual(expected, position, usual[item.id])
    _lay_over(expected, figures, business)
    at_set_prices(business, expected)
    lay_owners_word(business, expected)
    for position, item in enumerate(items):
        if item.discontinued:
            expected.known[position] &= wanted < np.datetime64(item.discontinued)
        if item.paused and item.resumed and item.resumed > dates[0]:
            away = (wanted >= np.datetime64(item.paused)) & (wanted < np.datetime64(item.resumed))
            expected.knots[position, away] = 0
            expected.known[position, away] &= item.id in item_ids
            if away.any() and item.id in item_ids:
                expected.notes.append(Note("menus.not_yet", item=item.name, day=item.resumed))
    expected.notes += forecast_caveats(business, expected, item_ids)
    for item_id, day in promised:
        if day in days and not expected.known[cell := (ids.index(item_id), days.index(day))]:
            expected.known[cell], expected.knots[cell] = True, 0
    return expected


def _peaks_within(
    business: Business, forecast: ShopForecast | None, dates: Sequence[dt.date]
) -> set[int]:
    """Rows with one of their own peak days, for which even an item that is resting comes back."""
    if forecast is None or "peak" not in forecast.arrays:
        return set()
    ahead = [n for day in dates if (n := (day - business.today).days) < HORIZON]
    return set(np.flatnonzero(forecast["peak"][:, ahead].any(axis=1)).tolist())


def _lay_over(expected: Expected, figures: Sequence[OwnForecast], business: Business) -> None:
    """A figure for a period is shared evenly between its open days, which then move as one."""
    item_at = {item.id: n for n, item in enumerate(expected.items)}
    day_at = {day: n for n, day in enumerate(expected.days)}
    opening = business.opening(expected.shop)
    periods: dict[tuple[dt.date, int], list[dt.date]] = {}
    guessed, spread = {}, False
    for number, figure in enumerate(figures, 1):
        if (figure.date, figure.days) not in periods:
            every = each_day(figure.date, figure.date + dt.timedelta(days=figure.days - 1))
            periods[figure.date, figure.days] = [
                d for d in every if d in day_at or opening.is_open(d)
            ]
        period = periods[figure.date, figure.days]
        cell = item_at[figure.item_id], [day_at[day] for day in period if day in day_at]
        if not cell[1]:
            continue
        sd = figure.sd
        if sd is None:
            noise = 0.0 if expected.fractional[cell[0]] else figure.mean
            sd = float(np.sqrt(noise + (ASSUMED_SPREAD * figure.mean) ** 2))
            guessed[expected.items[cell[0]].name] = True
        expected.knots[cell] = (figure.mean + sd * SCORES) / len(period)
        expected.known[cell], expected.own[cell] = True, number
        spread |= len(cell[1]) < len(period)
    if guessed:
        expected.notes.append(Note("forecast.no_sd", items=list(guessed), share=ASSUMED_SPREAD))
    if spread:
        expected.notes.append(Note("forecast.spread_evenly"))
