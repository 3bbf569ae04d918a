"""Accepting a plan, which records what is made, or an order, which opens it in the ledger."""

import datetime as dt
from collections.abc import Sequence

from sqlmodel import Session

from bot.commands.context import Context
from bot.language.commands import Accept
from bot.reply import Action, Field, Form, Reply
from storage.ledger import ledger_state
from storage.notes import Refusal
from storage.proposals import (
    ProposedAmount,
    acceptance,
    find_proposal,
    is_replaced,
    lines_of,
    propose,
)
from storage.recording import record_day
from storage.tables import OpenOrder, Proposal

MOST_FIELDS = 90


def offer(
    reply: Reply, lines: Sequence[ProposedAmount], last_day: dt.date, context: Context
) -> None:
    """Adds the buttons of a plan or an order, where there is a conversation to press them in."""
    if (
        context.brief
        or context.supposing
        or not context.origin.conversation
        or not any(line.amount for line in lines)
    ):
        return
    say = context.say
    with context.business.db.write() as session:
        basis = ledger_state(session, lines[0].shop) if reply.kind == "order" else ""
        reply.proposal = key = propose(session, reply.kind, lines, basis, last_day)
    actions = [Action(say("accept.accept"), say("accept.accept_message", key=key), main=True)]
    if len(lines) <= MOST_FIELDS:
        actions.append(
            Action(say("accept.change"), say("accept.change_message", key=key), opens_form=True)
        )
    if reply.kind == "plan":
        actions.append(Action(say("forms.what_if"), say("forms.what_if_message"), opens_form=True))
    reply.actions[:0] = actions


def accept(command: Accept, context: Context) -> Reply:
    say, values = context.say, context.origin.values
    if command.key is None:
        raise Refusal("accept.unknown")
    with context.write() as session:
        proposal = find_proposal(session, command.key)
        if proposal.kind == "order" and not context.origin.manager:
            raise Refusal("slack.managers_only")
        earlier = acceptance(session, proposal)
        if earlier and (proposal.kind == "order" or not (command.change or values)):
            return Reply("recorded", say("accept.already", who=context.origin.name_of(earlier.who)))
        _check_current(session, proposal, context)
        lines = lines_of(proposal)
        if command.change:
            return _form(proposal, lines, context)
        lines = [
            line._replace(amount=context.number(str(n), line.amount))
            for n, line in enumerate(lines)
        ]
        for shop, item, day, amount in lines:
            if proposal.kind == "plan":
                record_day(session, shop, context.business.items[item], day, {"made": amount})
            elif amount:
                session.add(OpenOrder(shop_id=shop, item_id=item, amount=amount, arrives=day))
        proposal.accepted_in = session.info["change"]
    days = sorted({line.day for line in lines if line.amount}) or [proposal.last_day]
    count = len({line.item for line in lines if line.amount})
    reply = Reply("recorded", say(f"accept.{proposal.kind}_done", days=days, count=count))
    if proposal.kind == "plan":
        reply.actions.append(
            Action(say("forms.closing"), say("forms.closing_message"), opens_form=True)
        )
    return reply


def _check_current(session: Session, proposal: Proposal, context: Context) -> None:
    if proposal.last_day < context.business.today:
        raise Refusal("accept.passed")
    if is_replaced(session, proposal):
        raise Refusal("accept.replaced")
    if proposal.kind == "order" and proposal.basis != ledger_state(
        session, lines_of(proposal)[0].shop
    ):
        raise Refusal("accept.stock_changed")


def _form(proposal: Proposal, lines: Sequence[ProposedAmount], context: Context) -> Reply:
    say, several_days = context.say, len({line.day for line in lines}) > 1
    fields, several_shops = [], len({line.shop for line in lines}) > 1
    shops = {shop.id: shop.name for shop in context.business.shops}
    for number, (shop, item_id, day, amount) in enumerate(lines):
        item = context.business.items[item_id]
        unit = f"({item.unit})" if item.unit else ""
        label = (
            f"{item.name} {unit} {say.short_day(day) * several_days} {shops[shop] * several_shops}"
        )
        fields.append(Field(str(number), label.strip(), "number", f"{amount:.10g}"))
    form = Form(say("accept.change_title"), fields, say("accept.accept_message", key=proposal.id))
    return Reply("clarify", say("accept.how_to_change"), form=form)
