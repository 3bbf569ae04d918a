"""Keeps a plan or an order that is shown, so that exactly what was seen can be accepted."""

import datetime as dt
from collections.abc import Sequence

from engine.services.shop.business import Business
from storage.ledger import ledger_state
from storage.proposals import ProposedAmount, propose
from storage.tables import FIRST_STAND_IN


def offer_plan(
    business: Business, amounts: Sequence[ProposedAmount], last_day: dt.date
) -> str | None:
    if not (amounts := _of_named_items(amounts)):
        return None
    with business.db.write() as session:
        return propose(session, "plan", amounts, "", last_day)


def offer_order(
    business: Business, amounts: Sequence[ProposedAmount], last_day: dt.date
) -> str | None:
    """It lapses when the shop's ledger changes."""
    if not (amounts := _of_named_items(amounts)):
        return None
    with business.db.write() as session:
        return propose(session, "order", amounts, ledger_state(session, amounts[0].shop), last_day)


def _of_named_items(amounts: Sequence[ProposedAmount]) -> list[ProposedAmount]:
    """A dish that has no name yet cannot be recorded."""
    return [amount for amount in amounts if amount.item < FIRST_STAND_IN]
