"""An item's reorder rules, searched on one set of draws and judged on another."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.ordering.rules import YEAR, Outcome, Rule, Supply, simulate, years_from
from engine.ordering.search import YEARS, rank, search
from engine.services.shop.business import Business
from engine.services.shop.supplies import Term, Usage, days_late, lead_of, on_terms, order_days_of
from engine.services.shop.suppositions import Supposition
from storage.notes import Note, Refusal
from storage.tables import Item, Shop
from storage.units import is_measured

_DAYS, _DRAWS = 28, 40_000
_FEWEST_DAYS, _FEWEST_DELIVERIES = 28, 3  # in the ledger, to show what the shop does now


@dataclass(frozen=True)
class Study:
    supply: Supply
    outcomes: list[Outcome]  # the rule that was given, if any, comes first
    recommended: Outcome
    frontier: list[Outcome]
    notes: list[Note]
    doubts: list[Note]


def study(
    business: Business,
    shop: Shop,
    item: Item,
    allowed: float,
    given: Rule | None,
    terms: Sequence[Term],
    changes: Sequence[Supposition],
    model: str | None,
) -> Study:
    item = on_terms(item, terms)
    usage = Usage(
        business, shop, [item], business.today + dt.timedelta(days=_DAYS - 1), changes, model
    )
    known = usage.has_figure(item) if usage.uses.get(item.id) else np.zeros(_DAYS, dtype=bool)
    start = int(np.argmax(known))
    length = int(np.argmin([*known[start:], False])) // 7 * 7
    if not length:
        raise Refusal("policy.no_demand", item=item.name)
    draws = max(_DRAWS // len(usage.uses[item.id]) // 2 * 2, 2000)
    weekday = (business.today.weekday() + start) % 7
    tuning, fresh = (
        years_from(usage.paths(item, draws, seed)[start : start + length], weekday, YEARS, seed)
        for seed in (1, 2)
    )
    if not tuning.any():
        raise Refusal("policy.no_demand", item=item.name)
    supply = _supply(item, float(tuning.mean()), days_late(item, terms))
    if given:
        given = _checked(given, item, supply)
    found = search(supply, tuning, allowed)
    rules = dict.fromkeys([*([given] if given else []), *found.best])
    outcomes = [simulate([rule], supply, fresh)[0] for rule in rules]
    recommended = min(outcomes, key=lambda outcome: rank(outcome, allowed))
    stock = usage.ledger.stock(item)
    if len(stock.closings) >= _FEWEST_DAYS and stock.deliveries >= _FEWEST_DELIVERIES:
        days = np.array(stock.closings[-YEAR:])
        outcomes.append(
            Outcome(
                Rule("current"),
                YEAR * days.clip(0).mean(),
                YEAR * (days <= 0).mean(),
                YEAR * (stock.all_spoiled + stock.spoiled) / len(stock.closings),
            )
        )
    assumed = {"lead": item.lead_days, "days": item.order_days, "pack": item.pack}
    notes = [
        Note(f"policy.assumed_{name}", item=item.name)
        for name, value in assumed.items()
        if value is None
    ]
    notes.append(Note("policy.method", years=YEARS, weeks=length // 7))
    return Study(
        supply,
        outcomes,
        recommended,
        found.frontier,
        notes + usage.expected.notes,
        usage.expected.cannot_tell,
    )


def _supply(item: Item, daily: float, late: int) -> Supply:
    days = order_days_of(item)
    pack = item.pack or (0.1 if is_measured(item.unit) and daily < 20 else 1.0)
    packs = max(
        round(daily * 7 / len(days) / pack + 0.45), np.ceil((item.min_order or 0) / pack), 1
    )
    storage = np.inf if item.max_stock is None else item.max_stock
    if storage < max(pack, item.min_order or 0):
        raise Refusal("policy.no_room", item=item.name)
    return Supply(
        days,
        lead_of(item) + late,
        pack,
        float(packs * pack),
        item.min_order or 0.0,
        storage,
        item.shelf_life,
    )


def _checked(rule: Rule, item: Item, supply: Supply) -> Rule:
    if rule.kind == "fill_up" and item.max_stock is None:
        raise Refusal("policy.no_storage", item=item.name)
    if rule.kind == "weekday_levels" and len(rule.levels) == 1:
        return replace(rule, levels=rule.levels * len(supply.order_days))
    if rule.kind == "weekday_levels" and len(rule.levels) != len(supply.order_days):
        raise Refusal("policy.levels_for", days=item.order_days or "Mon-Sun")
    return rule
