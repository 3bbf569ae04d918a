"""policy: a standing rule for when to reorder."""

from collections.abc import Iterator
from typing import Any

from bot.charts.canvas import Chart
from bot.charts.curve import Point, curve_chart
from bot.commands.context import Context
from bot.language.commands import Adopt, Policy
from bot.language.reading import MOST_OPTIONS
from bot.language.tokens import Option, Unclear
from bot.reply import Action, Reply, Table
from engine.ordering.rules import USUAL_ALLOWANCE, Outcome, Rule, Supply
from engine.services import policy as service
from engine.services.policy import PolicyRequest, PolicyResult
from engine.services.shop.sourcing import order_days_of
from storage.notes import Note
from storage.tables import Item
from storage.weekdays import SHORT

_FIGURES = ("stock_days", "stockout_days", "spoiled")


def policy(command: Policy, context: Context) -> Reply:
    found = service.policy(context.business, policy_request(command, context))
    reply = policy_reply(found, context)
    if not command.supposed and not command.changes:
        message = _to_adopt(found.recommended.rule, command, found.item, context)
        reply.actions.append(Action(context.say("policy.adopt"), message))
    return reply


def policy_request(command: Policy, context: Context) -> PolicyRequest:
    return PolicyRequest(
        item=_item(command, context),
        shop=context.shop(command),
        stockouts=command.stockouts,
        rule=command.rule,
        levels=command.levels,
        weekdays=command.weekdays,
        supposed=command.supposed,
        suppositions=command.changes,
        model=command.model,
    )


def policy_reply(found: PolicyResult, context: Context) -> Reply:
    say, item, best = context.say, found.item, found.recommended
    header = [say("policy.rule"), say("policy.stock"), say("policy.stockouts")]
    return Reply(
        "policy",
        say("policy.headline", item=item.name, rule=_words(best.rule, found.supply, item, context)),
        Table(header, [_line(outcome, found, context) for outcome in found.outcomes]),
        details=list(_details(found, context)),
        notes=say.notes(found.notes),
        doubts=say.notes(found.doubts),
        charts=[_chart(found, context)],
        rows=[
            {"rule": outcome.rule.kind, "parameters": _parameters(outcome.rule, found.supply)}
            | {name: getattr(outcome, name) for name in _FIGURES}
            | {"recommended": outcome is best}
            for outcome in found.outcomes
        ],
        totals={name: getattr(best, name) for name in _FIGURES},
    )


def _name(outcome: Outcome, found: PolicyResult, context: Context) -> str:
    return context.say(
        "policy.yours" if outcome is found.given else f"policy.kind_{outcome.rule.kind}"
    )


def _line(outcome: Outcome, found: PolicyResult, context: Context) -> list[str]:
    say, levels = context.say, outcome.rule.levels
    name = f"{_name(outcome, found, context)} {'/'.join(map(say.number, levels[:3]))}".strip()
    if len(levels) > 3:
        name += "…"
    return [
        f"★ {name}" if outcome is found.recommended else name,
        say.number(outcome.average_stock),
        "<0.01" if 0 < outcome.stockout_days < 0.005 else say.number(outcome.stockout_days),
    ]


def _details(found: PolicyResult, context: Context) -> Iterator[str]:
    say, unit, best = context.say, found.item.unit, found.recommended
    yield say(
        "policy.meets" if best.stockout_days <= found.allowed else "policy.misses",
        stock=say.amount(best.average_stock, unit),
        outs=best.stockout_days,
        allowed=found.allowed,
    )
    if (own := found.given) and own is not best:
        stock = say.amount(own.average_stock, unit)
        yield say("policy.yours_holds", stock=stock, outs=own.stockout_days)
    if best.rule.levels:
        yield say("policy.holds_if")
    if best.spoiled > 0.005:
        yield say("policy.spoils", amount=say.amount(best.spoiled, unit))
    if found.yearly_holding:
        yield say("policy.holding", cost=found.yearly_holding)


def _chart(found: PolicyResult, context: Context) -> Chart:
    say, best = context.say, found.recommended
    reach = max(5 * found.allowed, 1.5 * best.stockout_days, 5)
    curve = [
        Point(o.stockout_days, o.average_stock) for o in found.frontier if o.stockout_days <= reach
    ]
    marks = [
        Point(outcome.stockout_days, outcome.average_stock, _name(outcome, found, context))
        for outcome in sorted(found.outcomes, key=lambda outcome: outcome is not best)
        if outcome.stockout_days <= 3 * reach
    ]
    title, axes = (
        say("policy.title", item=found.item.name),
        (say("policy.stockouts"), say("policy.stock")),
    )
    return curve_chart("policy.png", title, axes, lambda: curve, marks)


