"""unclear and forget."""

from bot.commands.context import Context
from bot.commands.phone_table import add_table
from bot.language.commands import Forget, ShowUnclear
from bot.reply import Reply, Table
from engine.services.lessons import MISSES_KEPT, forget, lessons, recent_misses
from storage.notes import Refusal


def show_unclear(_command: ShowUnclear, context: Context) -> Reply:
    business, say = context.business, context.say
    misses = recent_misses(business)
    key = "language.misses" if misses else "language.no_misses"
    reply = Reply("status", say(key, count=len(misses), days=MISSES_KEPT.days))
    reply.rows = [{"date": m.day, "who": m.who, "text": m.text} for m in misses]
    lines = [[f"{say.short_day(m.day)} {context.origin.name_of(m.who)}", m.text] for m in misses]
    table = Table([say("records.who"), say("records.what")], lines, text_columns=2)
    add_table(reply, say, "unclear.xlsx", table)
    names = {item.key: item.name for item in business.items.values()}
    taught = {typed: names[k] for typed, k in lessons(business, "name").items() if k in names}
    if taught:
        pairs = [f"{typed} → {name}" for typed, name in taught.items()]
        reply.details.append(say("language.taught", pairs=pairs, typed=next(iter(taught))))
    return reply


def forget_lessons(command: Forget, context: Context) -> Reply:
    if not (count := forget(context.business, command.name)):
        raise Refusal("language.not_taught")
    return Reply("recorded", context.say("language.forgotten", count=count))
