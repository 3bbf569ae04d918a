"""accept, and the form that changes a plan's or an order's quantities."""

from bot.commands.accepted import accepted_reply, line_name
from bot.commands.context import Context
from bot.language.commands import Accept
from bot.reply import Action, Field, Form, Reply
from engine.services import accept as service
from engine.services.accept import Acceptance, AcceptedLine
from storage.notes import Refusal
from storage.units import is_measured


def offer(reply: Reply, key: str | None, context: Context) -> None:
    """Adds the buttons of a plan or an order that can be accepted."""
    if key is None:
        return
    say, reply.proposal = context.say, key
    actions = [
        Action(say("accept.accept"), say("accept.accept_message", key=key), main=True),
        Action(say("accept.change"), say("accept.change_message", key=key), opens_form=True),
    ]
    if reply.kind == "plan":
        actions.append(Action(say("forms.what_if"), say("forms.what_if_message"), opens_form=True))
    reply.actions[:0] = actions


def accept(command: Accept, context: Context) -> Reply:
    say, origin = context.say, context.origin
    if command.key is None:
        raise Refusal("accept.unknown")
    if command.change:
        found = service.proposal_to_change(context.business, command.key, origin.role)
    else:
        typed = {int(key): context.number(key, 0) for key, value in origin.values.items() if value}
        found = service.accept(context.business, context.edit, command.key, typed)
    if found.already_by:
        return Reply("recorded", say("accept.already", who=origin.name_of(found.already_by)))
    if command.change:
        return Reply(
            "clarify", say("accept.how_to_change"), form=_form(command.key, found, context)
        )
    return accepted_reply(found, context)


def _form(key: str, proposal: Acceptance, context: Context) -> Form:
    say, field = context.say, _order_field if proposal.kind == "order" else _plan_field
    return Form(
        say("accept.change_title"),
        [field(str(n), line, proposal, context) for n, line in enumerate(proposal.lines)],
        say("accept.accept_message", key=key),
        say(f"accept.{proposal.kind}_hint", days=proposal.days),
        button=say("accept.accept"),
    )


def _plan_field(key: str, line: AcceptedLine, proposal: Acceptance, context: Context) -> Field:
    item = line.item
    name = f"{item.name} ({item.unit})" if item.unit else item.name
    kind = "number" if is_measured(item.unit) or line.amount % 1 else "whole"
    return Field(key, line_name(line, proposal, context, name), kind, f"{line.amount:.10g}")


def _order_field(key: str, line: AcceptedLine, _proposal: Acceptance, context: Context) -> Field:
    say, item, steps = context.say, line.item, line.steps
    if line.packs is not None:
        word, size = say.pack_word(item.unit, line.step), say.amount(line.step, item.unit)
        label = say("accept.in_packs", item=item.name, word=word, size=size)
    else:
        label = f"{item.name} ({line.step_unit})" if line.step_unit else item.name
    is_whole = not steps % 1 and (line.packs is not None or not is_measured(item.unit))
    hint = say(
        "accept.proposed", amount=say.in_packs(line.amount, item.unit, item.pack), day=line.day
    )
    return Field(key, label, "whole" if is_whole else "number", f"{steps:.10g}", hint=hint)