def adopt_message(rule: Rule, item: Item, allowed: float, context: Context) -> str:
    """It names the allowance, which the weekly review then holds the rule to."""
    say, words, terms = context.say, [f"{level:.10g}" for level in rule.levels], ""
    if allowed != USUAL_ALLOWANCE:
        terms = say("policy.adopt_allowed", allowed=f"{allowed:.10g}")
        if rule.kind == "weekday_levels":  # as “up to” could now be read as the allowance's
            days = map(say.weekday, order_days_of(item))
            words = [f"{day} {level}" for day, level in zip(days, words, strict=True)]
    return say(f"policy.adopt_{rule.kind}", item=item.name, levels=" ".join(words), terms=terms)


def _to_adopt(rule: Rule, command: Policy, item: Item, context: Context) -> str:
    return context.at_shop(command, adopt_message(rule, item, command.stockouts, context))


def adopt(command: Adopt, context: Context) -> Reply:
    question, say = command.policy, context.say
    request = policy_request(question, context)
    item = request.item
    if command.clear:
        service.unadopt(context.business, context.edit, request.shop, item)
        return Reply("recorded", say("policy.dropped", item=item.name))
    found = service.adopt(context.business, context.edit, request, command.unsure)
    if found.rather:
        outcomes = {"policy.yours": found.outcome, "policy.recommended": found.rather}
        options = (
            Option(Note(key), _to_adopt(outcome.rule, question, item, context))
            for key, outcome in outcomes.items()
        )
        raise Unclear(Note("policy.adopt_which"), tuple(options))
    words = _words(found.outcome.rule, found.supply, item, context)
    reply = Reply("recorded", say("policy.adopted", item=item.name, rule=words))
    reply.details.append(say("policy.reviewed_weekly"))
    reply.totals = {name: getattr(found.outcome, name) for name in _FIGURES}
    return reply


def _item(command: Policy, context: Context) -> Item:
    business = context.business
    items = [business.items[n] for n in command.items] or service.items_with_rules(business)
    if len(items) == 1:
        return items[0]
    options = (
        Option(item.name, Note("policy.ask", item=item.name)) for item in items[:MOST_OPTIONS]
    )
    raise Unclear(Note("policy.which_item"), tuple(options))


def _parameters(rule: Rule, supply: Supply) -> dict[str, Any]:
    if rule.kind == "weekday_levels":
        return {
            SHORT[day]: level for day, level in zip(supply.order_days, rule.levels, strict=True)
        }
    if rule.levels:
        return {f"x{n}": level for n, level in enumerate(rule.levels, 1)} | {"lot": supply.lot}
    return {"storage": supply.storage} if rule.kind == "fill_up" else {}


def _words(rule: Rule, supply: Supply, item: Item, context: Context) -> str:
    """The rule as a cook would pin it on the freezer."""
    say = context.say
    levels = [say.amount(level, item.unit) for level in rule.levels]
    days = [say.weekday(day) for day in supply.order_days]
    lines = [say("policy.count_daily") if len(days) == 7 else say("policy.count_on", days=days)]
    if rule.kind == "weekday_levels":
        by_level: dict[str, list[str]] = {}
        for day, level in zip(days, levels, strict=True):
            by_level.setdefault(level, []).append(day)
        lines += [
            say("policy.top_up", days=on if len(on) < 7 else [say("common.every_day")], level=level)
            for level, on in by_level.items()
        ]
        if item.pack:
            lines.append(say("policy.whole_packs", pack=say.amount(supply.pack, item.unit)))
    elif rule.kind == "fill_up":
        lines.append(say("policy.fill_up", storage=say.amount(supply.storage, item.unit)))
    else:
        lines += [
            say("policy.below", level=level, lot=say.amount(n * supply.lot, item.unit))
            for n, level in enumerate(levels, 1)
        ]
    if supply.min_order > supply.pack and rule.kind in ("weekday_levels", "fill_up"):
        lines.append(say("policy.at_least", least=say.amount(supply.min_order, item.unit)))
    if item.max_stock is not None and rule.kind != "fill_up":
        lines.append(say("policy.within", storage=say.amount(supply.storage, item.unit)))
    return "\n".join(lines)
