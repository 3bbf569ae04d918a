"""Which function answers which command."""

from collections.abc import Callable
from typing import Any

from bot.commands import forecast, plan, settings, status
from bot.commands.asking import Asking
from bot.language import commands
from bot.reply import Reply

HANDLERS: dict[type[commands.Command], Callable[[Any, Asking], Reply]] = {
    commands.Forecast: forecast.forecast,
    commands.Plan: plan.plan,
    commands.Set: settings.set_value,
    commands.SetOpening: settings.set_opening,
    commands.Status: status.status,
    commands.Help: status.show_help,
    commands.Export: status.export,
}
