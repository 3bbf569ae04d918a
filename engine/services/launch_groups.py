"""Past launches, in groups that sold alike."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from engine.launch.paper import USUAL_D, coefficients
from engine.launch.past import DAYS, Launch
from engine.services.shop.business import Business
from engine.services.shop.past_launches import grouping_notes, launches_of
from storage.notes import Note


@dataclass(frozen=True, eq=False)
class LaunchGroup:
    names: list[str]
    coefficients: list[float]
    curves: np.ndarray  # launches × days, for one store
    first_day: float  # the average of the curves
    last_day: float


@dataclass(frozen=True)
class GroupsResult:
    groups: list[LaunchGroup]  # from the highest first day to the lowest
    widest: float  # range of any group on day 1
    d: float  # the range on day 28 that was allowed
    notes: list[Note]


def launch_categories(business: Business) -> list[str]:
    """Those with the most launches first."""
    counts = Counter(launch.category for launch in launches_of(business).past if launch.category)
    return [category for category, _ in counts.most_common()]


def group_past_launches(
    business: Business, category: str | None, count: int | None, d: float | None
) -> GroupsResult:
    if d is None:
        d = USUAL_D
    grouping = launches_of(business).grouping(category, count, d)
    groups = [_group(launches) for launches in grouping.groups]
    return GroupsResult(groups, grouping.widest, grouping.d, grouping_notes(grouping, d))


def _group(launches: list[Launch]) -> LaunchGroup:
    curves = np.array([launch.per_store[:DAYS] for launch in launches])
    return LaunchGroup(
        names=[launch.name for launch in launches],
        coefficients=coefficients(launches).tolist(),
        curves=curves,
        first_day=np.nan_to_num(curves[:, 0]).mean(),
        last_day=np.nan_to_num(curves[:, -1]).mean(),
    )
