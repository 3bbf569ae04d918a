"""The Home tab: today's plan, and what needs attention."""

from contextlib import suppress
from dataclasses import dataclass

from engine.services.next_steps import missing_facts
from engine.services.plan import PlanRequest, PlanResult, plan
from engine.services.schedules import list_schedules
from engine.services.shop.business import Business
from engine.services.stock import stock
from storage.notes import Note, Refusal

_MOST_SHOPS = 4


@dataclass(frozen=True)
class HomeView:
    plans: list[PlanResult]
    attention: list[Note]


def home_view(business: Business) -> HomeView:
    view = HomeView([], missing_facts(business, business.shops))
    if not list_schedules(business):
        view.attention.append(Note("status.subscribe"))
    for shop in business.shops[:_MOST_SHOPS]:
        with suppress(Refusal):  # there may be nothing to plan from
            today = PlanRequest(shops=[shop], dates=[business.today], brief=True)
            view.plans.append(plan(business, today))
        view.attention.extend(stock(business, shop).notes)
    return view
