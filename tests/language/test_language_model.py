"""The optional language model, against a stand-in on loopback."""

import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from bot.config import Config
from bot.language_model import LanguageModel
from bot.origin import Origin
from engine.services.shop.rights import Role
from storage.changes import Author
from tests.shop import noisy

GIBBERISH = "zxqv blorp"


def completion(text):
    return json.dumps({"choices": [{"message": {"content": text}}]}).encode()


@pytest.fixture
def endpoint():
    released = threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def log_message(self, *_):
            pass

        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"])).decode()
            server.asked.append((self.path, self.headers["Authorization"], json.loads(body)))
            if server.body is None:
                released.wait()
                return
            self.send_response(server.status)
            self.end_headers()
            self.wfile.write(server.body)

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, server.status = [], 200
        server.url = f"http://127.0.0.1:{server.server_port}/v1"
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        yield server
        released.set()
        server.shutdown()


@pytest.fixture
def helped(shop, endpoint, monkeypatch):
    shop.load("item,price,cost\nBun,217,73")
    shop.sell({"Bun": noisy(40, 30)})
    monkeypatch.setenv("SHIKOMI_LLM_URL", endpoint.url)
    monkeypatch.setenv("SHIKOMI_LLM_MODEL", "small")
    monkeypatch.setenv("SHIKOMI_LLM_KEY", "secret")
    shop.assistant.language_model = Config().language_model()
    return shop


def changes(shop):
    return len(shop.assistant.answer("log", Origin("another")).rows)


def test_there_is_none_unless_it_is_set():
    assert Config().language_model() is None


def test_it_is_asked_only_what_cannot_be_read_and_is_sent_no_figures(helped, endpoint):
    endpoint.body = completion('```\nforecast "Bun" 2027-01-15\n```')
    helped.ok("how many buns should we bake on friday")
    assert endpoint.asked == []
    answer = helped.ok(GIBBERISH)
    assert (answer.kind, answer.understood) == ("forecast", ['forecast "Bun" 2027-01-15'])
    ((path, key, body),) = endpoint.asked
    assert (path, key, body["model"]) == ("/v1/chat/completions", "Bearer secret", "small")
    sent = str(body["messages"])
    assert "Bun" in sent and "2027-01-13" in sent and "217" not in sent and "73" not in sent


@pytest.mark.parametrize(
    "command",
    ["sold Bun 41", "set price Bun 220", "undo", "closed Friday", "set language ja", 'forget "x"'],
)
def test_its_changes_are_never_stored_unasked(helped, endpoint, command):
    helped.ok("sold Bun 39 yesterday")
    before, endpoint.body = changes(helped), completion(command)
    assert helped.ask(GIBBERISH).kind in ("confirm", "clarify")
    assert changes(helped) == before


def test_its_change_is_stored_after_a_yes(helped, endpoint):
    endpoint.body = completion("sold Bun 41")
    assert "sold Bun 41" in helped.ask(GIBBERISH).text
    assert "sold 41" in helped.ok("yes").text


def test_it_has_only_the_askers_rights(helped, endpoint):
    before, endpoint.body = changes(helped), completion("sold Bun 41\nset price Bun 1")
    staff = Origin("staff", author=Author("U1"), role=Role.MEMBER)
    assert helped.assistant.answer(GIBBERISH, staff).kind == "error"
    helped.assistant.answer("yes", staff)
    assert changes(helped) == before


@pytest.mark.parametrize(
    ("status", "body"),
    [
        (200, completion("Sure! I think they want a plan.")),
        (200, completion("plan Friday\nDROP TABLE sale")),
        (200, completion("none")),
        (200, completion("")),
        (200, completion(None)),
        (200, completion("plan\n" * 50)),
        (200, b"<html>"),
        (200, b"[]"),
        (200, b" " * 200_000),
        (500, completion("plan")),
        (200, None),
    ],
    ids=range(11),
)
def test_on_nonsense_or_a_time_out_the_local_reply_stands(helped, endpoint, status, body):
    helped.assistant.language_model = None
    local = helped.ask(GIBBERISH).text
    helped.assistant.language_model = LanguageModel(endpoint.url, "small", seconds=0.5)
    endpoint.status, endpoint.body = status, body
    assert helped.ask(GIBBERISH).text == local
    assert len(endpoint.asked) == 1
