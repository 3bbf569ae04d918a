"""takings: money, past or expected."""

from typing import Any

from bot.commands.context import Context
from bot.commands.phone_table import add_table, money_cell
from bot.language.report_commands import ShowTakings
from bot.messages.voice import Voice
from bot.reply import Reply, Table
from engine.services.takings import (
    DayTakings,
    ExpectedMoney,
    TakingsReport,
    takings,
    takings_against_last_year,
)


def show_takings(command: ShowTakings, context: Context) -> Reply:
    if command.against_last_year:
        return _against_last_year(command, context)
    say, shops = context.say, context.shops(command)
    report = takings(context.business, shops, command.dates, command.items)
    title = say(
        "reports.takings", days=report.dates, of=_of(command, context), where=context.where(shops)
    )
    reply = Reply(
        "status",
        _headline(report, title, say),
        rows=[_row(day) for day in report.days],
        notes=say.notes(report.notes),
        totals={
            "takings": report.total.mean,
            "taken": report.taken,
            "expected": report.expected.mean if report.expected else None,
            "q10": report.total.low,
            "q90": report.total.high,
            "unpriced": report.unpriced,
        },
    )
    if len(report.days) > 1:
        _add_days(reply, report, say)
    return reply


def _of(command: ShowTakings, context: Context) -> str:
    names = [context.business.items[item].name for item in command.items]
    return context.say("reports.of_items", items=names) if names else ""


def _headline(report: TakingsReport, title: str, say: Voice) -> str:
    if report.expected is None:
        return say("reports.taken", title=title, taken=report.taken)
    if report.taken is None:
        return say("reports.expected", title=title, **vars(report.expected))
    return say(
        "reports.taken_and_expected",
        title=title,
        taken=report.taken,
        total=report.total.mean,
        **vars(report.expected),
    )


def _row(day: DayTakings) -> dict[str, Any]:
    row = {"date": day.date, "takings": day.total, "taken": day.taken}
    if day.expected is None:
        return row | dict.fromkeys(("expected", "q10", "q90"))
    return row | {"expected": day.expected.mean, "q10": day.expected.low, "q90": day.expected.high}


def _add_days(reply: Reply, report: TakingsReport, say: Voice) -> None:
    header = [say("common.date")]
    lines = [[say.short_day(day.date)] for day in report.days]
    values: list[list[Any]] = [[day.date] for day in report.days]
    if report.taken is not None:
        header.append(say("reports.column_taken"))
        for line, cells, day in zip(lines, values, report.days, strict=True):
            line.append(money_cell(day.taken, say))
            cells.append(day.taken)
    if report.expected is not None:
        header += [say("forecast.expected"), say("common.likely_short")]
        for line, cells, day in zip(lines, values, report.days, strict=True):
            mean = day.expected.mean if day.expected else None
            line += [money_cell(mean, say), _likely(day.expected, say)]
            cells += [mean, line[-1]]
    add_table(reply, say, "takings.xlsx", Table(header, lines), values)


def _likely(money: ExpectedMoney | None, say: Voice) -> str:
    return say.span(money.low, money.high) if money else "-"


def _against_last_year(command: ShowTakings, context: Context) -> Reply:
    say = context.say
    report = takings_against_last_year(
        context.business, context.shops(command), command.dates, command.items
    )
    where, dates = context.where(report.shops), [day.date for day in report.days]
    headline = say(
        "reports.against_last_year",
        title=say("reports.takings", days=dates, of=_of(command, context), where=where),
        taken=report.taken,
        last_year=report.last_year,
        difference=report.difference,
        change="-" if report.change is None else f"{say.signed(100 * report.change)}%",
    )
    totals = ("taken", "last_year", "difference", "change", "on_same_weekdays")
    reply = Reply(
        "status",
        headline,
        rows=[vars(day) | {"takings": day.taken} for day in report.days],
        totals={"takings": report.taken} | {name: getattr(report, name) for name in totals},
        notes=say.notes(report.notes),
    )
    if report.on_same_weekdays is not None:
        reply.details.append(say("reports.same_weekdays", money=report.on_same_weekdays))
    header = [say("common.date"), say("reports.column_taken"), say("reports.column_last_year")]
    values = [(day.date, day.taken, day.last_year) for day in report.days]
    lines = [[say.short_day(day), say.money(now), say.money(then)] for day, now, then in values]
    add_table(reply, say, "takings.xlsx", Table(header, lines), values)
    return reply
