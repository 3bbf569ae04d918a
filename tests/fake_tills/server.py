"""What the fake tills share: made-up sales, a server, and ways to fail."""

import datetime as dt
import json
import threading
from collections import Counter
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit
from zoneinfo import ZoneInfo

PRICE = 250
CUSTOMER, STAFF = "Hanako Customer", "Taro Cashier"


@dataclass
class MadeUpSale:
    number: int
    at: dt.datetime
    updated: dt.datetime
    lines: dict  # "item" or "item|variation" → amount; below 0 for a return
    shop: str
    voided: bool = False
    day: dt.date | None = None  # on which the till counts it, if not that of `at`
    extra: dict | None = None  # fields of the vendor's own


class FakeTill:
    def __init__(self, shops=("Ekimae",), zone="Asia/Tokyo"):
        self.shops, self.zone = list(shops), ZoneInfo(zone)
        self.sales, self.violations = [], []
        self.searches = 0
        self.most = 1000  # on a page
        self.before_search = lambda: None  # may give a reply of its own
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), self._handler())
        self.url = f"http://127.0.0.1:{self._server.server_port}"
        threading.Thread(target=self._server.serve_forever, args=[0.01], daemon=True).start()

    def close(self):
        self._server.shutdown()
        self._server.server_close()

    def time(self, text):
        return dt.datetime.fromisoformat(str(text)).replace(tzinfo=self.zone)

    def sell(self, at, lines, arrives=None, shop=None, **more):
        times = self.time(at), self.time(arrives or at)
        sale = MadeUpSale(len(self.sales) + 1, *times, lines, shop or self.shops[0], **more)
        self.sales.append(sale)
        return sale

    def edit(self, sale, when, **changes):
        vars(sale).update(changes, updated=self.time(when))

    def totals(self):
        """(date, item) → sold, counted without any of the product's code."""
        totals = Counter()
        for sale in self.sales:
            for name, amount in sale.lines.items():
                day = str(sale.day or sale.at.date())
                totals[day, name.replace("|", " ")] += 0 if sale.voided else amount
        return dict(+totals)

    def updated_between(self, shops, start, end):
        found = (s for s in self.sales if s.shop in shops and start <= s.updated <= end)
        return sorted(found, key=lambda sale: (sale.updated, sale.number))

    def _handler(self):
        till = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                url = urlsplit(self.path)
                body = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
                query = dict(parse_qsl(url.query))
                try:
                    reply = till.answer(self.command, url.path, query, self.headers, body)
                except (AssertionError, KeyError, ValueError) as error:
                    till.violations.append(f"{self.path} {body}: {error!r}")
                    reply = 400, {}
                status, content, *headers = reply
                data = content if isinstance(content, bytes) else json.dumps(content).encode()
                self.send_response(status)
                for pair in [("Content-Length", len(data)), *headers]:
                    self.send_header(*pair)
                self.end_headers()
                self.wfile.write(data)

            do_POST = do_GET

            def log_message(self, *_):
                pass

        return Handler
