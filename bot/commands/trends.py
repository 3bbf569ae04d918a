"""trend: what is rising or falling."""

from typing import Any

from bot.charts.trends import trend_chart
from bot.commands.context import Context
from bot.commands.forecast import with_unit
from bot.commands.phone_table import add_table
from bot.language.report_commands import ShowTrends
from bot.messages.voice import Voice
from bot.reply import Reply, Table
from engine.services.trends import ItemTrend, TrendReport, find_trends


def show_trends(command: ShowTrends, context: Context) -> Reply:
    say, shops = context.say, context.shops(command)
    report = find_trends(context.business, shops, command.items)
    title = say("reports.trend", days=(report.first, report.last), where=context.where(shops))
    reply = Reply(
        "status",
        say("reports.trend_headline", title=title, verdict=_verdict(report, say)),
        rows=[_row(one) for one in report.items],
        notes=say.notes(report.notes),
        charts=[trend_chart(say, title, report)],
    )
    shown = report.items if command.items else report.moving
    level = say("reports.column_daily" if report.step == 1 else "reports.column_weekly")
    header = [say("common.item"), level, say("reports.column_change")]
    add_table(reply, say, "trend.xlsx", Table(header, [_line(one, say) for one in shown]))
    if report.moving and (rest := len(report.items) - len(shown)):
        reply.details.append(say("reports.rest_steady", count=rest))
    return reply


def _verdict(report: TrendReport, say: Voice) -> str:
    parts = [
        say(f"reports.are_{direction}", items=names)
        for direction in ("rising", "falling")
        if (names := [one.item.name for one in report.items if one.direction == direction])
    ]
    return say.listed(parts) if parts else say("reports.no_trend")


def _row(one: ItemTrend) -> dict[str, Any]:
    row = {"item": one.item.name, "direction": one.direction, "change": one.line.change}
    return row | {"start": one.line.start, "end": one.line.end}


def _line(one: ItemTrend, say: Voice) -> list[str]:
    line, change = one.line, say(f"reports.is_{one.direction}")
    if one.direction != "steady" and line.change is not None:
        change = f"{say.signed(round(100 * line.change))}%"
    return [with_unit(one.item), f"{say.number(line.start)} → {say.number(line.end)}", change]
