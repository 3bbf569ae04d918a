"""Which function answers which report."""

from collections.abc import Callable
from typing import Any

from bot.commands import open_orders, product_list, ranking, stock_cover, takings, trends
from bot.commands.context import Context
from bot.language import report_commands
from bot.language.commands import Command
from bot.reply import Reply

HANDLERS: dict[type[Command], Callable[[Any, Context], Reply]] = {
    report_commands.ShowProducts: product_list.show_products,
    report_commands.ShowOpenOrders: open_orders.show_open_orders,
    report_commands.ShowCover: stock_cover.show_cover,
    report_commands.ShowTakings: takings.show_takings,
    report_commands.ShowRanking: ranking.show_ranking,
    report_commands.ShowTrends: trends.show_trends,
}
