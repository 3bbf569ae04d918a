"""what if: before, after and the difference."""

from dataclasses import replace

from bot.charts.ranges import Range, range_chart
from bot.commands.context import Context, for_a_phone
from bot.commands.forecast import forecast_reply, forecast_request, with_unit
from bot.commands.ingredients import ingredient_reply
from bot.commands.order import order_reply, order_request
from bot.commands.plan import plan_reply, plan_request
from bot.commands.policy import policy_reply, policy_request
from bot.commands.what_if_words import supposed_words
from bot.files import Spreadsheet
from bot.language.commands import Forecast, Order, Plan, Policy, Question, WhatIf
from bot.reply import Reply, Table
from engine.services.ingredient_forecast import IngredientForecast
from engine.services.order import OrderRequest, OrderResult
from engine.services.plan import PlanRequest, PlanResult
from engine.services.policy import PolicyResult
from engine.services.what_if import AnyRequest, AnyResult, Comparison, Relative, compare

_MONEY = ("profit", "spend", "lost_margin")


def what_if(command: WhatIf, context: Context) -> Reply:
    say, after = context.say, command.after
    relative = Relative(
        after.steps if isinstance(after, Plan | Order) else (),
        after.more_budget if isinstance(after, Order) else None,
        keep_quantities=_is_only_late(command),
    )
    requests = _request(command.before, context), _request(after, context)
    sure = after.sure if isinstance(after, Forecast) else None
    found = compare(context.business, context.shops(after)[0], *requests, relative, sure)
    reply = _worded(found.after, after, context)
    if reply.failed:
        return reply

    lines = [
        say(
            "what_if.money" if name in _MONEY else "what_if.count",
            name=say(f"what_if.total_{name}"),
            old=moved.old,
            new=moved.new,
            change=moved.change,
        )
        for name, moved in found.totals.items()
        if not (say.hides_money and name in _MONEY)
    ] or [say("what_if.see_table")]
    supposed = list(supposed_words(command.before, _as_asked(after, found.asked), context))
    days = found.days or after.dates
    title = say("what_if.title" if days else "what_if.undated", changes=supposed, days=days)
    if isinstance(found.after, PolicyResult):
        reply.details.insert(0, reply.headline)
    else:
        _compare(reply, found, title, context)
    reply.kind, reply.headline, reply.actions = "what_if", f"{title}: {lines[0]}", []
    reply.totals["before"] = _worded(found.before, command.before, context).totals
    if lines[1:]:
        reply.details.insert(0, "\n".join(lines[1:]))
    if reply.doubts:
        reply.headline += say("what_if.see_doubts")
    reply.notes = [*reply.doubts, *reply.notes, say("what_if.nothing_stored")]
    if relative.keep_quantities:
        reply.notes.append(say("what_if.same_order"))
    return reply


def _request(question: Question, context: Context) -> AnyRequest:
    if isinstance(question, Plan):
        return plan_request(question, context)
    if isinstance(question, Order):
        return order_request(question, context)
    if isinstance(question, Policy):
        return policy_request(question, context)
    assert isinstance(question, Forecast)
    return forecast_request(question, context)


def _worded(result: AnyResult, question: Question, context: Context) -> Reply:
    if isinstance(result, PlanResult):
        return plan_reply(result, context)
    if isinstance(result, OrderResult):
        return order_reply(result, context)
    if isinstance(result, PolicyResult):
        return policy_reply(result, context)
    if isinstance(result, IngredientForecast):
        return ingredient_reply(result, context)
    return forecast_reply(
        result, context, question.sure if isinstance(question, Forecast) else None
    )


def _is_only_late(command: WhatIf) -> bool:
    """A delay is not known when an order is sent, so it changes the outcome and not the order."""
    after = command.after
    return (
        isinstance(after, Order)
        and {one.field for one in after.supposed} == {"late"}
        and replace(after, supposed=()) == command.before
    )


def _as_asked(question: Question, request: AnyRequest) -> Question:
    """With "20% less" as the amount that it came to."""
    if isinstance(question, Plan) and isinstance(request, PlanRequest):
        return replace(question, caps=tuple(request.caps))
    if isinstance(question, Order) and isinstance(request, OrderRequest):
        return replace(question, budget=request.budget)
    return question


def _compare(reply: Reply, found: Comparison, title: str, context: Context) -> None:
    """Puts each item's before and after in place of the answer's own table."""
    say, items, moves = context.say, context.business.items, found.by_item
    reply.table, reply.charts, reply.files = None, [], []
    if not moves:
        return
    shown = for_a_phone(list(moves), [abs(m.change) + 1e-6 * m.old for m in moves.values()])
    keys = ("common.item", "common.before", "what_if.after", "what_if.change")
    header = [say(key) for key in keys]
    reply.table = Table(
        header,
        [
            [
                with_unit(items[n]),
                say.number(moves[n].old),
                say.number(moves[n].new),
                say.signed(moves[n].change),
            ]
            for n in shown
        ],
    )
    if len(shown) < len(moves):
        cut = say("common.top_rows", shown=len(shown), count=len(moves))
        reply.details = list(dict.fromkeys([*reply.details, cut]))
        cells = [[items[n].name, moved.old, moved.new, moved.change] for n, moved in moves.items()]
        reply.files.append(Spreadsheet("what-if.xlsx", title, header, cells))
    ranges = [
        Range(items[n].name, moves[n].new, *found.likely.get(n, (0, 0)), before=moves[n].old)
        for n in shown
    ]
    reply.charts.append(range_chart(say, "what-if.png", title, ranges, say("what_if.after")))
