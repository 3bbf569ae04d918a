"""accept, and the form that changes a plan's or an order's quantities."""

from bot.commands.context import Context
from bot.language.commands import Accept
from bot.reply import Action, Field, Form, Reply
from engine.services import accept as service
from engine.services.accept import Acceptance
from storage.notes import Refusal

MOST_FIELDS = 90


def offer(reply: Reply, key: str | None, lines: int, context: Context) -> None:
    """Adds the buttons of a plan or an order that can be accepted."""
    if key is None:
        return
    say, reply.proposal = context.say, key
    actions = [Action(say("accept.accept"), say("accept.accept_message", key=key), main=True)]
    if lines <= MOST_FIELDS:
        message = say("accept.change_message", key=key)
        actions.append(Action(say("accept.change"), message, opens_form=True))
    if reply.kind == "plan":
        actions.append(Action(say("forms.what_if"), say("forms.what_if_message"), opens_form=True))
    reply.actions[:0] = actions


def accept(command: Accept, context: Context) -> Reply:
    say, origin = context.say, context.origin
    if command.key is None:
        raise Refusal("accept.unknown")
    if command.change:
        found = service.proposal_to_change(context.business, command.key, origin.manager)
    else:
        changed = {
            int(key): context.number(key, 0) for key, typed in origin.values.items() if typed
        }
        found = service.accept(context.business, context.edit, command.key, changed, origin.manager)
    if found.already_by:
        return Reply("recorded", say("accept.already", who=origin.name_of(found.already_by)))
    if command.change:
        return Reply(
            "clarify", say("accept.how_to_change"), form=_form(command.key, found, context)
        )
    reply = Reply("recorded", say(f"accept.{found.kind}_done", days=found.days, count=found.count))
    if found.kind == "plan":
        closing = Action(say("forms.closing"), say("forms.closing_message"), opens_form=True)
        reply.actions.append(closing)
    return reply


def _form(key: str, proposal: Acceptance, context: Context) -> Form:
    say, amounts, fields = context.say, proposal.amounts, []
    shops = {shop.id: shop.name for shop in context.business.shops}
    for number, line in enumerate(amounts):
        item = context.business.items[line.item]
        label = [f"{item.name} ({item.unit})" if item.unit else item.name]
        if any(other.day != line.day for other in amounts):
            label.append(say.short_day(line.day))
        if any(other.shop != line.shop for other in amounts):
            label.append(shops[line.shop])
        fields.append(Field(str(number), " ".join(label), "number", f"{line.amount:.10g}"))
    return Form(say("accept.change_title"), fields, say("accept.accept_message", key=key))
