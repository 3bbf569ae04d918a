"""usual, adjust, ignore, hours, prefer, service and made to order."""

from collections import defaultdict

from bot.commands.context import Context
from bot.language import commands
from bot.messages.voice import Voice, clock
from bot.reply import PHONE_ROWS, Action, Reply
from engine.services import items, odd_days, preferences
from engine.services.preferences import WeekOfPlans
from engine.services.usual import UsualWeek, set_usual
from storage.notes import Note


def usual(command: commands.SetUsual, context: Context) -> Reply:
    say, shops = context.say, context.shops_to_change(command)
    weeks = set_usual(context.business, context.edit, shops, command.figures)
    first, *others = (_week_words(week, context.where(shops), say) for week in weeks)
    reply = Reply("recorded", first, details=others)
    for week in weeks:
        name = week.item.name
        if week.is_outweighed:
            reply.notes.append(say("owner.usual_outweighed", item=name))
        elif 0 < len(blank := [n for n in range(7) if week.week[n] is None]) < 7:
            days = _weekdays(blank, say)
            reply.notes.append(say("owner.usual_gaps", item=name, days=days))
    if not reply.notes and any(figure.amount for figure in command.figures):
        reply.notes.append(say("owner.usual_is_a_start"))
        reply.actions.append(Action(say("language.plan"), say("language.plan")))
    return reply


def _week_words(week: UsualWeek, where: str, say: Voice) -> str:
    by_amount: dict[float, list[int]] = defaultdict(list)
    for weekday, amount in enumerate(week.week):
        if amount is not None:
            by_amount[amount].append(weekday)
    if not by_amount:
        return say("owner.usual_cleared", item=week.item.name, where=where)
    parts = [
        say("owner.usual_part", amount=say.amount(n, week.item.unit), days=_weekdays(days, say))
        for n, days in by_amount.items()
    ]
    return say("owner.usual", item=week.item.name, parts=parts, where=where)


def _weekdays(days: list[int], say: Voice) -> str:
    groups = {(0, 1, 2, 3, 4): "weekdays", (5, 6): "weekends", tuple(range(7)): "every_day"}
    if name := groups.get(tuple(days)):
        return say(f"owner.{name}")
    return say("owner.on_days", days=[say.weekday(day) for day in days])


def adjust(command: commands.Adjust, context: Context) -> Reply:
    business, say, shops = context.business, context.say, context.shops_to_change(command)
    share, where = command.share, context.where(shops)
    old = odd_days.adjust(business, context.edit, shops, command.items, command.dates, share)
    what = say.listed([business.items[n].name for n in command.items]) or say("owner.everything")
    if share is None:
        days = sorted({row.date for row in old})
        key = "owner.adjust_cleared" if old else "owner.no_adjustments"
        return Reply("recorded", say(key, days=days, where=where))
    facts = {
        "what": what,
        "days": command.dates,
        "where": where,
        "size": f"{100 * abs(share):.3g}%",
    }
    reply = Reply(
        "recorded", say("owner.adjusted_up" if share >= 0 else "owner.adjusted_down", **facts)
    )
    if old:
        reply.notes.append(say("settings.was", value=f"{100 * old[0].share:+.3g}%"))
    return reply


def show_adjustments(command: commands.ShowAdjustments, context: Context) -> Reply:
    business, say, shop = context.business, context.say, context.shop(command)
    rows = sorted(odd_days.coming_adjustments(business, shop), key=lambda row: row.date)
    if not rows:
        return Reply("status", say("owner.no_adjustments", where=context.where([shop])))
    reply = Reply("status", say("owner.adjustments", where=context.where([shop])))
    for row in rows:
        name = business.items[row.item_id].name if row.item_id else None
        reply.rows.append({"date": row.date, "item": name, "share": row.share})
    lines = [
        say(
            "owner.adjustment",
            what=row["item"] or Note("owner.everything"),
            percent=f"{100 * row['share']:+.3g}%",
            days=[row["date"]],
        )
        for row in reply.rows[:PHONE_ROWS]
    ]
    reply.details.append("\n".join(lines))
    if len(rows) > PHONE_ROWS:
        reply.details.append(say("owner.more_lines", count=len(rows) - PHONE_ROWS))
    return reply


