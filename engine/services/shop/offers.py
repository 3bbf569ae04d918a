"""Keeps a plan or an order that is shown, so that exactly what was seen can be accepted."""

import datetime as dt
from collections.abc import Sequence

from engine.services.shop.business import Business
from storage.ledger import ledger_state
from storage.proposals import ProposedAmount, propose


def offer_plan(business: Business, amounts: Sequence[ProposedAmount], last_day: dt.date) -> str:
    with business.db.write() as session:
        return propose(session, "plan", amounts, "", last_day)


def offer_order(business: Business, amounts: Sequence[ProposedAmount], last_day: dt.date) -> str:
    """It lapses when the shop's ledger changes."""
    with business.db.write() as session:
        return propose(session, "order", amounts, ledger_state(session, amounts[0].shop), last_day)
