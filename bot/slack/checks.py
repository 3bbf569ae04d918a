"""What `doctor` finds of the tokens, the scopes and the connection."""

from collections.abc import Iterator

from bot.config import Config
from bot.slack.manifest import SCOPES, SHARING_SCOPES
from bot.slack.serving import app_token, checking, connected_client, web_client
from bot.slack.socket_mode import try_socket
from storage.notes import Note, Refusal

Finding = tuple[str, Note]  # ok, advice or fault


def check_bot_token(config: Config) -> Iterator[Finding]:
    _, answer = connected_client(config)
    yield "ok", Note("slack.token_works", name="SLACK_BOT_TOKEN")
    granted = {name.lower(): value for name, value in answer.headers.items()}.get("x-oauth-scopes")
    if granted is None:
        return
    missing = sorted(set(SCOPES) - set(granted.replace(" ", "").split(",")))
    if helpful := [scope for scope in missing if scope in SHARING_SCOPES]:
        yield "advice", Note("slack.helpful_scopes", scopes=helpful)
    if essential := [scope for scope in missing if scope not in SHARING_SCOPES]:
        raise Refusal("slack.missing_scopes", scopes=essential)


def check_connection(config: Config) -> Iterator[Finding]:
    if config.slack_signing_secret and not config.slack_app_token:
        yield "ok", Note("slack.http_only")
        return
    with checking("SLACK_APP_TOKEN", config):
        try_socket(web_client(config), app_token(config))
    yield "ok", Note("slack.token_works", name="SLACK_APP_TOKEN")
    yield "ok", Note("slack.socket_opens")
