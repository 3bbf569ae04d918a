"""`shikomi doctor`: what is wrong, and how to mend it."""

from collections.abc import Callable, Iterator

from slack_sdk import WebClient

from bot.assistant import Assistant
from bot.config import Config
from bot.slack.manifest import SCOPES
from bot.slack.serving import app_token, checking, connected_client
from engine.services.next_steps import missing_facts
from storage.notes import Note, Refusal

Finding = tuple[str, Note]  # ok, advice or fault


def examine(open_assistant: Callable[[], Assistant], config: Config) -> Iterator[Finding]:
    for check in (
        lambda: _data(open_assistant()),
        lambda: _bot_token(config),
        lambda: _connection(config),
    ):
        try:
            yield from check()
        except Refusal as refusal:
            yield "fault", refusal.note


def _data(assistant: Assistant) -> Iterator[Finding]:
    path = str(assistant.db.path)
    if not assistant.db.is_sound():
        raise Refusal("database.damaged", path=path)
    yield "ok", Note("database.sound", path=path)
    business = assistant.business()
    for step in missing_facts(business, business.shops):
        yield "advice", step


def _bot_token(config: Config) -> Iterator[Finding]:
    _, answer = connected_client(config)
    yield "ok", Note("slack.token_works", name="SLACK_BOT_TOKEN")
    granted = {name.lower(): value for name, value in answer.headers.items()}.get("x-oauth-scopes")
    if granted is not None and (
        missing := sorted(set(SCOPES) - set(granted.replace(" ", "").split(",")))
    ):
        raise Refusal("slack.missing_scopes", scopes=missing)


def _connection(config: Config) -> Iterator[Finding]:
    if config.slack_signing_secret and not config.slack_app_token:
        yield "ok", Note("slack.http_only")
        return
    with checking("SLACK_APP_TOKEN", config):
        WebClient(base_url=config.slack_api_url.rstrip("/") + "/").apps_connections_open(
            app_token=app_token(config)
        )
    yield "ok", Note("slack.token_works", name="SLACK_APP_TOKEN")
