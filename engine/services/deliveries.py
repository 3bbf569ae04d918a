"""deliveries: what a central kitchen sends to each shop."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

from engine.services.plan import PlanRequest, PlanResult, plan
from engine.services.shop.business import Business
from engine.services.shop.edits import Edit, editing
from engine.services.shop.hours import next_day_to_plan
from storage.day_figures import stored_days
from storage.notes import Refusal
from storage.settings import KITCHEN, save_setting
from storage.tables import Item, Shop


@dataclass(frozen=True)
class Consignment:
    day: dt.date
    shop: Shop
    item: Item
    send: float
    is_accepted: bool


@dataclass(frozen=True)
class DeliveryList:
    dates: Sequence[dt.date]
    deliveries: list[Consignment]
    advised: PlanResult | None  # for the days that have no accepted plan


def deliveries(
    business: Business,
    shops: Sequence[Shop],
    dates: Sequence[dt.date],
    items: Sequence[int],
    may_accept: bool,
) -> DeliveryList:
    """By the plans that were accepted, and else by the kitchen's plan for all of its shops."""
    if len(business.shops) == 1:
        raise Refusal("plan.one_shop")
    dates = dates or [min(next_day_to_plan(business, shop) for shop in business.shops)]
    sent = _accepted(business, dates)
    is_settled = {(each.shop.id, each.day) for each in sent}
    open_days = [
        day
        for day in dates
        if day >= business.today
        and any((s.id, day) not in is_settled and business.opening(s).is_open(day) for s in shops)
    ]
    advised = None
    if open_days:
        request = PlanRequest(shops=business.shops, dates=open_days, may_accept=may_accept)
        advised, by_id = plan(business, request), {shop.id: shop for shop in business.shops}
        sent += [
            Consignment(line.day, by_id[shop], line.item, send, is_accepted=False)
            for line in advised.lines
            for shop, send in line.by_shop.items()
            if (shop, line.day) not in is_settled
        ]
    wanted = {shop.id for shop in shops}
    sent = [
        each
        for each in sent
        if each.shop.id in wanted and each.item.id in (items or [each.item.id])
    ]
    sent.sort(key=lambda each: (each.day, each.shop.id, each.item.id))
    return DeliveryList(dates, sent, advised)


def set_kitchen(business: Business, edit: Edit, shop: int | None) -> None:
    """That shop's ingredients then go into what every shop sells."""
    with editing(business, edit) as session:
        save_setting(session, KITCHEN, "" if shop is None else str(shop))


def _accepted(business: Business, dates: Sequence[dt.date]) -> list[Consignment]:
    with business.db.read() as session:
        return [
            Consignment(day, shop, business.items[item], stored.planned, is_accepted=True)
            for shop in business.shops
            for item, days in stored_days(
                session, shop.id, business.items, dates[0], dates[-1]
            ).items()
            for day, stored in days.items()
            if day in dates and stored.planned is not None
        ]
