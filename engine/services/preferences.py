"""prefer: a lasting lean, and what it costs."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from engine.days import DAY, each_day
from engine.services.plan import PlanRequest, plan
from engine.services.shop.business import Business
from engine.services.shop.edits import Edit, editing
from engine.services.shop.lean import FARTHEST
from storage.notes import Refusal
from storage.tables import Shop


@dataclass(frozen=True)
class WeekOfPlans:
    profit: float | None  # None where there are no prices
    wasted: float
    sellouts: float  # item-days


@dataclass(frozen=True)
class Leaning:
    lean: int
    moved: bool
    at_most_profit: WeekOfPlans | None  # in the first of the shops; None with nothing to plan
    now: WeekOfPlans | None


def prefer(business: Business, edit: Edit, shops: Sequence[Shop], step: int) -> Leaning:
    """+1 is towards less waste and -1 towards fewer sell-outs. 0 is back to the most profit."""

    def stepped(shop: Shop) -> int:
        return max(-FARTHEST, min((shop.lean or 0) + step, FARTHEST)) if step else 0

    with editing(business, edit) as session:
        for shop in shops:
            session.get_one(Shop, shop.id).lean = stepped(shop) or None
    shop, lean = shops[0], stepped(shops[0])
    weeks = (_week(business, shop, each) if lean else None for each in (0, lean))
    return Leaning(lean, lean != (shop.lean or 0), *weeks)


def _week(business: Business, shop: Shop, lean: int) -> WeekOfPlans | None:
    leaning = Shop.model_validate(shop.model_dump() | {"lean": lean})
    shops = [leaning if other.id == shop.id else other for other in business.shops]
    dates = each_day(business.today + DAY, business.today + 7 * DAY)
    with suppress(Refusal):
        week = plan(
            replace(business, shops=shops), PlanRequest(shops=[leaning], dates=dates, brief=True)
        )
        if week.lines:
            profit = week.total("profit") if week.priced else None
            return WeekOfPlans(profit, week.total("wasted"), week.total("sellout_chance"))
    return None
