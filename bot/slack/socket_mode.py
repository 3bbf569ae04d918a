"""The Socket Mode connection. The SDK only logs a failed handshake, so we check for ourselves."""

import json
import logging
import re
import socket
import threading
import time
from contextlib import suppress

from slack_bolt import App
from slack_bolt.adapter.socket_mode import SocketModeHandler
from slack_sdk import WebClient
from slack_sdk.socket_mode.builtin.connection import Connection

from bot.messages.voice import Voice
from bot.slack.outcomes import CALL_ERRORS, cause_of, untrusted
from storage.notes import Note, Refusal

log = logging.getLogger("shikomi")

HELLO_SECONDS = 10.0
_LONGEST_WAIT = 20.0  # seconds between tries, while it is cut off


class _Witness(logging.Logger):
    """The SDK's logger. It keeps why a connection failed, and writes nothing, since the SDK's
    messages quote payloads and addresses with tickets in them."""

    def __init__(self) -> None:
        super().__init__("shikomi.socket", logging.WARNING)
        self.trouble = Note("slack.no_socket", cause="no greeting")

    def handle(self, record: logging.LogRecord) -> None:
        if status := re.search(r"handshake \(status: (\d+)", record.getMessage()):
            self.trouble = Note("slack.no_socket", cause=f"HTTP {status[1]}")

    def saw(self, error: Exception) -> None:
        self.trouble = untrusted(error) or Note("slack.no_socket", cause=cause_of(error))


def try_socket(client: WebClient, token: str) -> None:
    """Shakes hands and hangs up. It reads and acknowledges nothing, so Slack sends any event that
    came this way again, to a running bot."""
    witness = _Witness()
    connection = Connection(
        client.apps_connections_open(app_token=token)["url"],
        witness,
        proxy=client.proxy,
        on_error_listener=witness.saw,
        ssl_context=client.ssl,
    )
    connection.connect()
    is_open = connection.is_active()
    connection.close()
    if not is_open:
        raise Refusal(witness.trouble.key, **witness.trouble.facts)


class SlackSocket:
    def __init__(self, app: App, token: str) -> None:
        self._witness, self._greeted = _Witness(), threading.Event()
        self._client = SocketModeHandler(app, token, self._witness, concurrency=32).client
        self._client.on_error_listeners.append(self._witness.saw)
        self._client.on_message_listeners.append(self._heard)
        self._is_lost, self._said = False, ""
        self._next_try, self._wait = 0.0, 1.0

    def open(self) -> None:
        """Returns once Slack has said hello."""
        self._client.connect()
        if not (self._client.is_connected() and self._greeted.wait(HELLO_SECONDS)):
            raise Refusal(self._witness.trouble.key, **self._witness.trouble.facts)

    def close(self) -> None:
        """Wakes the SDK's reading threads first, for which it would wait up to four seconds."""
        client = self._client
        client.closed, client.auto_reconnect_enabled = True, False
        client.current_session_state.terminated = True
        if line := client.current_session and client.current_session.sock:
            with suppress(OSError):
                line.shutdown(socket.SHUT_RDWR)
        client.enqueue_message("{}")
        client.close()

    def watch(self) -> None:
        """To be called often. Connects again if need be, and logs each loss, cause and return."""
        if not self._client.is_connected():
            if not self._is_lost:
                log.warning("The connection to Slack is lost. Trying again.")
                self._greeted.clear()
                self._is_lost, self._said, self._next_try, self._wait = True, "", 0.0, 1.0
            if time.monotonic() >= self._next_try:
                self._try_again()
        elif self._is_lost and self._greeted.is_set():
            log.info("Connected to Slack again.")
            self._is_lost = False

    def _try_again(self) -> None:
        try:
            self._client.connect_to_new_endpoint()
        except CALL_ERRORS as error:
            self._witness.saw(error)
        self._next_try = time.monotonic() + self._wait
        self._wait = min(2 * self._wait, _LONGEST_WAIT)
        why = Voice("en").note(self._witness.trouble)
        if not self._client.is_connected() and why != self._said:
            log.warning("%s", why)
            self._said = why

    def _heard(self, text: str) -> None:
        if not self._greeted.is_set() and json.loads(text).get("type") == "hello":
            self._greeted.set()
