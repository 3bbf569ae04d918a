"""What `doctor` finds of the tokens, the scopes and the connection."""

from collections.abc import Iterator

from slack_sdk import WebClient

from bot.config import Config
from bot.slack.manifest import SCOPES
from bot.slack.serving import app_token, checking, connected_client
from storage.notes import Note, Refusal

Finding = tuple[str, Note]  # ok, advice or fault


def check_bot_token(config: Config) -> Iterator[Finding]:
    _, answer = connected_client(config)
    yield "ok", Note("slack.token_works", name="SLACK_BOT_TOKEN")
    granted = {name.lower(): value for name, value in answer.headers.items()}.get("x-oauth-scopes")
    if granted is not None and (
        missing := sorted(set(SCOPES) - set(granted.replace(" ", "").split(",")))
    ):
        raise Refusal("slack.missing_scopes", scopes=missing)


def check_connection(config: Config) -> Iterator[Finding]:
    if config.slack_signing_secret and not config.slack_app_token:
        yield "ok", Note("slack.http_only")
        return
    with checking("SLACK_APP_TOKEN", config):
        WebClient(base_url=config.slack_api_url.rstrip("/") + "/").apps_connections_open(
            app_token=app_token(config)
        )
    yield "ok", Note("slack.token_works", name="SLACK_APP_TOKEN")
