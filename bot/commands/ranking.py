"""rank: items in order, in pieces and money."""

from bot.commands.context import Context
from bot.commands.forecast import with_unit
from bot.commands.phone_table import add_table, money_cell
from bot.language.report_commands import ShowRanking
from bot.reply import Reply, Table
from engine.services.ranking import rank_items


def show_ranking(command: ShowRanking, context: Context) -> Reply:
    say, shops, by = context.say, context.shops(command), command.by
    ranking = rank_items(context.business, shops, by, command.dates, command.items)
    headline = say(f"reports.rank_{by}", days=ranking.dates, where=context.where(shops))
    if ranking.money is not None:
        headline = say("reports.in_all", title=headline, money=ranking.money)
    reply = Reply(
        "status",
        headline,
        rows=[
            {"rank": rank, "item": one.item.name, "amount": one.amount, "money": one.money}
            for rank, one in enumerate(ranking.items, 1)
        ],
        totals={"by": by, "money": ranking.money},
        notes=say.notes(ranking.notes),
    )
    amount = say("reports.column_wasted" if by == "waste" else "reports.column_sold")
    header = [say("common.item"), amount, say(f"reports.money_{by}")]
    values = [(with_unit(one.item), one.amount, one.money) for one in ranking.items]
    lines = [[name, say.number(count), money_cell(money, say)] for name, count, money in values]
    add_table(reply, say, "ranking.xlsx", Table(header, lines), values)
    if by != "sales":
        reply.notes.append(say(f"reports.meaning_{by}"))
    return reply
