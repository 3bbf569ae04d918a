"""The reports that a message can ask for. None changes anything."""

import datetime as dt
from dataclasses import dataclass

from bot.language.commands import Lookup
from engine.services.ranking import RankBy


@dataclass(frozen=True, kw_only=True)
class ReportCommand(Lookup):
    items: tuple[int, ...] = ()


@dataclass(frozen=True, kw_only=True)
class ShowProducts(ReportCommand):
    pass


@dataclass(frozen=True, kw_only=True)
class ShowOpenOrders(ReportCommand):
    pass


@dataclass(frozen=True, kw_only=True)
class ShowCover(ReportCommand):
    pass


@dataclass(frozen=True, kw_only=True)
class ShowTakings(ReportCommand):
    dates: tuple[dt.date, ...] = ()
    against_last_year: bool = False


@dataclass(frozen=True, kw_only=True)
class ShowRanking(ReportCommand):
    by: RankBy
    dates: tuple[dt.date, ...] = ()


@dataclass(frozen=True, kw_only=True)
class ShowTrends(ReportCommand):
    pass


@dataclass(frozen=True, kw_only=True)
class ShowToday(ReportCommand):
    pass


@dataclass(frozen=True, kw_only=True)
class ExportLast(Lookup):
    pass
