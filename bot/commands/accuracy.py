"""accuracy: forecasts against what sold."""

from dataclasses import asdict
from math import isnan

from bot.charts.canvas import Chart
from bot.charts.days import MOST_PANELS, Panel, days_chart
from bot.commands.context import Context, for_a_phone
from bot.commands.forecast import with_unit
from bot.files import Spreadsheet
from bot.language.commands import Accuracy
from bot.messages.voice import Voice
from bot.reply import Reply, Table
from engine.services.accuracy import AccuracyResult, ItemAccuracy, review_forecasts
from engine.services.shop.adjustment_review import AdjustmentReview
from engine.services.shop.advice_worth import AdviceWorth


def accuracy(command: Accuracy, context: Context) -> Reply:
    shops = context.shops(command)
    result = review_forecasts(context.business, shops, command.dates, command.items)
    return accuracy_reply(result, context)


def accuracy_reply(result: AccuracyResult, context: Context) -> Reply:
    say = context.say
    overall = result.overall
    reply = Reply(
        "accuracy",
        accuracy_headline(result, context),
        charts=[accuracy_chart(result, context)],
        rows=result.rows.drop(columns="item_id").to_dict("records"),
        totals=asdict(overall),
    )
    header = [
        say(key) for key in ("common.item", "common.sold", "accuracy.miss", "accuracy.last_week")
    ]
    shown = _shown(result)
    reply.table = Table(header, [_line(one, say) for one in shown])
    if len(shown) < len(result.items):
        reply.details.append(say("common.top_rows", shown=len(shown), count=len(result.items)))
        lines = [_line(one, say) for one in result.items]
        reply.files.append(Spreadsheet("accuracy.xlsx", _title(result, context), header, lines))
    reply.details += [_worth_words(worth, say) for worth in result.worth]
    reply.totals["worth"] = [asdict(worth) | {"gain": worth.gain} for worth in result.worth]
    if result.adjustments:
        reply.details.append(_adjustment_words(result.adjustments, say))
        reply.totals["adjustments"] = asdict(result.adjustments)
    reply.details.append(say("accuracy.in_range", share=overall.in_range))
    plans = say("accuracy.plans", **asdict(overall))
    if not isnan(overall.leftover):
        plans += say("accuracy.really_left", leftover=overall.leftover)
    reply.details.append(plans)

    if overall.sold_out:
        reply.notes.append(say("accuracy.sold_out", count=overall.sold_out))
    reply.notes += [say(f"accuracy.from_{result.source}"), *say.notes(result.notes)]
    if result.weekly:
        reply.notes.append(say("accuracy.weekly"))
    return reply


def accuracy_headline(result: AccuracyResult, context: Context) -> str:
    key = "accuracy.alone" if isnan(result.overall.last_week_error) else "accuracy.headline"
    return context.say(key, title=_title(result, context), **asdict(result.overall))


def accuracy_chart(result: AccuracyResult, context: Context) -> Chart:
    best_sellers = sorted(_shown(result), key=lambda one: -one.measures.sold)[:MOST_PANELS]
    panels = []
    for one in best_sellers:
        days = result.by_day(one.item)
        sold = {day.date: day.sold for day in days}
        ranges = {day.date: (day.low, day.forecast, day.high) for day in days}
        panels.append(Panel(with_unit(one.item), sold, ranges))
    return days_chart(context.say, "accuracy.png", _title(result, context), panels)


def _worth_words(worth: AdviceWorth, say: Voice) -> str:
    words = say(f"accuracy.worth_against_{worth.against}", gain=worth.gain, **asdict(worth))
    if say.money(worth.least_gain) != say.money(worth.most_gain):
        words += say("accuracy.worth_range", least=worth.least_gain, most=worth.most_gain)
    return words


def _adjustment_words(review: AdjustmentReview, say: Voice) -> str:
    if say.percent(review.error_with) == say.percent(review.error_without):
        verdict = "made_no_difference"
    else:
        verdict = "helped" if review.error_with < review.error_without else "did_not_help"
    return say(f"accuracy.adjustments_{verdict}", **asdict(review))


def _title(result: AccuracyResult, context: Context) -> str:
    return context.say("accuracy.title", days=result.days, where=context.where(result.shops))


def _shown(result: AccuracyResult) -> list[ItemAccuracy]:
    return for_a_phone(result.items, [one.measures.sold for one in result.items])


def _line(one: ItemAccuracy, say: Voice) -> list[str]:
    return [
        with_unit(one.item),
        say.number(one.measures.sold),
        say.percent(one.measures.error),
        say.percent(one.measures.last_week_error),
    ]
