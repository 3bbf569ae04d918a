"""Slack's requests over HTTP, for a bot behind a proxy that ends TLS. Bolt checks each
signature."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any

from slack_bolt import App, BoltRequest
from slack_sdk.signature import SignatureVerifier

from storage.notes import Refusal

_MOST_BYTES = 4 << 20


@contextmanager
def listening(
    app: App, secret: str, address: tuple[str, int], healthy: Callable[[], bool]
) -> Iterator[int]:
    """Gives the port. GET /health answers 200 while the scheduler is beating."""

    class Handler(BaseHTTPRequestHandler):
        timeout = 10

        def log_message(self, *_: Any) -> None:
            pass

        def do_GET(self) -> None:
            if self.path.split("?")[0] not in ("/health", "/healthz"):
                return self._answer(404)
            return self._answer(200, "ok") if healthy() else self._answer(503)

        def do_POST(self) -> None:
            length = self.headers.get("Content-Length", "")
            if not length.isdigit() or int(length) > _MOST_BYTES:
                return self._answer(413)
            body, headers = self.rfile.read(int(length)), dict(self.headers.items())
            try:  # before Bolt parses anything, or answers its unsigned ssl_check
                signed = SignatureVerifier(secret).is_valid_request(body, headers)
            except (ValueError, TypeError):
                signed = False
            if not signed:
                return self._answer(401)
            response = app.dispatch(BoltRequest(body=body.decode(), headers=dict(headers)))
            return self._answer(
                response.status, response.body, response.first_headers().get("content-type")
            )

        def _answer(self, status: int, body: str = "", kind: str | None = None) -> None:
            self.send_response(status)
            self.send_header("Content-Type", kind or "text/plain")
            self.send_header("Content-Length", str(len(body.encode())))
            self.end_headers()
            self.wfile.write(body.encode())

    class Server(ThreadingHTTPServer):
        request_queue_size = 128

    try:
        server = Server(address, Handler)
    except OSError as error:
        raise Refusal(
            "slack.cannot_listen", address=f"{address[0]}:{address[1]}", cause=error.strerror
        ) from None
    with server:
        threading.Thread(target=server.serve_forever, args=(0.1,), daemon=True).start()
        try:
            yield server.server_port
        finally:
            server.shutdown()
