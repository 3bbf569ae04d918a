"""today, and so far: advice while the shop is open."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from bot.charts.day_so_far import MOST_PANELS, day_chart
from bot.commands.context import Context
from bot.commands.forecast import with_unit
from bot.commands.phone_table import add_table
from bot.language.commands import RecordSoFar
from bot.language.report_commands import ShowToday
from bot.messages.voice import Voice, clock
from bot.reply import PHONE_ROWS, Action, Reply, Table
from engine.amounts import in_own_unit
from engine.intraday.shelf_advice import DISCOUNT, UPLIFT
from engine.services.so_far import record_so_far
from engine.services.today import ItemToday, TodayReport, today
from storage.notes import Refusal

_MOST_BUTTONS = 3


def show_today(command: ShowToday, context: Context) -> Reply:
    if not context.business.shops:
        raise Refusal("common.no_data")
    report = today(context.business, context.shop(command), command.items)
    say, reply = context.say, today_in_brief(report, context)
    lines = _by_urgency(report.lines)
    reply.rows = [_row(line) for line in lines]
    reply.totals |= {"pace": report.pace, "as_of": _time(max(report.times, default=None))}
    reply.notes = say.notes(report.notes)
    add_table(reply, say, "today.xlsx", _table(lines, say))
    if report.times and report.times[-1] > report.edges[0]:
        drawn = [line for line in lines if line.so_far.sold][:MOST_PANELS]
        title = say("today.chart", day=context.business.today, where=context.where([report.shop]))
        reply.charts += [day_chart(say, title, report, drawn)] if drawn else []
    for line in [line for line in lines if line.make and line.so_far.made][:_MOST_BUTTONS]:
        name, total = line.item.name, (line.so_far.made or 0) + line.make
        quoted = f"「{name}」" if '"' in name else f'"{name}"'
        message = say(
            "today.made_message", item=quoted, total=total, iso=str(context.business.today)
        )
        label = say("today.made", item=name, amount=say.amount(line.make, line.item.unit))
        reply.actions.append(Action(label, context.at_shop(command, message)))
    return reply


def so_far(command: RecordSoFar, context: Context) -> Reply:
    business, say, shop = context.business, context.say, context.shop(command)
    record_so_far(business, context.edit, shop, command.entries)
    figures = []
    for entry in command.entries:
        item = business.items[entry.item]
        assert entry.amount is not None
        amount = say.amount(in_own_unit(entry.amount, item), item.unit)
        figures.append(say(f"today.noted_{entry.field}", item=item.name, amount=amount))
    noted = say("today.noted", figures=figures)
    named = tuple(dict.fromkeys([*(e.item for e in command.entries), *command.also_about]))
    try:
        reply = show_today(ShowToday(shop=shop.id, items=() if command.of_all else named), context)
        reply.headline = f"{noted}\n{reply.headline}"
    except Refusal as refusal:  # the figures are stored all the same
        reply = Reply("today", noted, details=[say.note(refusal.note)])
    reply.notes.append(say("today.not_the_days"))
    reply.actions.append(Action(say("changes.undo"), say("changes.undo")))
    return reply


def today_in_brief(report: TodayReport, context: Context) -> Reply:
    """The headline and the advice, which is all that Home has room for."""
    say, lines = context.say, _by_urgency(report.lines)
    return Reply(
        "today",
        _headline(report, context),
        details=[
            *_baking(lines, report, say),
            *_running_out(lines, report, say),
            *_left(lines, say),
        ],
        totals={"to_do": sum(line.has_a_task for line in lines)},
    )


def is_nothing_to_post(reply: Reply) -> bool:
    return reply.kind == "today" and not reply.totals.get("to_do")


def _headline(report: TodayReport, context: Context) -> str:
    say, where, times = context.say, context.where([report.shop]), report.times
    if not report.lines:
        return say("today.closed", day=context.business.today, where=where)
    if report.now < report.edges[0] and not any(
        line.so_far.sold and line.so_far.sold.amount for line in report.lines
    ):
        return say("today.not_open", where=where, opens=report.edges[0])
    if not times and report.is_open:
        name = _by_urgency(report.lines)[0].item.name
        return say("today.no_figures", where=where, now=report.now, item=name)
    parts = []
    if known := [(line, line.so_far.sold) for line in report.lines if line.so_far.sold]:
        units = {line.item.unit for line, _ in known if not line.is_whole}
        if units and len({line.item.unit for line, _ in known}) > 1:  # kg and pieces do not add up
            known = [pair for pair in known if pair[0].is_whole] or known[:1]
        sold = sum(figure.amount for _, figure in known)
        usual = sum(float(report.usual_by(line, figure.minute)) for line, figure in known)
        unit = None if known[0][0].is_whole else known[0][0].item.unit
        minutes = sorted({figure.minute for _, figure in known})
        when = say(
            "today.between" if len(minutes) > 1 else "today.at", first=minutes[0], last=minutes[-1]
        )
        usual = usual if unit else round(usual)
        facts = {"sold": say.amount(sold, unit), "usual": say.amount(usual, unit)}
        parts.append(say("today.pace", where=where, when=when, **facts))
    elif times:
        parts.append(say("today.shelf_only", where=where, minute=times[-1]))
    if report.now >= report.edges[-1]:
        parts.append(say("today.over", closes=report.edges[-1], where="" if parts else where))
    elif not any(line.has_a_task or line.runs_out or line.probably_left for line in report.lines):
        parts += [say("today.nothing_to_do")] * any(x.so_far.on_hand for x in report.lines)
    return "\n".join(parts)


def _baking(lines: Sequence[ItemToday], report: TodayReport, say: Voice) -> Iterator[str]:
    if baked := [line for line in lines if line.make]:
        words = [
            say("today.bake", item=x.item.name, amount=say.amount(x.make, x.item.unit), at=x.ready)
            for x in baked
        ]
        gain = [say("today.gain", gain=sum(line.gain for line in baked))] * report.priced
        yield "\n".join([say("today.bake_now"), *_cut(words, say), *gain])


def _running_out(lines: Sequence[ItemToday], report: TodayReport, say: Voice) -> Iterator[str]:
    words = []
    for line in (line for line in lines if line.runs_out is not None and not line.make):
        if line.so_far.is_out:
            words.append(say("today.is_out", item=line.item.name))
        else:
            key = "today.out_by_now" if line.runs_out == report.now else "today.out_at"
            words.append(say(key, item=line.item.name, at=line.runs_out))
    if words:
        yield "\n".join([say("today.running_out"), *_cut(words, say)])


def _left(lines: Sequence[ItemToday], say: Voice) -> Iterator[str]:
    words = [
        say(
            "today.left" if line.mark_down is None else "today.mark_down",
            item=line.item.name,
            amount=say.amount(_rounded(line, line.leftover or 0), line.item.unit),
            at=line.mark_down,
            discount=DISCOUNT,
        )
        for line in lines
        if line.probably_left
    ]
    if words:
        is_advised = any(line.mark_down is not None for line in lines)
        assumed = [say("today.uplift", discount=DISCOUNT, times=UPLIFT)] * is_advised
        yield "\n".join([say("today.probably_left"), *_cut(words, say), *assumed])


def _cut(words: list[str], say: Voice) -> list[str]:
    more = len(words) - 2 * PHONE_ROWS
    return words[: 2 * PHONE_ROWS] + [say("common.more_lines", count=more)] * (more > 0)


def _by_urgency(lines: Sequence[ItemToday]) -> list[ItemToday]:
    def rank(line: ItemToday) -> tuple[bool, bool, bool, bool, float]:
        is_off = line.probably_left or line.runs_out is not None
        return not line.make, not line.has_a_task, not is_off, not line.so_far.sold, -line.forecast

    return sorted(lines, key=rank)


def _table(lines: Sequence[ItemToday], say: Voice) -> Table:
    def cell(amount: float | None) -> str:
        return "-" if amount is None else say.number(amount)

    keys = ("common.item", "today.column_sold", "today.column_shelf", "today.column_rest")
    rows = [
        [
            with_unit(line.item),
            cell(row["sold"]),
            cell(row["on_hand"]),
            say.span(line.rest_q10, line.rest_q90),
        ]
        for line, row in zip(lines, map(_row, lines), strict=True)
    ]
    table = Table([say(key) for key in keys], rows)
    if any(line.so_far.on_hand for line in lines):
        return table
    header, *rows = ([*row[:2], row[3]] for row in (table.header, *table.rows))
    return replace(table, header=header, rows=rows)


def _rounded(line: ItemToday, amount: float) -> float:
    return round(amount) if line.is_whole else amount


def _time(minute: int | None) -> str | None:
    return None if minute is None else clock(minute).zfill(5)


def _row(line: ItemToday) -> dict[str, Any]:
    sold, on_hand = line.so_far.sold, line.so_far.on_hand
    names = ("rest_mean", "rest_q10", "rest_q50", "rest_q90", "make", "leftover")
    return {
        "item": line.item.name,
        "sold": sold and sold.amount,
        "on_hand": on_hand and on_hand.amount,
        **{name: getattr(line, name) for name in names},
        "as_of": _time(figure.minute) if (figure := sold or on_hand) else None,
        "mark_down": _time(line.mark_down),
    }
