"""plan: how much to make."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial

from engine.days import DAY
from engine.services.shop.business import Business
from engine.services.shop.coming_days import Scenario
from engine.services.shop.demand_forecast import expect
from engine.services.shop.expected import Expected
from engine.services.shop.hours import next_day_to_plan
from engine.services.shop.kitchen import with_a_kitchen
from engine.services.shop.limits import Gauge, gauge_of, ingredient_at_issue
from engine.services.shop.made_to_order import leave_off_the_list
from engine.services.shop.offers import offer_plan
from engine.services.shop.pantry import Pantry, Shortage
from engine.services.shop.plan_advice import (
    Hindrance,
    LimitLevel,
    NoFit,
    WasteCurve,
    hindrance,
    limit_levels,
    why_nothing_fits,
)
from engine.services.shop.plan_lines import PlanLine, ingredient_totals, plan_lines
from engine.services.shop.plan_notes import plan_notes, unplanned
from engine.services.shop.planner import Planner, Stage
from engine.services.shop.prep_list import part_starts, timing_notes, to_prepare
from engine.services.shop.suppositions import Supposition, suppose
from engine.services.shop.totals import nothing_to_forecast
from engine.services.shop.wishes import Bound, Cap, Wishes, wishes_of
from storage.notes import Note, Refusal
from storage.plan_inputs import WASTE_KINDS
from storage.proposals import ProposedAmount
from storage.tables import Item, Shop

LONGEST = 42


@dataclass(frozen=True, kw_only=True)
class PlanRequest:
    shops: Sequence[Shop]  # several are supplied by one kitchen
    dates: Sequence[dt.date] = ()
    items: Sequence[int] = ()
    caps: Sequence[Cap] = ()
    bounds: Sequence[Bound] = ()
    least_waste: bool = False
    waste_of: int | None = None
    min_profit: float | None = None
    in_total: bool = False
    curve: bool = False
    suppositions: Sequence[Supposition] = ()
    model: str | None = None
    brief: bool = False  # only the figures are wanted
    may_accept: bool = False


@dataclass(frozen=True)
class Start:
    """Products with prep days that are started on one day, and what they use."""

    day: dt.date
    lines: list[PlanLine]
    use: dict[int, float]
    is_closed: bool


@dataclass(frozen=True, kw_only=True)
class PlanResult:
    shops: Sequence[Shop]
    dates: Sequence[dt.date]
    notes: list[Note]
    doubts: list[Note]
    no_fit: NoFit | None = None
    lines: list[PlanLine] = field(default_factory=list)  # none if every day is closed
    priced: bool = True
    use: dict[int, float] = field(default_factory=dict)  # by ingredient
    waste: dict[int, float] = field(default_factory=dict)
    to_prepare: dict[int, float] = field(default_factory=dict)  # `use`, less the parts in stock
    part_starts: dict[int, dt.date] = field(default_factory=dict)
    from_stock: list[Item] = field(default_factory=list)  # those parts
    asked_about: Sequence[Item] = ()  # ingredients, whose use is then the answer
    gap: float = 0.0
    timed_out: bool = False
    use_limits: dict[int, float] = field(default_factory=dict)  # on the first day
    levels: list[LimitLevel] = field(default_factory=list)
    is_one_stage: bool = True
    least: LimitLevel | None = None  # what was kept lowest
    hindrance: Hindrance | None = None
    held_by_stock: list[Item] = field(default_factory=list)
    shortages: list[Shortage] = field(default_factory=list)
    starts: list[Start] = field(default_factory=list)
    curve: WasteCurve | None = None
    proposal: str | None = None

    def total(self, name: str) -> float:
        return sum(getattr(line, name) for line in self.lines)


def plan(business: Business, request: PlanRequest) -> PlanResult:
    asked_about = _ingredients_named(business, request.items)
    dates = request.dates or [min(next_day_to_plan(business, shop) for shop in request.shops)]
    if len(dates) > LONGEST:
        raise Refusal("language.too_many_days", most=LONGEST)
    request = replace(request, dates=dates, items=() if asked_about else request.items)
    wishes, sheets = _wishes(business, request), _sheets(business, request)
    result = PlanResult(
        shops=request.shops,
        dates=dates,
        notes=[note for sheet in sheets[:3] for note in sheet.notes],
        doubts=[note for sheet in sheets for note in sheet.cannot_tell],
    )
    if not any(sheet.known.any() for sheet in sheets):
        return result
    planner = Planner(business, sheets, wishes, request.suppositions, request.model)
    priced = any(money.priced for money in planner.money)
    if not priced and (
        wishes.min_profit or any(g.kind in ("retail", "budget") for g in wishes.limits)
    ):
        raise Refusal("plan.needs_prices", item=next(s for s in sheets if s.items).items[0].name)
    pantry, may_hold_back = _pantry(business, request, sheets)
    named = {cap.item for cap in request.caps if cap.subject == "use"}
    stages = []
    for stage in planner.stages(
        partial(pantry.limits, named=named) if pantry and may_hold_back else None
    ):
        if stage.plan is None:
            return replace(result, no_fit=why_nothing_fits(stage))
        stages.append(stage)
        if pantry:
            pantry.take(stage)

    lines = list(plan_lines(business, stages, len(request.shops) > 1))
    amounts = [
        ProposedAmount(shop, line.item.id, line.day, amount)
        for line in lines
        for shop, amount in line.by_shop.items()
    ]
    shortages = pantry.shortages(_by_shop(amounts)) if pantry and not request.brief else []
    notes = [*planner.money[0].notes, *plan_notes(stages, wishes, bool(shortages))]
    if not request.items:
        notes += unplanned(business, sheets)
    result = replace(
        _with_limits(business, result, stages, wishes, request),
        notes=[*notes, *result.notes],
        lines=lines,
        priced=priced,
        use=ingredient_totals(business, lines, "make"),
        waste=ingredient_totals(business, lines, "wasted"),
        asked_about=asked_about,
        shortages=shortages,
        starts=list(_starts(business, request, lines)),
    )
    in_stock = pantry.parts_in_stock() if pantry and not request.brief else {}
    result = _with_prep(business, result, in_stock, named | result.use_limits.keys())
    if request.may_accept:
        result = replace(result, proposal=offer_plan(business, amounts, dates[-1]))
    return result


def _with_prep(
    business: Business, result: PlanResult, in_stock: dict[int, float], limited: set[int | None]
) -> PlanResult:
    amounts = to_prepare(business, result.lines, in_stock)
    starts = {n: day for n, day in part_starts(business, result.lines).items() if amounts[n]}
    kitchen = business.kitchen or result.shops[0]
    notes = list(timing_notes(business, kitchen, result.lines, starts))
    there = [business.items[n] for n, amount in in_stock.items() if amount > 1e-6]
    if inside := [part.name for part in there if limited & business.recipes.needs(part.id).keys()]:
        notes.append(Note("plan.limit_counts_parts", items=inside))
    return replace(
        result,
        notes=[*notes, *result.notes],
        to_prepare=amounts,
        part_starts=starts,
        from_stock=[part for part in there if result.use.get(part.id)],
    )


def _ingredients_named(business: Business, items: Sequence[int]) -> list[Item]:
    """As in "how much flour to prepare?"."""
    bought = business.recipes.ingredients - business.recipes.direct.keys()
    named = [business.items[n] for n in items]
    return named if all(item.id in bought and not item.price for item in named) else []


def _wishes(business: Business, request: PlanRequest) -> Wishes:
    return replace(
        wishes_of(business, request.caps, request.bounds),
        least=_waste_gauge(business, request) if request.least_waste else None,
        min_profit=request.min_profit,
        in_total=request.in_total,
    )


def _waste_gauge(business: Business, request: PlanRequest) -> Gauge:
    """How waste is counted when no amount says: in the one ingredient at issue, else in money."""
    named = [cap.item for cap in request.caps]
    ingredient = request.waste_of or ingredient_at_issue(business, named)
    return Gauge("waste", ingredient) if ingredient else Gauge("retail")


def _sheets(business: Business, request: PlanRequest) -> list[Expected]:
    sheets = [
        expect(business, shop, request.dates, request.items, request.model, with_preorders=True)
        for shop in request.shops
    ]
    if any(sheet.days for sheet in sheets) and not any(sheet.known.any() for sheet in sheets):
        raise nothing_to_forecast(business, sheets, request.items)
    for sheet in sheets:
        suppose(business, sheet, request.suppositions)
    if any(sheet.known.any() for sheet in sheets):
        for sheet in sheets:
            sheet.notes[:0] = leave_off_the_list(business, sheet, request.items)
        if not any(sheet.known.any() for sheet in sheets):
            names = [item.name for item in sheets[0].items if item.made_to_order]
            raise Refusal("owner.all_made_to_order", items=names, item=next(iter(names), ""))
    return sheets


def _pantry(
    business: Business, request: PlanRequest, sheets: Sequence[Expected]
) -> tuple[Pantry | None, bool]:
    """And whether it may hold the plan back. It may not where the kitchen is only a guess, nor
    where the plan is for just some of what the ingredients go into."""
    scenario, is_whole = Scenario(request.suppositions, request.model), not request.items
    if business.kitchen or len(request.shops) == 1:
        return Pantry(business, business.kitchen or request.shops[0], sheets, scenario), is_whole
    central = with_a_kitchen(business)
    if central is None or central.kitchen is None:
        return None, False
    return Pantry(central, central.kitchen, sheets, scenario), False


def _by_shop(amounts: Sequence[ProposedAmount]) -> dict[int, dict[tuple[int, dt.date], float]]:
    by_shop: dict[int, dict[tuple[int, dt.date], float]] = defaultdict(dict)
    for shop, item, day, amount in amounts:
        by_shop[shop][item, day] = amount
    return by_shop


def _with_limits(
    business: Business,
    result: PlanResult,
    stages: Sequence[Stage],
    wishes: Wishes,
    request: PlanRequest,
) -> PlanResult:
    plans = [stage.plan for stage in stages if stage.plan]
    first = {gauge_of(limit): limit.most for limit in stages[0].problem.limits}
    least = curve = None
    if wishes.least:
        lowest = sum(s.plan.total(s.goal.waste) for s in stages if s.plan and s.goal.waste)
        least = LimitLevel(wishes.least, lowest, lowest)
    wastes = [gauge for gauge in first if gauge.kind in WASTE_KINDS]
    if request.curve or wastes or wishes.least:
        curve = WasteCurve(
            business, stages[0], wastes[0] if wastes else _waste_gauge(business, request)
        )
    held = dict.fromkeys(item for stage in stages for item in stage.held_by_stock)
    return replace(
        result,
        gap=max(plan.gap for plan in plans),
        timed_out=any(plan.timed_out for plan in plans),
        use_limits={g.item: most for g, most in first.items() if g.kind == "use" and g.item},
        levels=limit_levels(plans),
        is_one_stage=len(stages) == 1,
        least=least,
        hindrance=None if request.brief else hindrance(stages, wishes),
        held_by_stock=[business.items[item] for item in held],
        curve=curve,
    )


def _starts(business: Business, request: PlanRequest, lines: Sequence[PlanLine]) -> Iterator[Start]:
    """For these days' sales, and on these days for later ones."""
    started = [line for line in lines if line.start != line.day]
    leads = {days for item, days in business.prep_days.items() if item in (request.items or [item])}
    later = sorted({day + lead * DAY for day in request.dates for lead in leads} - {*request.dates})
    if later and not request.brief:
        ahead = PlanRequest(shops=request.shops, dates=later, items=request.items, brief=True)
        with suppress(Refusal):  # no figures may reach that far
            started += [line for line in plan(business, ahead).lines if line.start in request.dates]
    opening = business.opening(business.kitchen or request.shops[0])
    for day in sorted({line.start for line in started}):
        own = [line for line in started if line.start == day]
        yield Start(day, own, ingredient_totals(business, own, "make"), not opening.is_open(day))
