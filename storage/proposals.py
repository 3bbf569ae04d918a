"""Plans and orders that have been shown, so that a button can accept exactly what was seen."""

import datetime as dt
import hashlib
import json
from collections.abc import Sequence
from typing import NamedTuple

from sqlmodel import Session, col, delete, func, select

from storage.notes import Refusal
from storage.tables import Change, Proposal

_KEPT_DAYS = 430  # behind the new one, which may itself be a year ahead


class ProposedAmount(NamedTuple):
    shop: int
    item: int
    day: dt.date  # on which it is sold, or arrives
    amount: float


def propose(
    session: Session, kind: str, lines: Sequence[ProposedAmount], basis: str, last_day: dt.date
) -> str:
    """Its id, which is the same for the same proposal. `basis` is what it must not outlive."""
    text = json.dumps(lines, default=str)
    key = hashlib.sha256(f"{kind} {basis} {text}".encode()).hexdigest()[:8]
    session.exec(
        delete(Proposal).where(col(Proposal.last_day) < last_day - dt.timedelta(days=_KEPT_DAYS))
    )
    proposal = session.get(Proposal, key) or Proposal(
        id=key, kind=kind, lines=text, basis=basis, last_day=last_day
    )
    proposal.shown = (session.exec(select(func.max(Proposal.shown))).one() or 0) + 1
    session.add(proposal)
    return key


def lines_of(proposal: Proposal) -> list[ProposedAmount]:
    return [
        ProposedAmount(shop, item, dt.date.fromisoformat(day), amount)
        for shop, item, day, amount in json.loads(proposal.lines)
    ]


def find_proposal(session: Session, key: str) -> Proposal:
    if proposal := session.get(Proposal, key):
        return proposal
    raise Refusal("accept.unknown")


def acceptance(session: Session, proposal: Proposal) -> Change | None:
    change = session.get(Change, proposal.accepted_in) if proposal.accepted_in else None
    return change if change and not change.undone_by else None


def is_replaced(session: Session, proposal: Proposal) -> bool:
    """Whether a later one has been shown, for any of the same items and days."""
    later = select(Proposal).where(
        Proposal.kind == proposal.kind,
        Proposal.shown > proposal.shown,
    )
    own = {line[:3]: line.amount for line in lines_of(proposal)}
    return any(
        own.get(line[:3], line.amount) != line.amount
        for other in session.exec(later)
        for line in lines_of(other)
    )
