"""The Monday post, and the Home tab."""

import math
from collections.abc import Sequence

from bot.commands.accuracy import accuracy_chart, accuracy_headline
from bot.commands.context import Context, for_a_phone
from bot.commands.forecast import forecast_reply, with_unit
from bot.commands.menus import bring_into_view
from bot.commands.plan import plan_headline
from bot.commands.plan_advice import no_plan
from bot.commands.rule_review import add_rule_review
from bot.commands.selling_out import selling_out_early
from bot.commands.start import welcome
from bot.commands.today import today_in_brief
from bot.language.commands import Briefing
from bot.reply import PHONE_ROWS, Action, Reply
from engine.services.briefing import weekly_briefing
from engine.services.home import ShopToday, home_view
from engine.services.shop.rights import Right
from storage.tables import Item

_MOST_STEPS = 8
_MOST_ACCEPTED = 200  # it is the list that the kitchen works from


def briefing(command: Briefing, context: Context) -> Reply:
    say, found = context.say, weekly_briefing(context.business, context.shops(command))
    reply = forecast_reply(found.week_ahead, context)
    if last_week := found.last_week:
        measures = last_week.overall
        waste = say("accuracy.no_waste")
        if not math.isnan(measures.leftover):
            waste = say("accuracy.waste", **vars(measures), share=measures.leftover_share)
        reply.details.append(f"{accuracy_headline(last_week, context)}\n{waste}")
        reply.charts.append(accuracy_chart(last_week, context))
        reply.totals["last_week"] = vars(measures)
    else:
        reply.details.append(say("accuracy.no_last_week"))
    reply.details += selling_out_early(found.selling_out, context)
    if found.to_watch:
        lines = (
            say("outlook.watched", item=each.item.name, day=each.day, **vars(each.fates))
            for each in found.to_watch
        )
        reply.details.append("\n".join([say("outlook.watch"), *lines]))
    reply.actions.append(Action(say("status.plan_today"), say("status.plan_today")))
    add_rule_review(reply, found.week_ahead.shops, context)
    return reply


def home(context: Context) -> list[Reply]:
    """Today's plan and what needs attention; for a new shop, the next step."""
    business, say, view = context.business, context.say, home_view(context.business)
    steps = say.notes(view.attention)
    upload = Action(say("forms.upload"), say("forms.upload_message"), opens_form=True)
    is_a_guest = not context.origin.may(Right.RECORDS)
    if not business.shops or not business.items:
        return [Reply("status", say("rights.guest_home")) if is_a_guest else welcome(context)]
    closing = Action(say("forms.closing"), say("forms.closing_message"), opens_form=True, main=True)
    questions = [Action(say(key), say(key)) for key in ("language.plan", "schedules.order")]
    if len(steps) > _MOST_STEPS:
        steps[_MOST_STEPS:] = [say("common.more_lines", count=len(steps) - _MOST_STEPS)]
    attention = Reply(
        "status",
        say("status.attention" if steps else "status.all_well"),
        details=steps,
        actions=[closing, upload, *questions],
    )
    if is_a_guest:
        attention = Reply("status", say("rights.guest_home"), actions=[closing, questions[0]])
    if names := [shop.name for shop in view.other_shops]:
        message = say("common.at_shop", shop=names[0], text=say("status.plan_today"))
        attention.lists.append(say("plan.other_shops", shops=names, message=message))
    plans = (part(today, context) for today in view.shops for part in (_going, _todays_plan))
    replies = [*filter(None, plans), attention]
    for reply in replies:
        reply.language = say.language
    return replies


def _going(today: ShopToday, context: Context) -> Reply | None:
    if today.going is None:
        return None
    say, reply = context.say, today_in_brief(today.going, context)
    if today.going.times:
        assumed = (note for note in today.going.notes if note.key.startswith("today.no_times"))
        reply.details += map(say.note, assumed)
    message = say("today.message")
    if len(context.business.shops) > 1:
        message = say("common.at_shop", shop=today.shop.name, text=message)
    reply.actions.append(Action(say("today.open"), message))
    return reply


def _todays_plan(today: ShopToday, context: Context) -> Reply | None:
    """What was accepted, and only failing that, what is advised."""
    say, plan = context.say, today.advised
    if today.accepted:
        where = context.where([today.shop])
        reply = Reply("plan", say("plan.accepted", day=context.business.today, where=where))
        if names := [item.name for item in today.not_accepted]:
            reply.details.append(say("plan.not_in_accepted", items=names))
        _list_quantities(reply, today.accepted, _MOST_ACCEPTED, context)
        return reply
    if plan is None:
        return None
    if plan.no_fit:
        return Reply("plan", no_plan(plan.no_fit, context).headline)
    reply = Reply("plan", plan_headline(plan, context))
    if plan.lines:
        reply.headline += "\n" + say("plan.proposal")
        quantities = [(line.item, line.make) for line in plan.lines]
        _list_quantities(reply, quantities, PHONE_ROWS, context)
        message = say("status.plan_today")
        if len(context.business.shops) > 1:
            message = say("common.at_shop", shop=today.shop.name, text=message)
        reply.actions.append(Action(say("plan.open_today"), message))
    bring_into_view(reply, say.notes(plan.notes), context)
    return reply


def _list_quantities(
    reply: Reply, quantities: Sequence[tuple[Item, float]], most: int, context: Context
) -> None:
    """A list, since the Home tab takes no table and fixed-width Japanese does not line up."""
    say = context.say
    shown = for_a_phone(quantities, [amount for _, amount in quantities], most)
    lines = [f"• {with_unit(item)}: {say.number(amount)}" for item, amount in shown]
    if len(shown) < len(quantities):
        lines.append(say("plan.more_on_home", shown=len(shown), count=len(quantities)))
    reply.details.insert(0, "\n".join(lines))
