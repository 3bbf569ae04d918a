"""The Monday post's review of adopted reorder rules."""

from collections.abc import Sequence

from bot.commands.context import Context
from bot.commands.policy import adopt_message
from bot.reply import Action, Reply
from engine.ordering.rules import Outcome
from engine.services.rule_review import NewLevels, review_rules
from storage.tables import Shop

_MOST_OFFERS = 10


def add_rule_review(reply: Reply, shops: Sequence[Shop], context: Context) -> None:
    say, review = context.say, review_rules(context.business, shops)
    shown, others = review.offers[:_MOST_OFFERS], review.offers[_MOST_OFFERS:]
    for offer in shown:
        name, where = offer.item.name, context.where([offer.shop])
        reply.details.append(_offer_words(offer, context))
        message = adopt_message(offer.new.rule, offer.item, offer.allowed, context)
        if where:
            message = say("common.at_shop", shop=offer.shop.name, text=message)
        reply.actions.append(Action(say("policy.adopt_new", item=name, where=where), message))
    lines = [
        say(
            "policy.beyond_help",
            item=one.item.name,
            where=context.where([one.shop]),
            outs=one.old.stockout_days,
        )
        for one in review.beyond_help[:_MOST_OFFERS]
        if one.old
    ]
    groups = {
        "policy.more_offers": [offer.item for offer in others],
        "policy.not_reviewed": review.not_reviewed,
    }
    for key, items in groups.items():
        if names := list(dict.fromkeys(item.name for item in items)):
            lines.append(say(key, items=names, item=names[0]))
    if review.unchanged:
        lines.append(say("policy.still_fit", count=len(review.unchanged)))
    if lines:
        reply.details.append("\n".join(lines))


def _offer_words(offer: NewLevels, context: Context) -> str:
    say, old, new, unit = context.say, offer.old, offer.new, offer.item.unit
    lines = [
        say("policy.new_levels", item=offer.item.name, where=context.where([offer.shop])),
        say("policy.level_moves", moves=_moves(offer, context)),
    ]
    if old is None:
        stock = say.amount(new.average_stock, unit)
        return "\n".join([*lines, say("policy.why_terms", outs=new.stockout_days, stock=stock)])
    if offer.use_before:
        now, before = (say.amount(use, unit) for use in (offer.daily_use, offer.use_before))
        lines.append(say("policy.why_use", now=now, before=before))
    else:
        lines.append(say("policy.why_spread"))
    figures = {
        "old_outs": _outs(old, context),
        "new_outs": _outs(new, context),
        "old_stock": say.amount(old.average_stock, unit),
        "new_stock": say.amount(new.average_stock, unit),
    }
    return "\n".join([*lines, say("policy.new_against_old", **figures)])


def _outs(outcome: Outcome, context: Context) -> str:
    return context.say.number(round(outcome.stockout_days, 1))


def _moves(offer: NewLevels, context: Context) -> list[str]:
    """Each level, from what to what."""
    say, rule, unit = context.say, offer.new.rule, offer.item.unit
    levels = [say.amount(level, unit) for level in rule.levels]
    if offer.old and offer.old.rule.kind == rule.kind:
        levels = [
            new if (old := say.amount(level, unit)) == new else f"{old} → {new}"
            for level, new in zip(offer.old.rule.levels, levels, strict=True)
        ]
    if rule.kind == "weekday_levels":
        days = map(say.weekday, offer.supply.order_days)
        return [f"{day} {level}" for day, level in zip(days, levels, strict=True)]
    return [
        say("policy.point_moves", level=level, lot=say.amount(n * offer.supply.lot, unit))
        for n, level in enumerate(levels, 1)
    ]
