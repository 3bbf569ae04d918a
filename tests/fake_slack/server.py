"""The two servers, and the people who type into them."""

import json
import re
import threading
import time
from collections import defaultdict, deque
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

from websockets.exceptions import ConnectionClosed
from websockets.sync.server import serve

from tests.fake_slack.block_kit import Invalid
from tests.fake_slack.web_api import BOT, TEAM, Post, Refused, WebApi

BOT_TOKEN, APP_TOKEN = "xoxb-made-up", "xapp-made-up"


class FakeSlack:
    """`faults[method]` is a queue of what to do to the next calls: "429", "500", "drop" (act,
    then hang up), "drop_before", an error code, or a function to call first. "late:500" or
    "late:fatal_error" acts, then fails. "respond" and "upload" count as methods.

    With `tls`, a server's SSLContext, the Web API and the files are served over HTTPS."""

    def __init__(self, tls=None):
        self.faults = defaultdict(deque)
        self.violations = []
        self.downloads = {}
        self.acks = {}  # envelope id → (seconds it took, payload)
        self.connections = 0
        self._sent = {}
        self.refuses_sockets = False
        self.greets = True
        self._sockets = []
        self._http = ThreadingHTTPServer(("127.0.0.1", 0), _handler(self))
        if tls:
            self._http.socket = tls.wrap_socket(self._http.socket, server_side=True)
        self._websocket = serve(
            self._talk,
            "127.0.0.1",
            0,
            process_request=self._admit,
            ping_interval=None,
            close_timeout=0.2,
        )
        self.url = f"{'https' if tls else 'http'}://127.0.0.1:{self._http.server_port}"
        self.api = WebApi(self.url, f"ws://127.0.0.1:{self._websocket.socket.getsockname()[1]}/")
        threading.Thread(target=self._http.serve_forever, args=(0.02,), daemon=True).start()
        threading.Thread(target=self._websocket.serve_forever, daemon=True).start()

    @property
    def scopes(self):
        return self.api.scopes

    @scopes.setter
    def scopes(self, granted):
        self.api.scopes = list(granted)

    @property
    def open_sockets(self):
        return len(self._sockets)

    @property
    def environment(self):
        return {
            "SLACK_BOT_TOKEN": BOT_TOKEN,
            "SLACK_APP_TOKEN": APP_TOKEN,
            "SLACK_API_URL": f"{self.url}/api/",
        }

    def close(self):
        self._http.shutdown()
        self._http.server_close()
        self._websocket.shutdown()

    def wait(self, condition, seconds=45):
        deadline = time.monotonic() + seconds
        while not (result := condition()):
            assert not self.violations, self.violations
            assert time.monotonic() < deadline, [post.text[:150] for post in self.api.posts[-3:]]
            time.sleep(0.01)
        return result

    def post(self, number):
        """The bot's nth message, counting from 0, once it has come."""
        self.wait(lambda: len(self.api.posts) > number)
        return self.api.posts[number]

    def send(self, kind, payload, retry=0, wait=True):
        """Sends an envelope, and gives its id."""
        envelope = f"envelope-{next(self.api.numbers)}"
        socket = self.wait(lambda: self._sockets[-1:])[0]
        self._sent[envelope] = time.monotonic()
        body = {"envelope_id": envelope, "type": kind, "payload": payload, "retry_attempt": retry}
        socket.send(json.dumps(body | {"accepts_response_payload": kind != "events_api"}))
        if wait:
            self.wait(lambda: envelope in self.acks)
        return envelope

    def event_payload(self, event):
        return {
            "type": "event_callback",
            "team_id": TEAM,
            "event_id": f"Ev{next(self.api.numbers)}",
            "event": event,
            "authorizations": [{"team_id": TEAM, "user_id": BOT, "is_bot": True}],
        }

    def event(self, event, **options):
        self.send("events_api", self.event_payload(event), **options)
        return event

    def message(self, text, user, **fields):
        text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
        text = re.sub(r"&lt;(#[CG]\w+(?:\|[\w-]*)?)&gt;", r"<\1>", text)  # picked from the list
        return {"text": text, "user": user, "team": TEAM, "ts": self.api.new_ts()} | fields

    def mention(self, text, user="UADMIN", channel="C1", wait=True, **fields):
        event = self.message(text, user, type="app_mention", channel=channel, **fields)
        return self.event(event | {"text": f"<@{BOT}> {event['text']}"}, wait=wait)

    def dm(self, text, user="UADMIN", wait=True, **fields):
        place = {"type": "message", "channel": "D" + user, "channel_type": "im"}
        return self.event(self.message(text, user, **place, **fields), wait=wait)

    def _interaction(self, channel):
        name = f"trigger-{next(self.api.numbers)}"
        self.api.triggers[name] = time.monotonic()
        self.api.response_urls[name] = channel
        return {"trigger_id": name, "response_url": f"{self.url}/respond/{name}"}

    def command(self, text, user="UADMIN", channel="C1"):
        payload = {"command": "/shikomi", "text": text, "team_id": TEAM}
        self.send(
            "slash_commands",
            payload | {"user_id": user, "channel_id": channel} | self._interaction(channel),
        )

    def click(self, post, label, user="UADMIN"):
        if post.ts in self.api.response_urls:  # only they see it, so Slack does not say what it was
            place = {"channel": {"id": post.channel}, "container": {"is_ephemeral": True}}
            return self.press(post.buttons[label], user, **place)
        source = {"ts": post.ts} | ({"thread_ts": post.thread} if post.thread else {})
        return self.press(post.buttons[label], user, channel={"id": post.channel}, message=source)

    def press(self, button, user, **place):
        payload = {"type": "block_actions", "team": {"id": TEAM}, "user": {"id": user}}
        actions = [button | {"block_id": "b", "action_ts": self.api.new_ts()}]
        interaction = self._interaction(place.get("channel", {}).get("id"))
        if "channel" not in place:  # on Home, or in a modal
            del interaction["response_url"]
        self.send("interactive", payload | place | {"actions": actions} | interaction)

    def open_form(self, post, label, user="UADMIN"):
        seen = len(self.api.views)
        self.click(post, label, user)
        return self.wait(lambda: self.api.views[seen + 1 :])[0]

    def fill_in(self, post, label, values, user="UADMIN"):
        """Presses a button that opens a form, and sends every page with these values by label."""
        view = self.open_form(post, label, user)
        while view:
            view = self.submit(view, values, user)

    def submit(self, view, values, user="UADMIN"):
        """Gives the view that takes this one's place, if any."""
        payload = {"type": "view_submission", "team": {"id": TEAM}, "user": {"id": user}}
        envelope = self.send("interactive", payload | {"view": _filled(view, values)})
        if answer := self.acks[envelope][1]:
            assert answer["response_action"] == "update"
            return self.api.views_update({"view_id": view["id"], "view": answer["view"]})["view"]
        return None

    def press_in(self, view, label, values, user="UADMIN"):
        """Presses a button inside a form, and gives the view as it then becomes."""
        seen, buttons = len(self.api.views), Post("", "", None, view).buttons
        self.press(buttons[label], user, view=_filled(view, values))
        return self.wait(lambda: self.api.views[seen:])[0]

    def file(self, name, data):
        self.downloads[f"/files/{name}"] = data.encode() if isinstance(data, str) else data
        return {"id": f"F{name}", "name": name, "url_private_download": f"{self.url}/files/{name}"}

    def said(self, words, after=0):
        """The first post from this position on that has these words, once it has come."""
        return self.wait(lambda: [post for post in self.api.posts[after:] if words in post.text])[0]

    def drop_socket(self, politely=False):
        socket = self._sockets.pop()
        if politely:
            socket.send(json.dumps({"type": "disconnect", "reason": "refresh_requested"}))
        else:
            socket.close()

    def _admit(self, socket, _request):
        return socket.respond(403, "Forbidden") if self.refuses_sockets else None

    def _talk(self, socket):
        self._sockets.append(socket)
        self.connections += 1
        try:
            if self.greets:
                socket.send(json.dumps({"type": "hello"}))
            for text in socket:
                ack = json.loads(text)
                seconds = time.monotonic() - self._sent[ack["envelope_id"]]
                self.acks[ack["envelope_id"]] = (seconds, ack.get("payload"))
        except ConnectionClosed:
            pass
        with suppress(ValueError):
            self._sockets.remove(socket)


