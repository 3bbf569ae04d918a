"""The Home tab: how the day is going, today's plan, and what needs attention."""

from contextlib import suppress
from dataclasses import dataclass

from engine.services.next_steps import missing_facts
from engine.services.plan import PlanRequest, PlanResult, plan
from engine.services.schedules import list_schedules
from engine.services.shop.business import Business
from engine.services.stock import stock
from engine.services.today import TodayReport, is_in_opening_hours, today
from storage.day_figures import stored_days
from storage.notes import Note, Refusal
from storage.tables import Item, Shop

_MOST_SHOPS = 4


@dataclass(frozen=True)
class ShopToday:
    shop: Shop
    accepted: list[tuple[Item, float]]
    advised: PlanResult | None
    going: TodayReport | None  # in opening hours

    @property
    def not_accepted(self) -> list[Item]:
        """What is advised, but is not in the accepted plan."""
        accepted = {item.id for item, _ in self.accepted}
        lines = self.advised.lines if self.advised else []
        return [line.item for line in lines if line.make and line.item.id not in accepted]


@dataclass(frozen=True)
class HomeView:
    shops: list[ShopToday]
    attention: list[Note]
    other_shops: list[Shop]  # for which there is no room


def home_view(business: Business) -> HomeView:
    view = HomeView([], missing_facts(business, business.shops), list(business.shops[_MOST_SHOPS:]))
    if not list_schedules(business):
        view.attention.append(Note("status.subscribe"))
    for shop in business.shops[:_MOST_SHOPS]:
        advised = going = None
        with suppress(Refusal):  # there may be nothing to plan from
            advised = plan(business, PlanRequest(shops=[shop], dates=[business.today], brief=True))
        if is_in_opening_hours(business, shop):
            with suppress(Refusal):
                going = today(business, shop)
        view.shops.append(ShopToday(shop, _accepted(business, shop), advised, going))
        view.attention.extend(stock(business, shop).notes)
    return view


def _accepted(business: Business, shop: Shop) -> list[tuple[Item, float]]:
    with business.db.read() as session:
        stored = stored_days(session, shop.id, business.items, business.today, business.today)
    return [
        (business.items[item], day.planned)
        for item, days in sorted(stored.items())
        for day in days.values()
        if day.planned is not None
    ]
