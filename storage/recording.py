"""A day's figures for one item, as staff type them."""

import datetime as dt

from sqlmodel import Session, select

from storage.notes import Refusal
from storage.settings import mark_data_changed
from storage.tables import Item, Sale


def record_day(
    session: Session, shop_id: int, item: Item, date: dt.date, given: dict[str, float]
) -> Sale:
    """Any two of sold, made and leftover give the third. What is typed outweighs what is stored."""
    query = select(Sale).where(Sale.shop_id == shop_id, Sale.item_id == item.id, Sale.date == date)
    rows = list(session.exec(query))
    if any(row.run and row.sold is not None for row in rows) and given.keys() & {
        "sold",
        "made",
        "leftover",
    }:
        raise Refusal("records.by_run", item=item.name, day=date)
    row = rows[0] if rows else Sale(shop_id=shop_id, item_id=item.id, date=date, typed=True)
    if given.get("sold_out"):
        given = {"leftover": 0.0} | given
    elif given.get("leftover"):
        row.sold_out = None
    # From the most trusted figure to the least; the last of the three is worked out again.
    stored = ("made", "sold", "leftover") if row.typed else ("sold", "made", "leftover")
    if "made" in given and row.sold is not None:
        stored = ("sold", "leftover", "made")
    figures: dict[str, float] = {
        name: given[name] for name in ("sold", "leftover", "made") if name in given
    }
    for name in stored:
        if len(figures) < 2 and getattr(row, name) is not None:
            figures.setdefault(name, getattr(row, name))
    if len(figures) == 2:
        figures = _completed(figures, given, item)
    elif len(figures) == 3 and abs(figures["made"] - figures["sold"] - figures["leftover"]) > 1e-6:
        raise Refusal("records.sums_disagree", item=item.name, **figures)
    for name, value in (given | figures).items():
        setattr(row, name, bool(value) if name == "sold_out" else round(value, 6))
    row.partial = row.partial and "sold" not in given
    row.noted = row.noted or given.keys() != {"sold"}
    session.add(row)
    if row.sold is not None or "promo" in given:
        mark_data_changed(session)
    return row


def _completed(figures: dict[str, float], given: dict[str, float], item: Item) -> dict[str, float]:
    if "made" not in figures:
        return figures | {"made": figures["sold"] + figures["leftover"]}
    known, missing = ("sold", "leftover") if "sold" in figures else ("leftover", "sold")
    if figures[known] <= figures["made"] + 1e-9:
        return figures | {missing: figures["made"] - figures[known]}
    if known == "sold" and "made" not in given:  # more was made than the plan said
        return figures | {"made": figures["sold"], "leftover": 0.0}
    raise Refusal("records.over_made", item=item.name, amount=figures[known], made=figures["made"])
