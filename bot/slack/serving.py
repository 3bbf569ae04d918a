"""Connects to Slack and runs until told to stop."""

import logging
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from pydantic import SecretStr
from slack_bolt import App
from slack_bolt.adapter.socket_mode import SocketModeHandler
from slack_sdk import WebClient
from slack_sdk.errors import SlackApiError
from slack_sdk.http_retry.builtin_handlers import RateLimitErrorRetryHandler

from bot.assistant import Assistant
from bot.config import Config
from bot.slack.listeners import listen
from bot.slack.workers import Workers
from storage.notes import Refusal

log = logging.getLogger("shikomi")


def serve(assistant: Assistant, config: Config) -> None:
    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stop.set())
    with running(assistant, config):
        log.info("Connected to Slack. Mention @shikomi, or send it a direct message.")
        stop.wait()


@contextmanager
def running(assistant: Assistant, config: Config) -> Iterator[None]:
    bot_token = _token(config.slack_bot_token, "SLACK_BOT_TOKEN", "xoxb-")
    app_token = _token(config.slack_app_token, "SLACK_APP_TOKEN", "xapp-")
    # The SDK's default retry would post twice when a connection drops after Slack has read it.
    client = WebClient(
        bot_token,
        base_url=config.slack_api_url.rstrip("/") + "/",
        retry_handlers=[RateLimitErrorRetryHandler(max_retry_count=5)],
    )
    with _checking("SLACK_BOT_TOKEN", config):
        client.auth_test()
    quiet = logging.getLogger("shikomi.bolt")
    quiet.setLevel(logging.ERROR)
    app, workers = App(client=client, logger=quiet, request_verification_enabled=False), Workers()
    listen(app, assistant, workers)
    handler = SocketModeHandler(app, app_token)
    try:
        with _checking("SLACK_APP_TOKEN", config):
            handler.connect()
        yield
    finally:
        handler.close()
        workers.close()


def _token(secret: SecretStr | None, name: str, prefix: str) -> str:
    if secret is None:
        raise Refusal("slack.no_token", name=name, prefix=prefix)
    token = secret.get_secret_value().strip()
    if not token.startswith(prefix) or not token.isascii():
        raise Refusal("slack.wrong_token", name=name, prefix=prefix)
    return token


@contextmanager
def _checking(name: str, config: Config) -> Iterator[None]:
    try:
        yield
    except SlackApiError as error:
        raise Refusal("slack.refused_token", name=name, cause=error.response["error"]) from None
    except OSError as error:
        cause = str(getattr(error, "reason", error))
        raise Refusal("slack.unreachable", url=config.slack_api_url, cause=cause) from None