def _filled(view, values):
    state = {}
    for block in (block for block in view["blocks"] if block["type"] == "input"):
        value = values.get(block["label"]["text"].strip(), block["element"].get("initial_value"))
        shapes = {
            "static_select": {"selected_option": value and {"value": value}},
            "file_input": {"files": value},
        }
        state[block["block_id"]] = {"value": shapes.get(block["element"]["type"], {"value": value})}
    return view | {"state": {"values": state}}


def _handler(slack):
    class Handler(BaseHTTPRequestHandler):
        def log_message(self, *_):
            pass

        def answer(self, body, status=200, **headers):
            data = body if isinstance(body, bytes) else json.dumps(body).encode()
            self.send_response(status)
            headers = {"Content_Type": "application/json", "Content_Length": len(data)} | headers
            for name, value in headers.items():
                self.send_header(name.replace("_", "-"), str(value))
            self.end_headers()
            self.wfile.write(data)

        def do_GET(self):
            if (
                self.headers["Authorization"] != f"Bearer {BOT_TOKEN}"
                or "files:read" not in slack.scopes
            ):
                return self.answer(
                    b"<!DOCTYPE html><title>Sign in</title>", Content_Type="text/html"
                )
            found = slack.downloads[self.path]
            if isinstance(found, str):
                return self.answer(b"", 302, Location=found)
            return self.answer(found, Content_Type="application/octet-stream")

        def do_POST(self):
            data = self.rfile.read(int(self.headers["Content-Length"] or 0))
            address = urlsplit(self.path)
            _, area, name = address.path.split("/")
            try:
                if area in ("upload", "respond") and slack.faults[area]:
                    return self.fail(slack.faults[area].popleft())
                if area == "upload":
                    slack.api.files[name].data = data
                    return self.answer(b"OK", Content_Type="text/plain")
                is_json = "json" in (self.headers["Content-Type"] or "")
                body = json.loads(data or b"{}") if is_json else dict(parse_qsl(data.decode()))
                if area == "respond":
                    slack.api.respond(name, body)
                    return self.answer({"ok": True})
                return self.call(name, body | dict(parse_qsl(address.query)))
            except Refused as error:
                return self.answer({"ok": False, "error": str(error)} | error.fields)
            except (Invalid, KeyError, AttributeError) as error:
                slack.violations.append(f"{name}: {error!r}")
                return self.answer({"ok": False, "error": "invalid_blocks"})

        def fail(self, fault):
            if fault.isdigit():
                return self.answer(b"error", int(fault), Content_Type="text/plain")
            if fault != "drop_before":
                self.answer({"ok": False, "error": fault}, 404 if fault.endswith("_url") else 200)
            return None

        def call(self, method, body):
            token = APP_TOKEN if method == "apps.connections.open" else BOT_TOKEN
            if self.headers["Authorization"] != f"Bearer {token}":
                raise Refused("invalid_auth")
            fault = slack.faults[method].popleft() if slack.faults[method] else None
            if callable(fault):
                fault = fault()
            act = getattr(slack.api, method.replace(".", "_"))
            if fault and fault.startswith("late:"):
                act(body)
                fault = fault.removeprefix("late:")
            if fault == "429":
                return self.answer({"ok": False, "error": "ratelimited"}, 429, Retry_After=1)
            if fault and fault.isdigit():
                return self.answer(b"<html>Error</html>", int(fault), Content_Type="text/html")
            if fault == "drop_before":
                return None
            if fault not in (None, "drop"):
                raise Refused(fault)
            result = act(body)
            if fault == "drop":
                return None
            return self.answer({"ok": True} | result, X_OAuth_Scopes=",".join(slack.scopes))

    return Handler
