"""Connects to Slack and runs until told to stop."""

import logging
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from pydantic import SecretStr
from slack_bolt import App
from slack_sdk import WebClient
from slack_sdk.http_retry.builtin_handlers import RateLimitErrorRetryHandler
from slack_sdk.web import SlackResponse

import bot.answering  # noqa: F401  (so that the first message does not wait for it)
from bot.assistant import Assistant
from bot.config import Config
from bot.slack.desk import Desk
from bot.slack.listeners import listen
from bot.slack.outcomes import CALL_ERRORS, cause_of, error_code, may_pass, untrusted
from bot.slack.socket_mode import SlackSocket
from bot.slack.web import listening
from jobs.certificates import tls_context
from jobs.scheduler import beating
from jobs.tills.timer import SyncTimer
from jobs.upkeep import Upkeep
from jobs.workers import workers_at
from storage.notes import Refusal

log = logging.getLogger("shikomi")


TICK_SECONDS, _UPKEEP_SECONDS = 1.0, 5.0
Address = tuple[str, int]


def serve(
    assistant: Assistant, config: Config, http: Address | None, keep_lock: Callable[[], None]
) -> None:
    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stop.set())
    with running(assistant, config, http) as port:
        if http:
            log.info("Listening for Slack's requests on %s:%s.", http[0], port)
        else:
            log.info("Connected to Slack. Mention @shikomi, or send it a direct message.")
        while not stop.wait(_UPKEEP_SECONDS):
            keep_lock()
        log.info("Stopping, once the work in hand is done.")


@contextmanager
def running(
    assistant: Assistant, config: Config, http: Address | None = None
) -> Iterator[int | None]:
    """The one place where the Slack app's parts are put together. Gives the HTTP port, if any."""
    if http and not config.slack_signing_secret:
        raise Refusal("slack.no_secret")
    client, identity = connected_client(config)
    secret = config.slack_signing_secret.get_secret_value() if config.slack_signing_secret else ""
    quiet = logging.getLogger("shikomi.bolt")
    quiet.disabled = True  # its messages quote payloads and addresses with tickets in them
    app = App(
        client=client,
        logger=quiet,
        signing_secret=secret,
        request_verification_enabled=bool(http),
        process_before_response=True,  # so that a request is stored before it is acknowledged
    )
    desk, beat = Desk(assistant, client, identity["team_id"]), [time.monotonic()]
    listen(app, desk)

    def tick() -> None:
        desk.tick()
        beat[0] = time.monotonic()

    upkeep = Upkeep(
        assistant.business, config.weather_service(), desk.tell, workers_at(config.shikomi_cluster)
    )
    jobs: dict[Callable[[], None], float] = {tick: TICK_SECONDS, upkeep.run: _UPKEEP_SECONDS}
    stopping = threading.Event()
    if links := config.links():  # a job of its own, since a first run is long
        jobs[SyncTimer(assistant.business, links, desk.tell, stopping).run] = _UPKEEP_SECONDS
    with ExitStack() as stack:
        stack.callback(desk.close)
        port = None
        if http:
            port = stack.enter_context(
                listening(app, secret, http, lambda: time.monotonic() - beat[0] < 300)
            )
        else:
            socket = SlackSocket(app, app_token(config))
            stack.callback(socket.close)
            with checking("SLACK_APP_TOKEN", config):
                socket.open()
            jobs[socket.watch] = TICK_SECONDS
        stack.enter_context(beating(jobs, desk.failed))
        stack.callback(stopping.set)
        yield port


def web_client(config: Config, token: str | None = None) -> WebClient:
    # The SDK's default retry would post twice when a connection drops after Slack has read it.
    return WebClient(
        token,
        base_url=config.slack_api_url.rstrip("/") + "/",
        ssl=tls_context(),
        retry_handlers=[RateLimitErrorRetryHandler(max_retry_count=2)],
    )


def connected_client(config: Config) -> tuple[WebClient, SlackResponse]:
    client = web_client(config, _token(config.slack_bot_token, "SLACK_BOT_TOKEN", "xoxb-"))
    with checking("SLACK_BOT_TOKEN", config):
        return client, client.auth_test()


def app_token(config: Config) -> str:
    return _token(config.slack_app_token, "SLACK_APP_TOKEN", "xapp-")


def _token(secret: SecretStr | None, name: str, prefix: str) -> str:
    if secret is None:
        raise Refusal("slack.no_token", name=name, prefix=prefix)
    token = secret.get_secret_value().strip()
    if not token.startswith(prefix) or not token.isascii():
        raise Refusal("slack.wrong_token", name=name, prefix=prefix)
    return token


@contextmanager
def checking(name: str, config: Config) -> Iterator[None]:
    try:
        yield
    except CALL_ERRORS as error:
        if fault := untrusted(error):
            raise Refusal(fault.key, **fault.facts) from None
        if error_code(error) and not may_pass(error):
            raise Refusal("slack.refused_token", name=name, cause=cause_of(error)) from None
        url = config.slack_api_url
        raise Refusal("slack.unreachable", url=url, cause=cause_of(error)) from None