def ignore(command: commands.Ignore, context: Context) -> Reply:
    shops = context.shops_to_change(command)
    odd_days.ignore(context.business, context.edit, shops, command.dates, command.ignored)
    key = "owner.ignored" if command.ignored else "owner.unignored"
    return Reply("recorded", context.say(key, days=command.dates, where=context.where(shops)))


def hours(command: commands.SetHours, context: Context) -> Reply:
    business, say, shops = context.business, context.say, context.shops_to_change(command)
    opens, closes, where = command.opens, command.closes, context.where(shops)
    if not command.dates and opens is not None and closes is not None:
        odd_days.set_usual_hours(business, context.edit, shops, opens, closes)
        times = {"opens": clock(opens), "closes": clock(closes)}
        return Reply("recorded", say("owner.usual_hours", where=where, **times))
    day = odd_days.set_day_hours(business, context.edit, shops, command.dates, opens, closes)
    key = "from_until" if None not in (opens, closes) else "until" if opens is None else "from"
    headline = say(
        "owner.hours_as_usual" if opens is None and closes is None else f"owner.hours_{key}",
        days=command.dates,
        where=where,
        opens=clock(day.opens),
        closes=clock(day.closes),
    )
    reply = Reply("recorded", headline)
    if opens is not None or closes is not None:
        effect = "owner.hours_share" if day.share < 1 else "owner.hours_longer"
        reply.details.append(say(effect, share=day.share, iso=command.dates[0].isoformat()))
        if day.usual_is_assumed:
            times = {"opens": clock(day.usual[0]), "closes": clock(day.usual[1])}
            reply.notes.append(say("owner.hours_assumed", **times))
    return reply


def prefer(command: commands.Prefer, context: Context) -> Reply:
    say, shops = context.say, context.shops_to_change(command)
    result = preferences.prefer(context.business, context.edit, shops, command.step)
    side = "waste" if result.lean > 0 else "sellouts" if result.lean else "profit"
    headline = say(f"owner.lean_{side}", steps=abs(result.lean), where=context.where(shops))
    reply = Reply("recorded", headline)
    if result.at_most_profit and result.now:
        reply.details.append(_price_of(result.at_most_profit, result.now, say))
        reply.totals = {
            name: None if value is None else value - getattr(result.at_most_profit, name)
            for name, value in vars(result.now).items()
        }
    if result.lean:
        reply.notes.append(say("owner.lean_more" if result.moved else "owner.lean_farthest"))
    return reply


def _price_of(best: WeekOfPlans, now: WeekOfPlans, say: Voice) -> str:
    words = say(
        "owner.lean_effect",
        wasted=round(now.wasted),
        was_wasted=round(best.wasted),
        sellouts=round(now.sellouts, 1),
        was_sellouts=round(best.sellouts, 1),
    )
    if best.profit is None or now.profit is None:
        return words
    return words + say("owner.lean_cost", cost=max(best.profit - now.profit, 0))


def service(command: commands.SetService, context: Context) -> Reply:
    business, say, share = context.business, context.say, command.share
    items.set_service(business, context.edit, command.items, share)
    names = [business.items[n].name for n in command.items]
    if share is None:
        return Reply("recorded", say("owner.service_cleared", items=names))
    reply = Reply("recorded", say("owner.service", items=names, share=f"{100 * share:.4g}%"))
    reply.notes.append(say("owner.service_costs", item=names[0]))
    return reply


def made_to_order(command: commands.SetMadeToOrder, context: Context) -> Reply:
    items.set_made_to_order(context.business, context.edit, command.items, command.made)
    names = [context.business.items[n].name for n in command.items]
    key = "owner.made_to_order" if command.made else "owner.made_ahead"
    return Reply("recorded", context.say(key, items=names))
