"""The menus of the days asked about, laid over the forecast of each slot."""

import datetime as dt
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from engine.demand import Demand
from engine.forecast.dishes import SlotHabits, share_out
from engine.services.shop.business import Business
from engine.services.shop.expected import Expected
from engine.services.shop.stored_forecasts import ShopForecast
from storage.history import own_forecasts
from storage.menus import menus_between
from storage.notes import Note
from storage.tables import Item, Shop

_STILL_NEW = 3  # days with sales, among the latest 28


def slot_for(forecast: ShopForecast | None, business: Business, item: Item) -> int | None:
    """The stand-in of the slot that it would fill. None for an item with a place of its own."""
    if forecast is None or "slot" not in forecast.arrays or not forecast["slot"].any():
        return None
    if (row := forecast.rows().get(item.id)) is not None:
        if forecast["slot"][row]:
            return int(forecast["slot"][row])
        if not forecast["resting"][row] and (forecast["recent"][row] > 0).sum() > _STILL_NEW:
            return None
    slots, sizes = np.unique(forecast["slot"][forecast["slot"] > 0], return_counts=True)
    by_category = {business.items[slot].category: slot for slot in slots.tolist()}
    largest = None if item.category else int(slots[sizes.argmax()])
    return by_category.get(item.category) or by_category.get(None) or largest


class DayMenus:
    """`named` are the items asked about, or none for all."""

    def __init__(
        self,
        business: Business,
        shop: Shop,
        forecast: ShopForecast | None,
        dates: Sequence[dt.date],
        named: Sequence[int],
    ) -> None:
        self._business, self._forecast, self._named = business, forecast, named
        self._rows = forecast.rows() if forecast else {}
        slot_of = forecast.dishes if forecast else {}
        self._menus: dict[int, dict[dt.date, list[int]]] = {slot: {} for slot in slot_of.values()}
        with business.db.read() as session:
            menus = menus_between(session, shop.id, dates[0], dates[-1])
            figures = own_forecasts(session, shop.id, dates[0], dates[-1]) if slot_of else []
        for figure in figures:  # the user's own figure for a dish says that it is on
            if figure.item_id in slot_of and figure.days == 1 and figure.mean > 0:
                menus.setdefault(figure.date, []).append(figure.item_id)
        self._unplaced: dict[int, None] = {}
        for day in (day for day in dates if day in menus):
            for item in dict.fromkeys(menus[day]):
                if slot := slot_for(forecast, business, business.items[item]):
                    slot_of[item] = slot
                    self._menus[slot].setdefault(day, []).append(item)
                elif item not in self._rows:
                    self._unplaced[item] = None
        self._slot_of = slot_of

    @property
    def dishes(self) -> set[int]:
        """With the stand-ins. None of them takes the model's figure as it is."""
        return self._slot_of.keys() | self._menus.keys()

    @property
    def wanted(self) -> set[int]:
        """The dishes and stand-ins that may have a figure."""
        if not self._named:
            return {n for slot in self._menus for n in (slot, *self._listed(slot))}
        whole = {slot for slot in self._menus if len(self._asked(slot)) > 1}
        return (self.dishes & set(self._named)) | whole

    def lay(self, expected: Expected, season: Callable[[], np.ndarray]) -> None:
        positions = {item.id: n for n, item in enumerate(expected.items)}
        expected.from_menu = {positions[n] for n in self.dishes & positions.keys()}
        expected.from_menu -= {positions.get(slot) for slot in self._menus}
        for slot in self._menus if expected.days else ():
            if positions.keys() & {slot, *(n for n, own in self._slot_of.items() if own == slot)}:
                for note in self._lay_slot(expected, positions, slot, season):
                    of_shop = Note("common.of_shop", shop=expected.shop.name, text=note)
                    expected.notes.append(of_shop if len(self._business.shops) > 1 else note)
        unplaced = [n for n in self._unplaced if n in (self._named or [n]) and n not in positions]
        if names := [self._business.items[n].name for n in unplaced]:
            expected.notes.append(Note("menus.no_figure", items=names, item=names[0]))

    def _lay_slot(
        self,
        expected: Expected,
        positions: dict[int, int],
        slot: int,
        season: Callable[[], np.ndarray],
    ) -> Iterator[Note]:
        forecast, row, menus = self._forecast, self._rows[slot], self._menus[slot]
        assert forecast is not None
        knots = forecast.knots([row], np.array(expected.days, dtype="datetime64[D]"), season)[0]
        habits, whole = SlotHabits(*forecast["habits"][row]), bool(forecast["whole"][row])
        asked, supposed = self._asked(slot), None
        if len(asked) == 1 and asked[0] not in self._listed(slot):
            supposed = asked[0]
            yield Note("menus.if_it_is_on", item=self._business.items[supposed].name)
        unnamed = {}
        for column, day in enumerate(expected.days):
            dishes, cells = menus.get(day, []), {slot: knots[column]}
            if supposed:
                dishes = [supposed, *dishes][: max(len(dishes), 1)]
            if dishes:
                own, rest = share_out(knots[column], habits, *self._pulls(dishes), whole)
                cells = dict(zip(dishes, own, strict=True)) | {slot: rest}
            for item in cells.keys() & positions.keys():
                if item == slot and not cells[item].any():
                    continue
                expected.knots[positions[item], column] = cells[item]
                expected.known[positions[item], column] = True
                expected.fractional[positions[item]] |= not whole
                if item == slot:
                    unnamed[day] = Demand(cells[item][None], np.array([whole])).mean[0]
        if served := {day: mean for day, mean in unnamed.items() if mean >= 0.5 * whole}:
            amount = float(np.mean(list(served.values())))
            likeliest = np.argsort(-forecast["lately"] * (forecast["slot"] == slot), kind="stable")
            example = forecast["item_ids"][likeliest[: max(int(habits.fewest), 1)]].tolist()
            yield Note(
                "menus.partly_named" if served.keys() <= menus.keys() else "menus.unnamed",
                slot=self._business.items[slot].name,
                amount=round(amount) if whole else amount,
                unit=self._business.items[slot].unit or "",
                iso=min(served).isoformat(),
                dishes=[self._business.items[n].name for n in example],
            )

    def _pulls(self, dishes: Sequence[int]) -> tuple[np.ndarray, np.ndarray]:
        """With the days on which each was seen. A new dish is an average one."""
        assert self._forecast is not None
        rows = np.array([self._rows.get(n, -1) for n in dishes])
        times = np.where(rows >= 0, self._forecast["times"][rows], 0)
        return np.where(times > 0, self._forecast["pull"][rows], 1.0), times

    def _listed(self, slot: int) -> set[int]:
        return {item for dishes in self._menus[slot].values() for item in dishes}

    def _asked(self, slot: int) -> list[int]:
        return [item for item in self._named if self._slot_of.get(item) == slot]
