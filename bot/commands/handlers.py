"""Which function answers which command."""

from collections.abc import Callable
from typing import Any

from bot.commands import accuracy, days, forecast, plan, plan_limits, settings, status, what_if, why
from bot.commands.asking import Asking
from bot.language import commands
from bot.reply import Reply

HANDLERS: dict[type[commands.Command], Callable[[Any, Asking], Reply]] = {
    commands.Forecast: forecast.forecast,
    commands.Plan: plan.plan,
    commands.WhatIf: what_if.what_if,
    commands.SetLimit: plan_limits.set_limit,
    commands.Set: settings.set_value,
    commands.SetOpening: days.set_opening,
    commands.SetEvent: days.set_event,
    commands.Why: why.why,
    commands.Accuracy: accuracy.accuracy,
    commands.Status: status.status,
    commands.Help: status.show_help,
    commands.Export: status.export,
}
