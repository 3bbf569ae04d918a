"""A table as CSV or as a sheet's cells, in the columns that import reads."""

import csv
import datetime as dt
import io
import re
from typing import Any

from sqlmodel import Session

from storage.sql import read_frame

_QUERIES = {
    "sales": """
        SELECT date, item.name AS item, sold, shop.name AS shop, made, leftover, sold_out,
               sale.price, sale.cost, promo, category, stores, run
        FROM sale JOIN item ON item.id = item_id JOIN shop ON shop.id = shop_id
        ORDER BY date, shop_id, item_id, run""",
    "items": """
        SELECT name AS item, category, unit, aliases, price, cost, salvage, batch, min, max,
               prep_days, shelf_life, stock, pack, min_order, min_stock, max_stock, lead_days,
               order_days, holding_cost, substitute, supplier, made_here, made_to_order,
               bake_minutes
        FROM item ORDER BY id""",
    "recipes": """
        SELECT item.name AS item, ingredient.name AS ingredient, amount
        FROM recipe JOIN item ON item.id = item_id
                    JOIN item AS ingredient ON ingredient.id = ingredient_id
        ORDER BY item_id, ingredient_id""",
    "weather": """
        SELECT date, shop.name AS shop, temperature, humidity, rain
        FROM weather LEFT JOIN shop ON shop.id = shop_id ORDER BY date, shop_id NULLS FIRST""",
    "forecast": """
        SELECT date, item.name AS item, mean, sd, days, shop.name AS shop
        FROM own_forecast JOIN item ON item.id = item_id JOIN shop ON shop.id = shop_id
        ORDER BY date, shop_id, item_id""",
}
EXPORTS = tuple(_QUERIES)


def export_csv(session: Session, table: str) -> tuple[bytes, int]:
    """The file and its number of rows. Without its byte-order mark, Japanese Excel garbles it."""
    rows = read_frame(session, _QUERIES[table])
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(rows.columns)
    writer.writerows(map(_cell, row) for row in rows.itertuples(index=False))
    return text.getvalue().encode("utf-8-sig"), len(rows)


def export_cells(session: Session, table: str, most: int) -> list[list[Any]] | None:
    """The header and the rows, as text, numbers and dates. None if there are over `most` rows."""
    rows = read_frame(session, f"{_QUERIES[table]} LIMIT {most + 1}")
    if len(rows) > most:
        return None
    if "date" in rows:
        rows["date"] = [dt.date.fromisoformat(day) for day in rows["date"]]
    return [list(rows.columns), *(list(map(_typed, row)) for row in rows.itertuples(index=False))]


def _typed(value: Any) -> Any:
    if isinstance(value, str):  # import takes one apostrophe off these, as the CSV's guard
        return "'" + value if re.match(r"'+[=+\-@]", value) else value
    if value != value:
        return None
    is_too_fine = isinstance(value, float) and float(f"{value:.12g}") != value
    return _cell(value) if is_too_fine else value  # import reads a number cell to 12 digits


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return "'" + value if re.match(r"'*[=+\-@]", value) else value  # text, not a formula
    if value is None or value != value:
        return ""
    text = repr(float(value)).removesuffix(".0")
    # A reader cannot tell whether 1.234 is a thousand, but 1.2340 is plain.
    return text + "0" if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text) else text
