"""what if: the same question twice, with its inputs changed the second time."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from engine.amounts import PERCENT, Amount, in_own_unit
from engine.services.forecast import (
    ForecastRequest,
    ForecastResult,
    forecast_sales,
    is_about_ingredients,
)
from engine.services.ingredient_forecast import IngredientForecast, forecast_ingredients
from engine.services.order import OrderRequest, OrderResult, order
from engine.services.plan import PlanRequest, PlanResult, plan
from engine.services.policy import PolicyRequest, PolicyResult, policy
from engine.services.shop.business import Business
from engine.services.shop.suppositions import with_costs
from engine.services.shop.wishes import Bound, Cap, Step
from storage.notes import Refusal
from storage.tables import Item, Shop
from storage.units import is_measured

AnyRequest = ForecastRequest | PlanRequest | OrderRequest | PolicyRequest
AnyResult = ForecastResult | IngredientForecast | PlanResult | OrderResult | PolicyResult


@dataclass(frozen=True)
class Relative:
    """What is supposed against the unchanged answer."""

    steps: Sequence[Step] = ()
    more_budget: Amount | None = None
    keep_quantities: bool = False


@dataclass(frozen=True)
class Moved:
    old: float
    new: float

    @property
    def change(self) -> float:
        return self.new - self.old


@dataclass(frozen=True)
class Comparison:
    before: AnyResult
    after: AnyResult  # the same as `before`, if no plan fits that
    asked: AnyRequest  # the changed question, with its limits as plain amounts
    totals: dict[str, Moved]  # the most telling first; money only where there are prices
    by_item: dict[int, Moved]

    @property
    def days(self) -> list[dt.date]:
        return sorted({each.day for each in _quantities(self.before) if each.day})

    @cached_property
    def likely(self) -> dict[int, tuple[float, float]]:
        """Each item's range of demand, after. Ranges do not add up, so it needs one row each."""
        after = self.after
        if isinstance(after, OrderResult | PolicyResult):
            return {}
        rows = after.lines if isinstance(after, PlanResult) else after.rows
        ranges = {row.item.id: (row.q10, row.q90) for row in rows}
        return ranges if len(ranges) == len(rows) else {}


class _Quantity(NamedTuple):
    item: Item
    day: dt.date | None
    amount: float


def compare(
    business: Business,
    shop: Shop,
    before: AnyRequest,
    after: AnyRequest,
    relative: Relative,
    sure: float | None = None,
) -> Comparison:
    """`shop` is the one whose costs a supposed change of cost starts from."""
    brief = (
        replace(before, brief=True) if isinstance(before, PlanRequest | OrderRequest) else before
    )
    old = _answer(business, brief, sure)
    if isinstance(old, PlanResult) and old.no_fit:
        return Comparison(old, old, after, {}, {})
    asked = changed = _with_limits(business, after, old, relative)
    if isinstance(changed, PlanRequest | OrderRequest):
        steps = [Step((), Amount(0, PERCENT))] if relative.keep_quantities else relative.steps
        bounds = [bound for step in steps for bound in _bounds(business, step, old)]
        changed = replace(changed, bounds=(*changed.bounds, *bounds))
    new = _answer(with_costs(business, shop, after.suppositions), changed, sure)
    old_totals, new_totals = _totals(old), _totals(new)
    totals = {name: Moved(value, new_totals.get(name, 0.0)) for name, value in old_totals.items()}
    old_sums, new_sums = _by_item(old), _by_item(new)
    by_item = {n: Moved(old_sums.get(n, 0.0), new_sums.get(n, 0.0)) for n in old_sums | new_sums}
    return Comparison(old, new, asked, totals, by_item)


def _answer(business: Business, request: AnyRequest, sure: float | None) -> AnyResult:
    if isinstance(request, PlanRequest):
        return plan(business, request)
    if isinstance(request, OrderRequest):
        return order(business, request)
    if isinstance(request, PolicyRequest):
        return policy(business, request)
    if is_about_ingredients(business, request):
        return forecast_ingredients(business, request, sure)
    return forecast_sales(business, request)


def _totals(result: AnyResult) -> dict[str, float]:
    if isinstance(result, PlanResult):
        names = ("profit", "make", "leftover") if result.priced else ("make", "leftover")
        return {name: result.total(name) for name in names}
    if isinstance(result, OrderResult):
        total = result.total
        return {"lost_margin": total.lost_margin, "spend": total.spend} if result.priced else {}
    if isinstance(result, PolicyResult):
        best = result.recommended
        return {"stock_days": best.stock_days, "stockout_days": best.stockout_days}
    if isinstance(result, IngredientForecast) and len(result.needs) > 1:
        return {}
    return {"mean": sum(row.mean for row in result.rows)}


def _quantities(result: AnyResult) -> list[_Quantity]:
    if isinstance(result, PlanResult):
        return [_Quantity(line.item, line.day, line.make) for line in result.lines]
    if isinstance(result, OrderResult):
        return [_Quantity(each.item, None, each.quantity) for each in result.purchases]
    if isinstance(result, PolicyResult):
        return []
    return [_Quantity(row.item, row.date, row.mean) for row in result.rows]


def _by_item(result: AnyResult) -> dict[int, float]:
    sums: dict[int, float] = {}
    for item, _, amount in _quantities(result):
        sums[item.id] = sums.get(item.id, 0.0) + amount
    return sums


def _with_limits(
    business: Business, request: AnyRequest, old: AnyResult, relative: Relative
) -> AnyRequest:
    """A step is from the limit if there is one, else from what was used or spent."""
    if isinstance(request, OrderRequest) and isinstance(old, OrderResult) and relative.more_budget:
        budget, more = old.budget or old.total.spend, relative.more_budget
        step = budget * more.value / 100 if more.unit == PERCENT else more.value
        return replace(request, budget=float(max(budget + step, 0)))
    if isinstance(request, PlanRequest) and isinstance(old, PlanResult):
        days = 1 if request.in_total else max(len({line.day for line in old.lines}), 1)
        return replace(request, caps=tuple(_absolute(business, c, old, days) for c in request.caps))
    return request


def _absolute(business: Business, cap: Cap, old: PlanResult, days: int) -> Cap:
    if not cap.relative or cap.item is None:
        return cap
    item = business.items[cap.item]
    most = _moved(old.use_limits.get(item.id, old.use.get(item.id, 0.0) / days), cap.amount, item)
    if most < 0:
        raise Refusal("what_if.below_nothing", item=item.name)
    return replace(cap, amount=Amount(most, item.unit), relative=False)


def _bounds(business: Business, step: Step, old: AnyResult) -> Iterator[Bound]:
    own = [each for each in _quantities(old) if each.item.id in (step.items or [each.item.id])]
    if absent := set(step.items) - {each.item.id for each in own}:
        raise Refusal("what_if.not_in_it", item=business.items[min(absent)].name)
    for item, day, before in own:
        amount = max(_moved(before, step.amount, item), 0)
        if step.amount.unit == PERCENT and step.amount.value:
            size = (item.batch if day else item.pack) or (0.1 if is_measured(item.unit) else 1)
            amount = round(amount / size) * size
        yield Bound(item.id, "exactly", Amount(amount), (day,) if day else ())


def _moved(old: float, step: Amount, item: Item) -> float:
    return old + (old * step.value / 100 if step.unit == PERCENT else in_own_unit(step, item))
