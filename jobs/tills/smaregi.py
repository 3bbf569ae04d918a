"""スマレジ's Platform API."""

import datetime as dt
import itertools
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import quote
from zoneinfo import ZoneInfo

from pydantic import SecretStr

from engine.services.tills.outlets import Outlet
from jobs.tills.receipt_link import ReceiptPage
from jobs.tills.web import Unauthorized, Web, setting
from storage.notes import Refusal
from storage.receipts import Receipt, SoldLine

SCOPES = "pos.transactions:read pos.stores:read"
_SETTINGS = ["SMAREGI_CONTRACT_ID", "SMAREGI_CLIENT_ID", "SMAREGI_CLIENT_SECRET"]
_JAPAN = ZoneInfo("Asia/Tokyo")
_PAGE = 100  # the most, with details
_RANGE, _SECOND = dt.timedelta(days=30), dt.timedelta(seconds=1)


@dataclass
class Smaregi:
    api_url: str
    id_url: str
    contract: str
    client_id: str
    secret: SecretStr | None
    name: str = "smaregi"
    _token: SecretStr | None = field(default=None, init=False)

    def outlets(self, web: Web) -> list[Outlet]:
        pages = (self._get(web, "stores", {"limit": 1000, "page": n}) for n in itertools.count(1))
        return [
            Outlet(store["storeId"], store["storeName"], _JAPAN.key, "JP", "JPY")
            for page in itertools.takewhile(len, pages)
            for store in page
        ]

    def pages(
        self, web: Web, outlet: Outlet, start: dt.datetime, end: dt.datetime
    ) -> Iterator[ReceiptPage]:
        """A sale that is updated meanwhile leaves the range, and numbered pages would then skip
        another. So each request starts at the last time seen. Pages are turned only within one
        second, as when closing the day has updated every sale at once."""
        start, page = start.replace(microsecond=0), 1
        while start <= end:
            until = min(start + _RANGE, end)
            query = {
                "store_id": outlet.code,
                "upd_date_time-from": _stamp(start),
                "upd_date_time-to": _stamp(until if page == 1 else start),
                "sort": "updDateTime,transactionHeadId",
                "with_details": "all",
                "limit": _PAGE,
                "page": page,
            }
            if not (sales := self._get(web, "transactions", query)):
                start, page = (until if page == 1 else start).replace(microsecond=0) + _SECOND, 1
                continue
            last = dt.datetime.fromisoformat(sales[-1]["updDateTime"])
            yield ReceiptPage([receipt for sale in sales for receipt in _receipts(sale)], last)
            start, page = (last, 1) if last > start else (start, page + 1)

    def _get(self, web: Web, path: str, query: dict[str, Any]) -> list[Any]:
        url = f"{self.api_url.rstrip('/')}/{self._contract()}/pos/{path}"

        def ask() -> list[Any]:
            self._token = self._token or self._new_token(web)
            headers = {"Authorization": f"Bearer {self._token.get_secret_value()}"}
            found = web.json("GET", url, _SETTINGS, params=query, headers=headers)
            if not isinstance(found, list):
                raise TypeError
            return found

        try:
            return ask()
        except Refusal as refusal:
            had_one, self._token = self._token is not None, None  # a new one has any new scope
            if not (had_one and isinstance(refusal, Unauthorized)):
                raise
        return ask()  # it had expired

    def _new_token(self, web: Web) -> SecretStr:
        url = f"{self.id_url.rstrip('/')}/app/{self._contract()}/token"
        app = setting(_SETTINGS[1], self.client_id), setting(_SETTINGS[2], self.secret)
        form = {"grant_type": "client_credentials", "scope": SCOPES}
        return SecretStr(web.json("POST", url, _SETTINGS, auth=app, data=form)["access_token"])

    def _contract(self) -> str:
        return quote(setting(_SETTINGS[0], self.contract), safe="")


def _stamp(time: dt.datetime) -> str:
    return time.astimezone(_JAPAN).isoformat(timespec="seconds")


def _receipts(sale: Any) -> Iterator[Receipt]:
    """返品取消 adds a negative twin to a sale. Both are left out, as they are from a file."""
    made = sale.get("terminalTranDateTime") or sale["transactionDateTime"]
    at = dt.datetime.fromisoformat(made).astimezone(_JAPAN)
    day = dt.date.fromisoformat(sale["sumDate"]) if sale.get("sumDate") else None
    twinned = sale.get("disposeDivision")
    if twinned == "2" and (original := sale.get("disposeServerTransactionHeadId")):
        yield Receipt(original, at, [])
    is_a_sale = sale["transactionHeadDivision"] == "1" and sale.get("cancelDivision") != "1"
    details = sale["details"] if is_a_sale and twinned not in ("1", "2") else []
    lines = [_line(detail, sale.get("returnSales") == "1") for detail in details]
    yield Receipt(sale["transactionHeadId"], at, lines, day)


def _line(detail: Any, is_return: bool) -> SoldLine:
    amount, price = float(detail["quantity"]), detail.get("salesPrice")
    if is_return or detail["transactionDetailDivision"] == "2":
        amount = -abs(amount)
    name, category = detail.get("productName") or "", detail.get("categoryName")
    return SoldLine(name, amount, float(price) if price else None, category=category)
