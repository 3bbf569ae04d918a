"""accept: a plan's quantities become what is made, and an order's are opened in the ledger."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass

from sqlmodel import Session

from engine.services.shop.business import Business
from engine.services.shop.day_records import day_row
from engine.services.shop.edits import Edit, editing
from storage.day_figures import given_figures, set_given_figures
from storage.ledger import ledger_state
from storage.notes import Refusal
from storage.proposals import ProposedAmount, acceptance, find_proposal, is_replaced, lines_of
from storage.tables import OpenOrder, Proposal


@dataclass(frozen=True)
class Acceptance:
    kind: str  # plan or order
    amounts: list[ProposedAmount]
    already_by: str | None = None  # who had accepted it, if nothing changed

    @property
    def days(self) -> list[dt.date]:
        wanted = [line for line in self.amounts if line.amount] or self.amounts
        return sorted({line.day for line in wanted})

    @property
    def count(self) -> int:
        return len({line.item for line in self.amounts if line.amount})


def proposal_to_change(business: Business, key: str, may_order: bool) -> Acceptance:
    """What would be accepted, for a form. Nothing is stored."""
    with business.db.read() as session:
        return _current(business, session, find_proposal(session, key), may_order, again=True)


def accept(
    business: Business, edit: Edit, key: str, changed: Mapping[int, float], may_order: bool
) -> Acceptance:
    """`changed` has other amounts, by their place in the proposal."""
    with editing(business, edit) as session:
        proposal = find_proposal(session, key)
        found = _current(business, session, proposal, may_order, again=bool(changed))
        if found.already_by:
            return found
        amounts = [
            line._replace(amount=changed.get(number, line.amount))
            for number, line in enumerate(found.amounts)
        ]
        for shop, item, day, amount in amounts:
            if proposal.kind == "plan":
                _note_plan(business, session, ProposedAmount(shop, item, day, amount))
            elif amount:
                session.add(OpenOrder(shop_id=shop, item_id=item, amount=amount, arrives=day))
        proposal.accepted_in = session.info["change"]
    return Acceptance(proposal.kind, amounts)


def _current(
    business: Business, session: Session, proposal: Proposal, may_order: bool, again: bool
) -> Acceptance:
    """`again` lets a plan that is accepted be accepted with other figures."""
    if proposal.kind == "order" and not may_order:
        raise Refusal("slack.managers_only")
    amounts, earlier = lines_of(proposal), acceptance(session, proposal)
    if earlier and (proposal.kind == "order" or not again):
        return Acceptance(proposal.kind, amounts, earlier.who)
    if proposal.last_day < business.today:
        raise Refusal("accept.passed")
    if is_replaced(session, proposal):
        raise Refusal("accept.replaced")
    if proposal.kind == "order" and proposal.basis != ledger_state(session, amounts[0].shop):
        raise Refusal("accept.stock_changed")
    return Acceptance(proposal.kind, amounts)


def _note_plan(business: Business, session: Session, line: ProposedAmount) -> None:
    """It replaces a figure for what was made, which the plan has taken in."""
    row = day_row(session, line.shop, business.items[line.item], line.day)
    given = given_figures(row)
    if given.get("made") != line.amount:
        given.pop("made", None)
    row.planned, row.noted = line.amount, True
    set_given_figures(row, given)
    session.add(row)
