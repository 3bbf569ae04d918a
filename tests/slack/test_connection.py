"""The socket, certificates and scopes, as `serve` and `doctor` report them."""

import logging
import shutil
import ssl
import subprocess

import httpx
import pytest
from typer.testing import CliRunner

from bot.cli import app
from bot.config import Config
from bot.messages.voice import Voice
from bot.slack.checks import check_bot_token, check_connection
from bot.slack.serving import running, web_client
from bot.slack.uploads import download
from jobs import certificates
from storage.notes import Refusal
from tests.fake_slack import BOT_TOKEN, FakeSlack

SALES = "date,item,sold\n2027-01-12,抹茶,4"
FIRST_SCOPES = [
    "app_mentions:read",
    "channels:read",
    "chat:write",
    "commands",
    "files:read",
    "files:write",
    "groups:read",
    "im:history",
    "users:read",
]


def findings(level):
    """What doctor says of Slack."""
    found = []
    for check in (check_bot_token, check_connection):
        try:
            found.extend(check(Config()))
        except Refusal as refusal:
            found.append(("fault", refusal.note))
    return "\n".join(Voice("en").note(note) for kind, note in found if kind == level)


def test_a_refused_socket_stops_serve_and_is_found_by_doctor(fake, shop, monkeypatch, caplog):
    monkeypatch.setattr("signal.signal", lambda *_: None)
    caplog.set_level(logging.INFO, "shikomi")
    fake.refuses_sockets = True
    assert "did not open (HTTP 403)" in findings("fault")
    result = CliRunner().invoke(app, ["serve"])
    assert result.exit_code == 1
    assert "did not open (HTTP 403)" in result.output
    assert "Connected" not in caplog.text


def test_a_socket_that_says_nothing_is_not_connected(fake, shop, monkeypatch):
    monkeypatch.setattr("bot.slack.socket_mode.HELLO_SECONDS", 0.05)
    fake.greets = False
    with pytest.raises(Refusal, match="no_socket"), running(shop.assistant, Config()):
        pass


def test_a_lost_connection_is_logged_with_its_cause_and_so_is_its_return(slack, caplog):
    caplog.set_level(logging.INFO, "shikomi")
    slack.refuses_sockets = True
    slack.drop_socket()
    slack.wait(lambda: "HTTP 403" in caplog.text)
    assert "Connected" not in caplog.text
    slack.refuses_sockets = False
    slack.wait(lambda: "Connected to Slack again" in caplog.text)
    assert caplog.text.count("is lost") == 1


def test_an_app_from_the_first_manifest_works_and_is_advised_of_a_scope(fake, shop):
    fake.scopes = FIRST_SCOPES
    with running(shop.assistant, Config()):
        assert not findings("fault")
        assert "Add these scopes to the app: mpim:read." in findings("advice")
        fake.wait(lambda: fake.connections == 3 and fake.open_sockets == 1)  # doctor hung up
        fake.mention("export items")
        assert fake.wait(lambda: fake.api.uploads)[0].channel == fake.post(0).channel == "C1"
        fake.dm("", files=[fake.file("s.csv", SALES)])
        assert "s.csv" in fake.post(1).text
        fake.command("status", channel="CGROUP")
        assert "mpim:read" in fake.post(2).text


@pytest.fixture
def behind_a_proxy(tmp_path, monkeypatch):
    """A Slack whose certificate, in proxy.pem, nobody has heard of."""
    if not shutil.which("openssl"):
        pytest.skip("openssl makes the certificate")
    make = (
        "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout key.pem"
        " -out proxy.pem -subj /CN=made-up -addext subjectAltName=IP:127.0.0.1"
    )
    subprocess.run(make.split(), cwd=tmp_path, check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(tmp_path / "proxy.pem", tmp_path / "key.pem")
    fake = FakeSlack(tls)
    for name, value in fake.environment.items():
        monkeypatch.setenv(name, value)
    yield fake
    fake.close()
    assert not fake.violations


def test_a_certificate_fault_is_named(behind_a_proxy, shop):
    assert "I do not trust the certificate" in findings("fault")
    with pytest.raises(Refusal, match="certificate"), running(shop.assistant, Config()):
        pass
    with pytest.raises(Refusal) as refused:
        download(web_client(Config(), BOT_TOKEN), behind_a_proxy.file("s.csv", SALES))
    assert "SSL_CERT_FILE" in Voice("ja").note(refused.value.note)


@pytest.mark.parametrize("held_by", ["SSL_CERT_FILE", "the system"])
def test_a_trusted_certificate_serves_every_kind_of_call(
    behind_a_proxy, shop, tmp_path, monkeypatch, held_by
):
    fake, certificate = behind_a_proxy, tmp_path / "proxy.pem"
    if held_by == "SSL_CERT_FILE":
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    else:
        for name in ("SSL_CERT_FILE", "SSL_CERT_DIR"):
            monkeypatch.delenv(name, raising=False)
        load = lambda context, *_: context.load_verify_locations(certificate)  # noqa: E731
        monkeypatch.setattr(ssl.SSLContext, "load_default_certs", load)
        monkeypatch.setattr("jobs.certificates._context", certificates._context.__wrapped__)
    with running(shop.assistant, Config()):
        fake.dm("", files=[fake.file("s.csv", SALES)])
        fake.post(0)
        fake.command("export sales as csv", channel="CELSEWHERE")
        assert "抹茶,4" in fake.wait(lambda: fake.api.uploads)[0].data.decode()
    assert len(fake.api.responses) == 1


@pytest.mark.parametrize(
    ("moved_to", "is_followed"),
    [
        ("https://files-origin.slack.com/s.csv", True),
        ("http://files-origin.slack.com/s.csv", False),
        ("https://files-origin.slack.com.example/s.csv", False),
        ("https://files-origin.slack.com@elsewhere.example/s.csv", False),
    ],
)
def test_a_download_is_followed_only_to_slacks_other_file_host(monkeypatch, moved_to, is_followed):
    first, asked = "https://files.slack.com/s.csv", []

    def answer(request):
        asked.append((str(request.url), request.headers["Authorization"]))
        if request.url == first:
            return httpx.Response(302, headers={"Location": moved_to})
        return httpx.Response(200, text=SALES)

    stub = httpx.Client(transport=httpx.MockTransport(answer))
    monkeypatch.setattr(httpx, "stream", lambda *a, verify, **k: stub.stream(*a, **k))
    client, file = web_client(Config(), BOT_TOKEN), {"name": "s.csv", "url_private": first}
    if is_followed:
        assert download(client, file).data.decode() == SALES
    else:
        with pytest.raises(Refusal):
            download(client, file)
    assert asked == [(url, f"Bearer {BOT_TOKEN}") for url in [first] + [moved_to] * is_followed]
