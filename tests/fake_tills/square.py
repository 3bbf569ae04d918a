import base64
import datetime as dt
import hashlib
import json

from tests.fake_tills.server import CUSTOMER, PRICE, STAFF, FakeTill


def stamp(time):
    return time.astimezone(dt.UTC).strftime("%Y-%m-%dT%H:%M:%S.000Z")


class FakeSquare(FakeTill):
    secret = "EAAA-made-up-token"
    country, currency = "JP", "JPY"
    limited = (429, {"errors": [{"category": "RATE_LIMIT_ERROR", "code": "RATE_LIMITED"}]})

    def __init__(self, *arguments, **named):
        super().__init__(*arguments, **named)
        self._cursors = {}

    @property
    def environment(self):
        return {"SQUARE_API_URL": self.url, "SQUARE_ACCESS_TOKEN": FakeSquare.secret}

    def answer(self, method, path, _query, headers, body):
        if headers["Authorization"] != f"Bearer {self.secret}":
            error = {"category": "AUTHENTICATION_ERROR", "code": "ACCESS_TOKEN_EXPIRED"}
            return 401, {"errors": [error | {"detail": headers["Authorization"]}]}
        dt.date.fromisoformat(headers["Square-Version"] or "")
        if (method, path) == ("GET", "/v2/locations"):
            return 200, {"locations": [self._location(name) for name in self.shops]}
        assert (method, path) == ("POST", "/v2/orders/search")
        assert headers["Content-Type"] == "application/json"
        self.searches += 1
        return self.before_search() or self._search(json.loads(body))

    def _location(self, name):
        place = {"timezone": self.zone.key, "country": self.country, "currency": self.currency}
        return {"id": f"L{self.shops.index(name)}", "name": name, "status": "ACTIVE"} | place

    def _search(self, search):
        cursor = search.pop("cursor", None)
        assert search.keys() <= {"location_ids", "limit", "query"}
        assert 1 <= len(search["location_ids"]) <= 10 and 1 <= search["limit"] <= 1000
        assert search["query"]["filter"].keys() == {"date_time_filter"}
        ((field, times),) = search["query"]["filter"]["date_time_filter"].items()
        assert search["query"]["sort"] == {"sort_field": field.upper(), "sort_order": "ASC"}
        assert field == "updated_at"
        start, end = (dt.datetime.fromisoformat(times[name]) for name in ("start_at", "end_at"))
        assert start.tzinfo and start <= end
        if cursor:
            first_search, found = self._cursors[cursor]
            assert search == first_search
        else:
            shops = [self.shops[int(code[1:])] for code in search["location_ids"]]
            found = self.updated_between(shops, start, end)
        size = min(self.most, search["limit"])
        if self.most < 10:  # pages of any length, even none
            size = len(self._cursors) % (self.most + 1)
        reply = {"orders": [self.order(sale) for sale in found[:size]]} if found[:size] else {}
        if found[size:]:
            reply["cursor"] = f"cursor{self.searches}"
            self._cursors[reply["cursor"]] = search, found[size:]
        return 200, reply

    def order(self, sale):
        digest = hashlib.sha256(str(sale.number).encode()).digest()
        order = {
            "id": base64.b64encode(digest, b"Zz").decode()[:29],
            "location_id": f"L{self.shops.index(sale.shop)}",
            "state": "CANCELED" if sale.voided else "COMPLETED",
            "created_at": stamp(sale.at),
            "closed_at": stamp(sale.at),
            "updated_at": stamp(sale.updated),
            "customer_id": CUSTOMER,
            "ticket_name": STAFF,
        }
        lines = sale.lines.items()
        if sold := [
            self._line(n, amount, "gross_sales_money") for n, amount in lines if amount > 0
        ]:
            others = [{"quantity": "1", "item_type": "CUSTOM_AMOUNT"}]
            others += [{"name": "Gift Card", "quantity": "1", "item_type": "GIFT_CARD"}]
            order["line_items"] = sold + others
            order["tenders"] = [{"type": "CASH", "created_at": stamp(sale.at)}]
        if back := [
            self._line(n, -amount, "gross_return_money") for n, amount in lines if amount < 0
        ]:
            order["returns"] = [{"return_line_items": back}]
        return order | (sale.extra or {})

    def _line(self, name, amount, takings):
        name, _, variation = name.partition("|")
        return {
            "name": name,
            "variation_name": variation or "Regular",
            "quantity": str(amount),
            "item_type": "ITEM",
            takings: {"amount": round(PRICE * amount), "currency": self.currency},
        }

    def export(self):
        lines = ["Date,Time,Item,Qty,Price Point Name,Gross Sales,Event Type,Location"]
        for sale in self.sales:
            for full_name, amount in sale.lines.items():
                name, _, variation = full_name.partition("|")
                lines.append(
                    f"{sale.at:%Y-%m-%d,%H:%M:%S},{name}{' (Voided)' * sale.voided},{amount},"
                    f"{variation or 'Regular'},{PRICE * amount},"
                    f"{'Refund' if amount < 0 else 'Payment'},{sale.shop}"
                )
        return "\n".join(lines)
