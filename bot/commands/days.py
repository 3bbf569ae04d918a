"""open, closed and event: what is special about a day."""

from bot.commands.asking import Asking
from bot.language.commands import SetEvent, SetOpening
from bot.reply import Reply
from storage.history import save_event, save_openings


def set_opening(command: SetOpening, asking: Asking) -> Reply:
    say, shops = asking.say, asking.shops_to_change(command)
    with asking.write() as session:
        for shop in shops:
            save_openings(session, shop.id, command.dates, command.weekdays, command.open)
    state, where = "open" if command.open else "closed", asking.where(shops)
    if command.weekdays:
        weekdays = [say.weekday(day) for day in command.weekdays]
        return Reply("recorded", say(f"settings.{state}_weekly", weekdays=weekdays, where=where))
    reply = Reply("recorded", say(f"settings.{state}_on", days=command.dates, where=where))
    traded = set().union(*(asking.business.opening(shop).traded for shop in shops))
    if not command.open and (sold_on := sorted(traded & set(command.dates))):
        reply.notes.append(say("settings.closed_with_sales", days=sold_on))
    return reply


def set_event(command: SetEvent, asking: Asking) -> Reply:
    say, shops = asking.say, asking.shops_to_change(command)
    with asking.write() as session:
        for shop in shops:
            save_event(session, shop.id, command.dates, command.name)
    key = "settings.event_saved" if command.name else "settings.event_cleared"
    headline = say(key, name=command.name, days=command.dates, where=asking.where(shops))
    return Reply("recorded", headline, notes=[say("settings.event_learns")] * bool(command.name))
