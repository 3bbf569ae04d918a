"""The right that each command needs before it is run.

That spares a question such as "store that?" whose answer could only be refused. What a command
then changes is judged again, by `engine.services.shop.rights`.
"""

from collections.abc import Iterator
from dataclasses import fields, is_dataclass

from bot.language import commands as c
from bot.language import report_commands as reports
from bot.language import start_commands as start
from engine.amounts import MONEY, Amount
from engine.services.shop.rights import Right, Role, require
from engine.services.shop.suppositions import Supposition
from engine.services.shop.wishes import Cap, Supposed

_COMMANDS: dict[Right, tuple[type[c.Command], ...]] = {
    Right.QUANTITIES: (
        *(c.Forecast, c.Why, c.Plan, c.Deliveries, c.Order, c.WhatIf),
        *(c.ShowStock, c.ShowSales, c.ShowPreorders, c.ShowDays, c.ShowAdjustments),
        *(reports.ShowOpenOrders, reports.ShowCover, reports.ShowTrends, c.ShowMenu),
        *(c.Status, c.Help, c.ShowDetails, c.OpenForm, reports.ShowToday),
    ),
    Right.DAY_FIGURES: (c.Record, c.RecordSoFar, c.ImportAgain, c.Undo, c.Redo),
    Right.MONEY: (
        *(c.Accuracy, c.Briefing, c.Policy, c.NewItem, c.Groups, c.Outlook, c.ShowItem, c.Log),
        *(reports.ShowProducts, reports.ShowTakings, reports.ShowRanking),
        *(c.ShowSchedules, c.Managers, start.ShowDemo),
    ),
    Right.EXPORT: (c.Export, reports.ExportLast),
    Right.RECORDS: (
        *(c.Accept, c.SetStandingOrder, c.SetOpening, c.SetEvent, c.SetHours),
        *(c.Adjust, c.Ignore, c.Discontinue, c.SaveLaunch, c.SetMenu, c.ClearMenu),
    ),
    Right.ORDERING: (c.Adopt, c.SetBudget),
    Right.CATALOGUE: (
        *(c.AddItem, c.SetRecipe, c.SetUsual, c.Merge, start.StartForm),
        *(c.SetMadeHere, c.SetMadeToOrder, c.SetService),
    ),
    Right.SETTINGS: (
        *(c.Set, start.SetPlace, c.SetLimit, c.SetKitchen, c.Prefer, c.ShowUnclear, c.Forget),
        *(c.Subscribe, c.AddSchedule, c.Unschedule),
    ),
}
RIGHT_OF = {kind: right for right, kinds in _COMMANDS.items() for kind in kinds}
_ABOUT_MONEY = ("budget", "more_budget", "min_profit", "curve", "compare")


def check_command(command: c.Command, role: Role) -> None:
    right = RIGHT_OF.get(type(command), Right.SETTINGS)
    if isinstance(command, c.Set) and command.item is not None:
        right = Right.CATALOGUE
    if isinstance(command, c.Managers) and command.users:
        right = Right.SETTINGS
    require(role, right)
    if isinstance(command, c.Question) and any(_money_in(command)):
        require(role, Right.MONEY)  # or trying one budget after another would give costs away


def _money_in(part: object) -> Iterator[bool]:
    if isinstance(part, Amount):
        yield part.unit == MONEY
    elif isinstance(part, tuple):
        for inner in part:
            yield from _money_in(inner)
    elif is_dataclass(part):
        yield isinstance(part, Cap) and part.subject == "budget"
        yield isinstance(part, Supposition) and part.kind.startswith(("price", "cost"))
        yield isinstance(part, Supposed) and part.field in ("price", "cost", "holding_cost")
        for name, value in ((field.name, getattr(part, field.name)) for field in fields(part)):
            yield name in _ABOUT_MONEY and value is not None and value is not False
            yield from _money_in(value)
