"""The Monday post: the week ahead, how last week went, and the new items to watch."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from engine.days import DAY, each_day
from engine.services.accuracy import AccuracyResult, review_forecasts
from engine.services.forecast import ForecastRequest, ForecastResult, forecast_sales, week_ahead
from engine.services.outlook import ItemOutlook, judge_new_items
from engine.services.shop.business import Business
from engine.services.shop.early_sellouts import EarlySellout, early_sellouts
from storage.notes import Refusal
from storage.tables import Shop

_WATCHED = 5


@dataclass(frozen=True)
class WeeklyBriefing:
    week_ahead: ForecastResult
    last_week: AccuracyResult | None
    to_watch: list[ItemOutlook]  # the least likely to last first
    selling_out: list[EarlySellout]


def weekly_briefing(business: Business, shops: Sequence[Shop]) -> WeeklyBriefing:
    forecast, last_week = (
        forecast_sales(business, ForecastRequest(shops, week_ahead(business))),
        None,
    )
    with suppress(Refusal):  # it may have no sales yet
        days = each_day(business.today - 7 * DAY, business.today - DAY)
        last_week = review_forecasts(business, shops, days, ())
    new = sorted(judge_new_items(business).items, key=lambda each: each.fates.lasts)
    dishes = {n for sheet in forecast.sheets if sheet.forecast for n in sheet.forecast.dishes}
    new = [each for each in new if each.item.id not in dishes]
    early = [each for shop in shops for each in early_sellouts(business, shop)]
    early.sort(key=lambda each: -(each.lost_margin or each.lost))
    return WeeklyBriefing(forecast, last_week, new[:_WATCHED], early[:_WATCHED])
