"""plan: how much to make."""

from collections.abc import Iterator, Mapping
from typing import Any

from bot.commands.accept import offer
from bot.commands.context import Context
from bot.commands.plan_advice import held_back, limit_lines, no_plan, not_held_back, stock_warnings
from bot.commands.plan_limits import check_units, gauge_amount, gauge_name
from bot.commands.plan_sheet import add_curve, add_prep_list, amounts_in_words, lay_out
from bot.language.commands import Plan
from bot.reply import Action, Reply
from engine.services import plan as plan_service
from engine.services.plan import PlanRequest, PlanResult, Start
from engine.services.shop.plan_lines import PlanLine
from storage.units import is_measured

_FIGURES = ("make", "sold", "leftover", "revenue", "preorder", "stock", "mean", "sellout_chance")
_MOST_STARTS = 8


def plan(command: Plan, context: Context) -> Reply:
    request = plan_request(command, context, may_accept=context.may_accept)
    return plan_reply(plan_service.plan(context.business, request), context, command.curve)


def plan_request(command: Plan, context: Context, may_accept: bool = False) -> PlanRequest:
    check_units(command.caps, context)
    if command.central and command.shop is None and context.business.shops:
        shops = context.business.shops
    else:
        shops = [context.shop(command, or_all=True)]
    return PlanRequest(
        shops=shops,
        dates=command.dates,
        items=command.items,
        caps=command.caps,
        bounds=command.bounds,
        least_waste=command.least_waste,
        waste_of=command.waste_of,
        min_profit=command.min_profit,
        in_total=command.in_total,
        curve=command.curve,
        suppositions=command.changes,
        model=command.model,
        may_accept=may_accept,
    )


def plan_reply(result: PlanResult, context: Context, with_choices: bool = False) -> Reply:
    """`with_choices` offers points of the waste curve to pick from."""
    if result.no_fit:
        return no_plan(result.no_fit, context)
    say = context.say
    reply = Reply(
        "plan",
        plan_headline(result, context),
        rows=[_row(line, result) for line in result.lines],
        totals=_totals(result, context),
        notes=say.notes(result.notes),
        doubts=say.notes(result.doubts),
    )
    if not result.lines:
        return reply
    if result.asked_about:
        reply.details.append(reply.headline)
        use = {item.id: result.use.get(item.id, 0.0) for item in result.asked_about}
        parts = amounts_in_words(use, context)
        reply.headline = say("plan.headline", title=_title(result, context), parts=parts)
    reply.details += stock_warnings(result, context)
    reply.details += _allowed_for(result.lines, context)
    starts = [start for start in result.starts if any(line.make for line in start.lines)]
    reply.details += [_start(start, context) for start in starts[:_MOST_STARTS]]
    if later := [start.day for start in starts[_MOST_STARTS:]]:
        reply.details.append(say("plan.more_starts", days=later))
    reply.details += limit_lines(result, context)
    if least := result.least:
        amount = gauge_amount(least.gauge, least.level, context)
        reply.details.append(
            say("plan.least", name=gauge_name(least.gauge, context), amount=amount)
        )
    reply.details += held_back(result, context)
    reply.notes += not_held_back(result, context)
    lay_out(reply, result, _title(result, context), context)
    add_prep_list(reply, result, context)
    if say.hides_money:  # the curve is one of profit
        return reply
    if result.curve:
        add_curve(reply, result.curve, with_choices, context)
    else:
        reply.actions.append(Action(say("plan.curve"), say("plan.ask_curve")))
    offer(reply, result.proposal, context)
    return reply


def plan_headline(result: PlanResult, context: Context) -> str:
    say, parts = context.say, []
    if not result.lines:
        return say("forecast.all_closed", days=result.dates, where=context.where(result.shops))
    units = {line.item.unit if is_measured(line.item.unit) else "個" for line in result.lines}
    if len(units) == 1:
        parts.append(say("plan.pieces", amount=say.amount(result.total("make"), units.pop())))
    if result.priced and not say.hides_money:
        parts.append(
            say("plan.money", revenue=result.total("revenue"), profit=result.total("profit"))
        )
    title = _title(result, context)
    return say("plan.headline", title=title, parts=parts) if parts else title


def _title(result: PlanResult, context: Context) -> str:
    return context.say("plan.title", days=result.dates, where=context.where(result.shops))


def _row(line: PlanLine, result: PlanResult) -> dict[str, Any]:
    is_central = len(result.shops) > 1
    row: dict[str, Any] = {"date": line.day, "shop": None if is_central else result.shops[0].name}
    row |= {"item": line.item.name, "start": line.start}
    row |= {name: getattr(line, name) for name in (*_FIGURES, "q10", "q90", "wasted", "made")}
    if is_central:
        names = {shop.id: shop.name for shop in result.shops}
        return row | {"shops": {names[shop]: send for shop, send in line.by_shop.items()}}
    return row | {"runs": line.by_run} if line.by_run else row


def _totals(result: PlanResult, context: Context) -> dict[str, Any]:
    def by_name(amounts: Mapping[int, float]) -> dict[str, float]:
        return {context.business.items[item].name: amount for item, amount in amounts.items()}

    return {
        **{name: result.total(name) for name in ("revenue", "profit", "make", "leftover")},
        "use": by_name(result.use),
        "waste": by_name(result.waste),
        "gap": result.gap,
        "timed_out": result.timed_out,
        "priced": result.priced,
        "limits": by_name(result.use_limits),
        "short_of": [item.name for item in result.held_by_stock],
        "runs_out": {shortage.item.name: shortage.runs_out for shortage in result.shortages},
        "starts": [
            {"start": line.start, "date": line.day, "item": line.item.name, "make": line.make}
            for start in result.starts
            for line in start.lines
        ],
    }


def _allowed_for(lines: list[PlanLine], context: Context) -> Iterator[str]:
    say, first_day = context.say, [line for line in lines if line.day == lines[0].day]
    for name, counted in (("preorder", lines), ("made", lines), ("stock", first_day)):
        amounts = ((line.item.name, getattr(line, name)) for line in counted)
        if parts := [f"{item} {say.number(amount)}" for item, amount in amounts if amount]:
            yield say(f"plan.with_{name}", parts=parts)


def _start(start: Start, context: Context) -> str:
    say = context.say
    parts = [
        say("plan.started", item=line.item.name, make=line.make, date=line.day)
        for line in start.lines
        if line.make
    ]
    if start.is_closed:
        parts.append(say("plan.but_closed"))
    key = "plan.start_on" if start.day >= context.business.today else "plan.start_passed"
    words = say(key, day=start.day, parts=parts)
    if start.use:
        words += " " + say("plan.start_prep", parts=amounts_in_words(start.use, context))
    return words
