"""so far: figures typed while the shop is open. No model learns from them."""

from collections.abc import Sequence

from engine.amounts import in_own_unit
from engine.services.shop.business import Business
from engine.services.shop.day_so_far import made_today
from engine.services.shop.edits import Edit, editing
from engine.services.shop.plausible import TIMES_THE_USUAL
from engine.services.shop.usual_day import minute_now
from engine.services.shop.usual_use import usual_use
from engine.services.shop.wishes import Entry
from storage.notes import Note, Refusal
from storage.tables import Shop, SoFar

_TOGETHER = 10  # minutes within which a count and a sales figure are of the same moment


def record_so_far(business: Business, edit: Edit, shop: Shop, entries: Sequence[Entry]) -> None:
    """An entry's field is `sold`, or `leftover` for what is on the shelf."""
    now, made = minute_now(business), made_today(business, shop)
    usual = usual_use(business, shop, {entry.item for entry in entries})
    with editing(business, edit) as session:
        for entry in sorted(entries, key=lambda entry: entry.field != "sold"):
            assert entry.amount is not None
            item, own = business.items[entry.item], usual[entry.item]
            if item.id in business.recipes.ingredients and item.id not in business.for_sale:
                raise Refusal("today.not_for_sale", item=item.name)
            amount = in_own_unit(entry.amount, item)
            most = max(TIMES_THE_USUAL * own.daily, 2 * own.most_sold, 2 * (item.batch or 0), 50)
            if own.daily and amount >= most:
                edit.ask_first(
                    Note("today.so_many", item=item.name, amount=amount, usual=own.daily)
                )
            row = session.get(SoFar, (shop.id, item.id, business.today))
            row = row or SoFar(shop_id=shop.id, item_id=item.id, date=business.today)
            if entry.field == "sold":
                _take_off_the_count(row, amount, now, made.get(item.id))
                row.sold, row.sold_minute = amount, now
            else:
                row.on_hand, row.on_hand_minute, row.made = amount, now, made.get(item.id)
            session.add(row)
            session.flush()


def _take_off_the_count(row: SoFar, sold: float, now: int, made: float | None) -> None:
    """Brings an earlier count up to now, if it is known what had sold by then. If not, what was
    made and sold is the better guide."""
    if row.on_hand is None or row.on_hand_minute is None or now - row.on_hand_minute < _TOGETHER:
        return
    if row.sold is not None and abs((row.sold_minute or 0) - row.on_hand_minute) < _TOGETHER:
        since = 0.0 if made is None or row.made is None else made - row.made
        row.on_hand = max(row.on_hand + since - max(sold - row.sold, 0.0), 0.0)
        row.on_hand_minute, row.made = now, made
    elif made is not None and made >= sold:
        row.on_hand = row.on_hand_minute = row.made = None
