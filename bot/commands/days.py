"""open, closed and event: what is special about a day."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from bot.commands.context import Context
from bot.language.commands import SetEvent, SetOpening, ShowDays
from bot.messages.voice import Voice
from bot.reply import PHONE_ROWS, Reply
from engine.days import each_day
from storage.history import save_event, save_opening, shop_events
from storage.tables import Opening, Shop

_COMING = dt.timedelta(days=60)


def set_opening(command: SetOpening, context: Context) -> Reply:
    say, shops = context.say, context.shops_to_change(command)
    parts = [command, *filter(None, [command.also])]
    closed = {day for shop in shops for day in closing_weekdays(shop, context)}
    if command.only and (
        ended := tuple(sorted(closed - set(() if command.nths else command.weekdays)))
    ):
        parts.append(SetOpening(open=True, weekdays=ended))
    with context.write() as session:
        for shop in shops:
            for part in reversed(parts):
                for days in _rules(part):
                    save_opening(session, Opening(shop_id=shop.id, open=part.open, **days))
    lines = [line for part in parts for line in _said_back(part, context.where(shops), say)]
    reply = Reply("recorded", " ".join(lines))
    traded = set().union(*(context.business.opening(shop).traded for shop in shops))
    if sold_on := sorted(traded & {day for part in parts if not part.open for day in part.dates}):
        reply.notes.append(say("settings.closed_with_sales", days=sold_on))
    return reply


def _rules(command: SetOpening) -> Iterator[dict[str, Any]]:
    yield from ({"date": date} for date in command.dates)
    for weekday in command.weekdays:
        yield from ({"weekday": weekday, "nth": nth} for nth in command.nths or (None,))
    yield from [{"holidays": True}] * command.holidays


def _said_back(command: SetOpening, where: str, say: Voice) -> Iterator[str]:
    state, weekdays = "open" if command.open else "closed", list(map(say.weekday, command.weekdays))
    if command.nths:
        days = [_nth(nth, command.weekdays[0], say) for nth in command.nths]
        yield say(f"settings.{state}_monthly", days=days, where=where)
    elif weekdays:
        yield say(f"settings.{state}_weekly", weekdays=weekdays, where=where)
    if command.holidays:
        yield say(f"settings.{state}_holidays", where=where)
    if command.dates:
        yield say(f"settings.{state}_on", days=command.dates, where=where)


def _nth(nth: int, weekday: int, say: Voice) -> str:
    return say("settings.nths").split("/")[nth - (nth > 0)] + say.weekday(weekday)


def closing_weekdays(shop: Shop, context: Context) -> list[int]:
    opening = context.business.opening(shop)
    return [n for n in range(7) if not opening.weekdays.get(n, n not in opening.quiet_weekdays)]


def closures(shop: Shop, context: Context) -> list[list[str]]:
    """Rows of a table: the regular closing days, and the exceptions of the next two months."""
    say, opening, today = context.say, context.business.opening(shop), context.business.today
    weekly, coming = closing_weekdays(shop, context), each_day(today, today + _COMING)
    closed = [day for day in coming if not opening.is_open(day) and day.weekday() not in weekly]
    extra = [day for day in coming if opening.is_open(day) and day.weekday() in weekly]
    names = [say.weekday(day) for day in weekly]
    names += [_nth(*days, say) for days, is_open in opening.monthly.items() if not is_open]
    names += [say("settings.holidays")] * (opening.holidays is False)
    lines = [[say("status.closed_weekly"), say.listed(names, None) or say("common.none")]]
    lines += [[say("status.closed_days"), say.listed(closed)]] if closed else []
    return lines + ([[say("status.open_days"), say.listed(extra)]] if extra else [])


def show_days(command: ShowDays, context: Context) -> Reply:
    say, shop = context.say, context.shop(command)
    if command.events:
        return _events(command, shop, context)
    lines = [f"{name}: {days}" for name, days in closures(shop, context)]
    if command.dates:
        closed = [day for day in command.dates if not context.business.opening(shop).is_open(day)]
        key = "status.is_closed" if closed else "status.is_open"
        lines.insert(0, say(key, days=command.dates, closed=closed))
    return Reply("status", lines[0] + context.where([shop]), details=lines[1:])


def _events(command: ShowDays, shop: Shop, context: Context) -> Reply:
    say, today, by_name = context.say, context.business.today, defaultdict(list)
    with context.business.db.read() as session:
        for event in sorted(shop_events(session, shop.id), key=lambda event: event.date):
            if event.date in command.dates if command.dates else event.date >= today:
                by_name[event.name].append(event.date)
    lines = [f"{name}: {say.listed(days)}" for name, days in by_name.items()][:PHONE_ROWS]
    headline = say("status.events" if lines else "status.no_events") + context.where([shop])
    return Reply("status", headline, details=["\n".join(lines)] * bool(lines))


def set_event(command: SetEvent, context: Context) -> Reply:
    say, shops = context.say, context.shops_to_change(command)
    with context.write() as session:
        for shop in shops:
            save_event(session, shop.id, command.dates, command.name)
    key = "settings.event_saved" if command.name else "settings.event_cleared"
    headline = say(key, name=command.name, days=command.dates, where=context.where(shops))
    return Reply("recorded", headline, notes=[say("settings.event_learns")] * bool(command.name))
