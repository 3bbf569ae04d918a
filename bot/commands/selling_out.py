"""The Monday post's lines on the items that keep selling out early."""

from collections.abc import Sequence

from bot.commands.context import Context
from engine.services.shop.early_sellouts import LOOKED_BACK, EarlySellout


def selling_out_early(found: Sequence[EarlySellout], context: Context) -> list[str]:
    say, lines = context.say, []
    for each in found:
        facts = {"item": each.item.name, "where": context.where([each.shop]), "days": each.days}
        lost = say.amount(round(each.lost), each.item.unit)
        line = say("accuracy.sells_out", **facts, minute=each.minute % (24 * 60), lost=lost)
        if each.lost_margin:
            line += say("accuracy.sells_out_margin", margin=each.lost_margin)
        lines.append(line)
    return ["\n".join([say("accuracy.selling_out", days=LOOKED_BACK), *lines])] if lines else []
