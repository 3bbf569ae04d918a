"""Which function answers which command."""

from collections.abc import Callable
from typing import Any

from bot.commands import (
    accept,
    accuracy,
    briefing,
    changes,
    days,
    forecast,
    forms,
    imports,
    launch,
    lookups,
    order,
    outlook,
    plan,
    plan_limits,
    policy,
    records,
    schedules,
    settings,
    status,
    stock,
    what_if,
    why,
)
from bot.commands.context import Context
from bot.language import commands
from bot.reply import Reply

HANDLERS: dict[type[commands.Command], Callable[[Any, Context], Reply]] = {
    commands.Forecast: forecast.forecast,
    commands.Plan: plan.plan,
    commands.WhatIf: what_if.what_if,
    commands.SetLimit: plan_limits.set_limit,
    commands.Order: order.order,
    commands.SetBudget: order.set_budget,
    commands.Policy: policy.policy,
    commands.Adopt: policy.adopt,
    commands.ShowStock: stock.show_stock,
    commands.Record: records.record,
    commands.Discontinue: records.discontinue,
    commands.Undo: changes.undo_change,
    commands.Log: changes.show_log,
    commands.NewItem: launch.launch,
    commands.SaveLaunch: launch.save_launch,
    commands.Groups: launch.groups,
    commands.Outlook: outlook.outlook,
    commands.Briefing: briefing.briefing,
    commands.Subscribe: schedules.subscribe,
    commands.AddSchedule: schedules.schedule,
    commands.ShowSchedules: schedules.show_schedules,
    commands.Unschedule: schedules.unschedule,
    commands.Managers: schedules.managers,
    commands.Accept: accept.accept,
    commands.OpenForm: forms.open_form,
    commands.ImportAgain: imports.import_again,
    commands.Merge: imports.merge,
    commands.Set: settings.set_value,
    commands.SetOpening: days.set_opening,
    commands.SetEvent: days.set_event,
    commands.ShowDays: days.show_days,
    commands.ShowSales: lookups.show_sales,
    commands.ShowPreorders: lookups.show_preorders,
    commands.ShowItem: lookups.show_item,
    commands.Why: why.why,
    commands.Accuracy: accuracy.accuracy,
    commands.Status: status.status,
    commands.Help: status.show_help,
    commands.Export: status.export,
}


FOR_MANAGERS = (
    commands.Set,
    commands.SetLimit,
    commands.SetBudget,
    commands.Adopt,
    commands.Merge,
    commands.Subscribe,
    commands.AddSchedule,
    commands.Unschedule,
)
