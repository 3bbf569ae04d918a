"""The Monday post, and the Home tab."""

import math

from bot.commands.accuracy import accuracy_chart, accuracy_headline
from bot.commands.context import Context
from bot.commands.forecast import forecast_reply
from bot.commands.plan import plan_headline
from bot.commands.plan_advice import no_plan
from bot.commands.plan_sheet import plan_table
from bot.language.commands import Briefing
from bot.reply import Action, Reply
from engine.services.briefing import weekly_briefing
from engine.services.home import home_view
from engine.services.plan import PlanResult

_MOST_STEPS = 8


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
    if found.to_watch:
        lines = (
            say("outlook.watched", item=each.item.name, day=each.day, **vars(each.fates))
            for each in found.to_watch
        )
        reply.details.append("\n".join([say("outlook.watch"), *lines]))
    reply.actions.append(Action(say("status.plan_today"), say("status.plan_today")))
    return reply


def home(context: Context) -> list[Reply]:
    """Today's plan and what needs attention; for a new shop, the next step."""
    business, say, view = context.business, context.say, home_view(context.business)
    steps = say.notes(view.attention)
    upload = Action(say("forms.upload"), say("forms.upload_message"), opens_form=True)
    if not business.shops or not business.items:
        return [Reply("status", say("status.welcome"), details=steps[:1], actions=[upload])]
    closing = Action(say("forms.closing"), say("forms.closing_message"), opens_form=True, main=True)
    questions = [Action(say(key), say(key)) for key in ("language.plan", "schedules.order")]
    attention = Reply(
        "status",
        say("status.attention" if steps else "status.all_well"),
        details=steps[:_MOST_STEPS],
        actions=[closing, upload, *questions],
    )
    return [*(_todays_plan(plan, context) for plan in view.plans), attention]


def _todays_plan(plan: PlanResult, context: Context) -> Reply:
    if plan.no_fit:
        return Reply("plan", no_plan(plan.no_fit, context).headline)
    table = plan_table(plan, context) if plan.lines else None
    return Reply("plan", plan_headline(plan, context), table)
