"""policy: a standing rule for when to reorder."""

import json
from typing import Any

from bot.charts.curve import Point, curve_chart
from bot.commands.context import Context
from bot.commands.quantities import in_own_unit, terms_of
from bot.language.commands import Adopt, Policy
from bot.language.reading import MOST_OPTIONS
from bot.language.tokens import Option, Unclear
from bot.reply import Action, Reply, Table
from engine.ordering.rules import YEAR, Rule, Supply
from engine.services.shop.policies import Study, study
from engine.services.shop.supplies import bought_items, order_days_of
from storage.notes import Note, Refusal
from storage.tables import Item, ReorderRule
from storage.weekdays import SHORT


def policy(command: Policy, context: Context) -> Reply:
    say, item = context.say, _item(command, context)
    found = _study(command, item, context)
    best, supply = found.recommended, found.supply
    reply = Reply(
        "policy",
        say("policy.headline", item=item.name, rule=_words(best.rule, supply, item, context)),
    )
    reply.notes, reply.doubts = say.notes(found.notes), say.notes(found.doubts)
    lines = []
    marks: list[Point] = []
    for number, outcome in enumerate(found.outcomes):
        figures = {
            name: getattr(outcome, name) for name in ("stock_days", "stockout_days", "spoiled")
        }
        reply.rows.append(
            {
                "rule": outcome.rule.kind,
                "parameters": _parameters(outcome.rule, supply),
                **figures,
                "recommended": outcome is best,
            }
        )
        name = say(
            "policy.yours" if command.rule and not number else f"policy.kind_{outcome.rule.kind}"
        )
        levels = "/".join(map(say.number, outcome.rule.levels[:3])) + "…" * (
            len(outcome.rule.levels) > 3
        )
        lines.append(
            [
                f"{'★ ' * (outcome is best)}{name} {levels}".strip(),
                say.number(outcome.stock_days / YEAR),
                "<0.01" if 0 < outcome.stockout_days < 0.005 else say.number(outcome.stockout_days),
            ]
        )
        marks.insert(
            0 if outcome is best else len(marks),
            Point(outcome.stockout_days, outcome.stock_days / YEAR, name),
        )
        if outcome is best:
            reply.totals = figures
    reply.table = Table([say("policy.rule"), say("policy.stock"), say("policy.stockouts")], lines)
    met = best.stockout_days <= command.stockouts
    reply.details.append(
        say(
            "policy.meets" if met else "policy.misses",
            stock=say.amount(best.stock_days / YEAR, item.unit),
            outs=best.stockout_days,
            allowed=command.stockouts,
        )
    )
    if command.rule and (own := found.outcomes[0]) is not best:
        stock = say.amount(own.stock_days / YEAR, item.unit)
        reply.details.append(say("policy.yours_holds", stock=stock, outs=own.stockout_days))
    if best.spoiled > 0.005:
        reply.details.append(say("policy.spoils", amount=say.amount(best.spoiled, item.unit)))
    if item.holding_cost:
        reply.details.append(say("policy.holding", cost=item.holding_cost * best.stock_days))
    reach = max(5 * command.stockouts, 1.5 * best.stockout_days, 5)
    curve = [
        Point(o.stockout_days, o.stock_days / YEAR)
        for o in found.frontier
        if o.stockout_days <= reach
    ]
    marks = [mark for mark in marks if mark.x <= 3 * reach]
    axes = say("policy.stockouts"), say("policy.stock")
    reply.charts.append(
        curve_chart("policy.png", say("policy.title", item=item.name), axes, lambda: curve, marks)
    )
    if not command.supposed and not command.changes:
        reply.actions.append(
            Action(say("policy.adopt"), _to_adopt(best.rule, command, item, context))
        )
    return reply


def _to_adopt(rule: Rule, command: Policy, item: Item, context: Context) -> str:
    levels = " ".join(f"{level:.10g}" for level in rule.levels)
    message = context.say(f"policy.adopt_{rule.kind}", item=item.name, levels=levels)
    return context.at_shop(command, message)


def adopt(command: Adopt, context: Context) -> Reply:
    question, say = command.policy, context.say
    item, shop = _item(question, context), context.shop(question)
    if command.clear:
        with context.write() as session:
            if stored := session.get(ReorderRule, (shop.id, item.id)):
                session.delete(stored)
        return Reply("recorded", say("policy.dropped", item=item.name))
    found = _study(question, item, context)
    rule = (found.outcomes[0] if question.rule else found.recommended).rule
    if command.unsure and rule != found.recommended.rule:
        rules = {"policy.yours": rule, "policy.recommended": found.recommended.rule}
        options = (Option(Note(k), _to_adopt(r, question, item, context)) for k, r in rules.items())
        raise Unclear(Note("policy.adopt_which"), tuple(options))
    with context.write() as session:
        session.merge(
            ReorderRule(
                shop_id=shop.id,
                item_id=item.id,
                kind=rule.kind,
                levels=json.dumps(rule.levels),
                lot=found.supply.lot,
                order_days=item.order_days,
            )
        )
    return Reply(
        "recorded",
        say("policy.adopted", item=item.name, rule=_words(rule, found.supply, item, context)),
    )


def _item(command: Policy, context: Context) -> Item:
    if len(command.items) == 1:
        return context.business.items[command.items[0]]
    items = [context.business.items[n] for n in command.items] or bought_items(context.business)[0]
    if len(items) == 1:
        return items[0]
    options = (
        Option(item.name, Note("policy.ask", item=item.name)) for item in items[:MOST_OPTIONS]
    )
    raise Unclear(Note("policy.which_item"), tuple(options))


def _study(command: Policy, item: Item, context: Context) -> Study:
    if command.weekdays and tuple(sorted(command.weekdays)) != order_days_of(item):
        raise Refusal("policy.levels_for", days=item.order_days or "Mon-Sun")
    levels = [in_own_unit(amount, item) for amount in command.levels]
    if command.weekdays:
        levels = [level for _, level in sorted(zip(command.weekdays, levels, strict=True))]
    elif command.rule == "two_point":
        levels.sort(reverse=True)
    given = Rule(command.rule, tuple(levels)) if command.rule else None
    return study(
        context.business,
        context.shop(command),
        item,
        command.stockouts,
        given,
        terms_of(command.supposed, [item]),
        command.changes,
        command.model,
    )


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
        lines += [say("policy.whole_packs", pack=say.amount(supply.pack, item.unit))] * bool(
            item.pack
        )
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
