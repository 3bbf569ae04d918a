"""set limit: limits that hold for every plan from now on."""

import datetime as dt
from collections.abc import Sequence

from engine.services.shop.business import Business
from engine.services.shop.edits import Edit, editing
from engine.services.shop.limits import Gauge
from engine.services.shop.wishes import Cap, gauged
from storage.notes import Refusal
from storage.plan_inputs import save_limit
from storage.tables import Shop


def set_limits(
    business: Business,
    edit: Edit,
    shops: Sequence[Shop],
    caps: Sequence[Cap],
    weekdays: Sequence[int],
    clear: bool,
    dates: Sequence[dt.date] = (),
) -> dict[Gauge, float]:
    """With no weekdays or dates, they hold on every day."""
    if not caps:
        raise Refusal("settings.which_limit")
    limits = dict(gauged(business, cap) for cap in caps)
    with editing(business, edit) as session:
        for shop in shops:
            for gauge, most in limits.items():
                item = gauge.item or next(iter(gauge.among), None)
                save_limit(
                    session,
                    shop.id,
                    gauge.kind,
                    item,
                    weekdays,
                    None if clear else most,
                    dates,
                )
    return limits
