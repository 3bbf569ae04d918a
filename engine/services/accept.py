"""accept: a plan's quantities become what is made, and an order's are opened in the ledger."""

import datetime as dt
import json
from collections.abc import Mapping
from dataclasses import dataclass, replace

from sqlmodel import Session

from engine.services.shop.business import Business
from engine.services.shop.day_records import day_row
from engine.services.shop.edits import Edit, editing
from engine.services.shop.rights import Right, Role, require
from storage.conversations import recall, remember
from storage.day_figures import given_figures, set_given_figures
from storage.ledger import ledger_state
from storage.notes import Refusal
from storage.proposals import acceptance, find_proposal, is_replaced, lines_of
from storage.tables import Change, Item, OpenOrder, Proposal, Shop

_THOUSANDS = {"g": "kg", "ml": "L"}


@dataclass(frozen=True)
class AcceptedLine:
    shop: Shop
    item: Item
    day: dt.date  # on which it is sold, or arrives
    amount: float
    proposed: float

    @property
    def is_changed(self) -> bool:
        return self.amount != self.proposed

    @property
    def packs(self) -> float | None:
        pack = self.item.pack
        return round(self.amount / pack, 6) if pack and pack != 1 else None

    @property
    def step_unit(self) -> str | None:
        """The unit that goods with no pack are shown in."""
        unit = self.item.unit
        return _THOUSANDS.get(unit or "", unit) if self.proposed >= 1000 else unit

    @property
    def step(self) -> float:
        """What 1 stands for in an order's form: a pack, or failing that the unit shown."""
        if self.item.pack and self.item.pack != 1:
            return self.item.pack
        return 1 if self.step_unit == self.item.unit else 1000

    @property
    def steps(self) -> float:
        return round(self.amount / self.step, 4)


@dataclass(frozen=True)
class Acceptance:
    kind: str  # plan or order
    lines: list[AcceptedLine]
    already_by: str | None = None  # who had accepted it, if nothing changed

    @property
    def days(self) -> list[dt.date]:
        wanted = [line for line in self.lines if line.amount] or self.lines
        return sorted({line.day for line in wanted})

    @property
    def count(self) -> int:
        return len({line.item.id for line in self.lines if line.amount})


def proposal_to_change(business: Business, key: str, role: Role) -> Acceptance:
    """What would be accepted, for a form. Nothing is stored."""
    with business.db.read() as session:
        return _current(business, session, find_proposal(session, key), role, again=True)


def accept(business: Business, edit: Edit, key: str, typed: Mapping[int, float]) -> Acceptance:
    """`typed` has a form's figures, by their place in the proposal. An order's are in steps."""
    with editing(business, edit) as session:
        proposal = find_proposal(session, key)
        if _has_accepted(session, edit.author.request):
            return Acceptance(proposal.kind, _lines(business, session, proposal))
        found = _current(business, session, proposal, edit.role, again=bool(typed))
        if found.already_by:
            return found
        lines = [_as_typed(line, typed.get(n), found.kind) for n, line in enumerate(found.lines)]
        for line in lines:
            if proposal.kind == "plan":
                _note_plan(session, line)
            elif line.amount:
                ids = {"shop_id": line.shop.id, "item_id": line.item.id}
                session.add(OpenOrder(**ids, amount=line.amount, arrives=line.day))
        proposal.accepted_in = session.info["change"]
        amounts = json.dumps([line.amount for line in lines])
        remember(session, f"accepted:{key}", amounts, business.today)
        if edit.author.request:
            remember(session, f"accepted by:{edit.author.request}", key, business.today)
    return Acceptance(proposal.kind, lines)


def is_an_acceptance(business: Business, change: Change) -> bool:
    """If so, its request can be answered again in full, sheets and all, storing nothing twice."""
    with business.db.read() as session:
        return not change.undone_by and _has_accepted(session, change.request)


def _has_accepted(session: Session, request: str | None) -> bool:
    return request is not None and recall(session, f"accepted by:{request}") is not None


def _as_typed(line: AcceptedLine, typed: float | None, kind: str) -> AcceptedLine:
    if typed is None or (kind == "order" and typed == line.steps):
        return line
    return replace(line, amount=round(typed * line.step, 6) if kind == "order" else typed)


def _lines(business: Business, session: Session, proposal: Proposal) -> list[AcceptedLine]:
    """With the amounts that it was accepted with, if it was."""
    shops, proposed = {shop.id: shop for shop in business.shops}, lines_of(proposal)
    if any(line.item not in business.items or line.shop not in shops for line in proposed):
        raise Refusal("accept.unknown")
    kept = recall(session, f"accepted:{proposal.id}") if acceptance(session, proposal) else None
    amounts = json.loads(kept.state) if kept else [line.amount for line in proposed]
    return [
        AcceptedLine(shops[line.shop], business.items[line.item], line.day, amount, line.amount)
        for line, amount in zip(proposed, amounts, strict=True)
    ]


def _current(
    business: Business, session: Session, proposal: Proposal, role: Role, again: bool
) -> Acceptance:
    """`again` lets a plan that is accepted be accepted with other figures."""
    if proposal.kind == "order":
        require(role, Right.ORDERING)
    lines, earlier = _lines(business, session, proposal), acceptance(session, proposal)
    if earlier and (proposal.kind == "order" or not again):
        return Acceptance(proposal.kind, lines, earlier.who)
    if proposal.last_day < business.today:
        raise Refusal("accept.passed")
    if is_replaced(session, proposal):
        raise Refusal("accept.replaced")
    if proposal.kind == "order" and proposal.basis != ledger_state(session, lines[0].shop.id):
        raise Refusal("accept.stock_changed")
    return Acceptance(proposal.kind, lines)


def _note_plan(session: Session, line: AcceptedLine) -> None:
    """It replaces a figure for what was made, which the plan has taken in."""
    row = day_row(session, line.shop.id, line.item, line.day)
    given = given_figures(row)
    if given.get("made") != line.amount:
        given.pop("made", None)
    row.planned, row.noted = line.amount, True
    set_given_figures(row, given)
    session.add(row)
