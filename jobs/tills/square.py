"""Square's Locations and Orders APIs."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any
from zoneinfo import ZoneInfo

from babel.numbers import get_currency_precision
from pydantic import SecretStr

from engine.services.tills.outlets import Outlet
from jobs.tills.receipt_link import ReceiptPage
from jobs.tills.web import Web, setting
from storage.importing.layouts.tills import NO_VARIANT
from storage.names import name_key
from storage.receipts import Receipt, SoldLine

VERSION, _PAGE = "2026-11-18", 1000
_UNITS = {
    "METRIC_GRAM": "g",
    "METRIC_KILOGRAM": "kg",
    "IMPERIAL_WEIGHT_OUNCE": "oz",
    "IMPERIAL_POUND": "lb",
    "METRIC_MILLILITER": "ml",
    "METRIC_LITER": "L",
}


@dataclass
class Square:
    url: str
    token: SecretStr
    name: str = "square"

    def outlets(self, web: Web) -> list[Outlet]:
        places = self._ask(web, "GET", "locations").get("locations", [])
        return [
            Outlet(
                place["id"],
                place.get("name") or "",
                place.get("timezone") or "UTC",
                place.get("country"),
                place.get("currency"),
                place.get("language_code"),
            )
            for place in sorted(places, key=lambda place: place.get("status") != "ACTIVE")
        ]

    def pages(
        self, web: Web, outlet: Outlet, start: dt.datetime, end: dt.datetime
    ) -> Iterator[ReceiptPage]:
        times = {"start_at": _stamp(start), "end_at": _stamp(end)}
        search = {
            "location_ids": [outlet.code],
            "limit": _PAGE,
            "query": {
                "filter": {"date_time_filter": {"updated_at": times}},
                "sort": {"sort_field": "UPDATED_AT", "sort_order": "ASC"},
            },
        }
        zone = ZoneInfo(outlet.timezone)
        while True:  # a short page, or an empty one, is not the end
            found = self._ask(web, "POST", "orders/search", json=search)
            if found.get("errors"):
                raise ValueError
            if orders := found.get("orders"):
                reached = min(dt.datetime.fromisoformat(orders[-1]["updated_at"]), end)
                yield ReceiptPage([_receipt(order, zone) for order in orders], reached)
            if not found.get("cursor"):
                return
            search["cursor"] = found["cursor"]

    def _ask(self, web: Web, method: str, path: str, **request: Any) -> Any:
        name = "SQUARE_ACCESS_TOKEN"
        headers = {
            "Authorization": f"Bearer {setting(name, self.token)}",
            "Square-Version": VERSION,
        }
        url = f"{self.url.rstrip('/')}/v2/{path}"
        return web.json(method, url, [name], headers=headers, **request)


def _stamp(time: dt.datetime) -> str:
    return time.astimezone(dt.UTC).isoformat(timespec="seconds").replace("+00:00", "Z")


def _receipt(order: Any, zone: ZoneInfo) -> Receipt:
    """It counts when it was paid, as in Square's reports, though it may be collected later."""
    paid = [tender["created_at"] for tender in order.get("tenders", []) if "created_at" in tender]
    times = paid or [order.get("closed_at") or order["created_at"]]
    at = max(map(dt.datetime.fromisoformat, times)).astimezone(zone)
    if order["state"] != "COMPLETED":
        return Receipt(order["id"], at, [])
    returned = (line for r in order.get("returns", []) for line in r.get("return_line_items", []))
    lines = [_line(line, 1, "gross_sales_money") for line in order.get("line_items", [])]
    lines += [_line(line, -1, "gross_return_money") for line in returned]
    return Receipt(order["id"], at, [line for line in lines if line])


def _line(line: Any, sign: int, takings: str) -> SoldLine | None:
    if line.get("item_type", "ITEM") != "ITEM" or not line.get("name"):
        return None
    name, variation, amount = (
        line["name"],
        line.get("variation_name") or "",
        float(line["quantity"]),
    )
    if name_key(variation) not in NO_VARIANT:
        name += " " + variation
    price = None
    if amount and (money := line.get(takings)):
        whole = money.get("amount", 0) / 10 ** get_currency_precision(money["currency"])
        price = round(abs(whole / amount), 4)
    measure = line.get("quantity_unit", {}).get("measurement_unit", {})
    unit = _UNITS.get(measure.get("weight_unit") or measure.get("volume_unit"), "")
    return SoldLine(name, sign * abs(amount), price, unit)
