"""open, closed and event: what is special about a day."""

from collections.abc import Iterator

from bot.commands.context import Context
from bot.language.commands import SetEvent, SetOpening, ShowDays
from bot.messages.voice import Voice
from bot.reply import PHONE_ROWS, Reply
from engine.services.events import list_events, mark_event
from engine.services.opening_days import (
    Closures,
    OpeningRule,
    closed_among,
    closures,
    set_opening_days,
)
from storage.tables import Shop


def set_opening(command: SetOpening, context: Context) -> Reply:
    say = context.say
    shops = context.shops_to_change(command)
    rules = [_rule(command)]
    if command.also:
        rules.append(_rule(command.also))
    change = set_opening_days(context.business, context.edit, shops, rules, command.only)
    lines = [line for rule in change.rules for line in _said_back(rule, context.where(shops), say)]
    reply = Reply("recorded", " ".join(lines))
    if change.closed_with_sales:
        reply.notes.append(say("settings.closed_with_sales", days=change.closed_with_sales))
    return reply


def _rule(command: SetOpening) -> OpeningRule:
    return OpeningRule(
        command.open, command.dates, command.weekdays, command.nths, command.holidays, command.since
    )


def _said_back(rule: OpeningRule, where: str, say: Voice) -> Iterator[str]:
    state = "open" if rule.open else "closed"
    if rule.nths:
        days = [_nth(nth, rule.weekdays[0], say) for nth in rule.nths]
        yield say(f"settings.{state}_monthly", days=days, where=where)
    elif rule.weekdays:
        weekdays = [say.weekday(day) for day in rule.weekdays]
        yield say(f"settings.{state}_weekly", weekdays=weekdays, where=where)
    if rule.holidays:
        yield say(f"settings.{state}_holidays", where=where)
    if rule.since and (rule.weekdays or rule.holidays):
        yield say("settings.rule_starts", day=rule.since)
    if rule.dates:
        yield say(f"settings.{state}_on", days=rule.dates, where=where)


def _nth(nth: int, weekday: int, say: Voice) -> str:
    *ordinals, last = say("settings.nths").split("/")
    ordinal = ordinals[nth - 1] if nth > 0 else last
    return ordinal + say.weekday(weekday)


def closure_lines(closed: Closures, say: Voice) -> list[list[str]]:
    """Rows of a table."""
    names = [say.weekday(day) for day in closed.weekdays]
    names += [_nth(day.nth, day.weekday, say) for day in closed.monthly]
    if closed.holidays:
        names.append(say("settings.holidays"))
    lines = [[say("status.closed_weekly"), say.listed(names, None) or say("common.none")]]
    if closed.also_closed:
        lines.append([say("status.closed_days"), say.listed(closed.also_closed)])
    if closed.also_open:
        lines.append([say("status.open_days"), say.listed(closed.also_open)])
    return lines


def show_days(command: ShowDays, context: Context) -> Reply:
    say = context.say
    shop = context.shop(command)
    if command.events:
        return _events(command, shop, context)
    regular = closures(context.business, shop)
    lines = [f"{name}: {days}" for name, days in closure_lines(regular, say)]
    if command.dates:
        closed = closed_among(context.business, shop, command.dates)
        key = "status.is_closed" if closed else "status.is_open"
        lines.insert(0, say(key, days=command.dates, closed=closed))
    headline, *details = lines
    return Reply("status", headline + context.where([shop]), details=details)


def _events(command: ShowDays, shop: Shop, context: Context) -> Reply:
    say = context.say
    events = list_events(context.business, shop, command.dates)
    where = context.where([shop])
    if not events:
        return Reply("status", say("status.no_events") + where)
    lines = [f"{event.name}: {say.listed(event.dates)}" for event in events[:PHONE_ROWS]]
    return Reply("status", say("status.events") + where, details=["\n".join(lines)])


def set_event(command: SetEvent, context: Context) -> Reply:
    say = context.say
    shops = context.shops_to_change(command)
    mark_event(context.business, context.edit, shops, command.dates, command.name)
    where = context.where(shops)
    if not command.name:
        return Reply("recorded", say("settings.event_cleared", days=command.dates, where=where))
    headline = say("settings.event_saved", name=command.name, days=command.dates, where=where)
    return Reply("recorded", headline, notes=[say("settings.event_learns")])
