import base64
import datetime as dt
import re
from urllib.parse import parse_qsl

from tests.fake_tills.server import CUSTOMER, PRICE, STAFF, FakeTill

SCOPES = {"pos.transactions:read", "pos.stores:read"}
PARAMETERS = {"store_id", "upd_date_time-from", "upd_date_time-to", "sort", "with_details"}


class FakeSmaregi(FakeTill):
    secret = "made-up-client-secret"
    limited = (429, {"title": "Too Many Requests"}, ("Retry-After", "0"))
    token = 0  # the number of the one that is valid

    @property
    def environment(self):
        return {
            "SMAREGI_API_URL": self.url,
            "SMAREGI_ID_URL": self.url,
            "SMAREGI_CONTRACT_ID": "sb_1",
            "SMAREGI_CLIENT_ID": "app",
            "SMAREGI_CLIENT_SECRET": FakeSmaregi.secret,
        }

    def answer(self, method, path, query, headers, body):
        if (method, path) == ("POST", "/app/sb_1/token"):
            return self._new_token(headers, dict(parse_qsl(body)))
        assert method == "GET"
        if headers["Authorization"] != f"Bearer {self.secret}-{self.token}":
            return 401, {"title": "Unauthorized", "detail": headers["Authorization"]}
        limit, page = int(query.pop("limit")), int(query.pop("page"))
        assert 1 <= limit <= 1000 and page >= 1
        if path == "/sb_1/pos/stores":
            stores = [{"storeId": str(n), "storeName": s} for n, s in enumerate(self.shops, 1)]
            return 200, stores[(page - 1) * limit : page * limit]
        assert path == "/sb_1/pos/transactions" and query.keys() <= PARAMETERS
        self.searches += 1
        return self.before_search() or self._search(query, limit, page)

    def _new_token(self, headers, form):
        assert headers["Content-Type"] == "application/x-www-form-urlencoded"
        assert form["grant_type"] == "client_credentials" and set(form["scope"].split()) == SCOPES
        basic = base64.b64encode(f"app:{self.secret}".encode()).decode()
        if headers["Authorization"] != f"Basic {basic}":
            return 401, {"error": "invalid_client"}
        self.token += 1
        token = f"{self.secret}-{self.token}"
        return 200, {"access_token": token, "token_type": "Bearer", "expires_in": 3600}

    def _search(self, query, limit, page):
        assert query["with_details"] == "all" and limit <= 100
        assert query["sort"] == "updDateTime,transactionHeadId"
        times = [query[f"upd_date_time-{end}"] for end in ("from", "to")]
        assert all(re.fullmatch(r"[\d-]{10}T[\d:]{8}\+09:00", time) for time in times)
        start, end = map(dt.datetime.fromisoformat, times)
        assert dt.timedelta(0) <= end - start <= dt.timedelta(days=31)
        found = self.updated_between([self.shops[int(query["store_id"]) - 1]], start, end)
        size = min(limit, self.most)
        return 200, [self._transaction(sale) for sale in found[(page - 1) * size : page * size]]

    def _transaction(self, sale):
        details = [
            {
                "transactionDetailDivision": "2" if amount < 0 else "1",
                "productName": name.replace("|", " "),
                "categoryName": "パン",
                "salesPrice": str(PRICE),
                "quantity": str(abs(amount)),
            }
            for name, amount in sale.lines.items()
        ]
        return {
            "transactionHeadId": str(sale.number),
            "transactionHeadDivision": "1",
            "cancelDivision": str(int(sale.voided)),
            "disposeDivision": "0",
            "returnSales": "0",
            "transactionDateTime": sale.updated.isoformat(),
            "terminalTranDateTime": sale.at.isoformat(),
            "updDateTime": sale.updated.isoformat(),
            "sumDate": sale.day and str(sale.day),
            "customerCode": CUSTOMER,
            "staffName": STAFF,
            "details": details,
        } | (sale.extra or {})

    def export(self):
        lines = [
            "取引ID,端末取引日時,締め日,取引区分,取消区分,店舗名,取引明細区分,商品名,販売単価,数量"
        ]
        lines += [
            f"{sale.number},{sale.at:%Y/%m/%d %H:%M:%S},{sale.day or sale.at:%Y/%m/%d},1,"
            f"{int(sale.voided)},{sale.shop},{1 + (amount < 0)},{name.replace('|', ' ')},"
            f"{PRICE},{abs(amount)}"
            for sale in self.sales
            for name, amount in sale.lines.items()
        ]
        return "\n".join(lines)
