"""Festivals, matches and other days that move a shop's sales."""

import datetime as dt
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from engine.services.shop.business import Business
from engine.services.shop.edits import Edit, editing
from storage.history import save_event, shop_events
from storage.tables import Shop


@dataclass(frozen=True)
class EventDays:
    name: str
    dates: list[dt.date]


def list_events(business: Business, shop: Shop, dates: Sequence[dt.date] = ()) -> list[EventDays]:
    """Those on these dates, or else all still to come. The earliest is first."""
    with business.db.read() as session:
        events = sorted(shop_events(session, shop.id), key=lambda event: event.date)
    if dates:
        events = [event for event in events if event.date in dates]
    else:
        events = [event for event in events if event.date >= business.today]
    by_name = defaultdict(list)
    for event in events:
        by_name[event.name].append(event.date)
    return [EventDays(name, days) for name, days in by_name.items()]


def mark_event(
    business: Business,
    edit: Edit,
    shops: Sequence[Shop],
    dates: Sequence[dt.date],
    name: str | None,
) -> None:
    """With no name, the days are cleared."""
    with editing(business, edit) as session:
        for shop in shops:
            save_event(session, shop.id, dates, name)
