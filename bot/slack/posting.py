"""Sends a Reply: the text first, then its charts and files."""

from dataclasses import dataclass

from slack_sdk import WebClient
from slack_sdk.errors import SlackApiError
from slack_sdk.webhook import WebhookClient

from bot.messages.voice import Voice
from bot.reply import Reply
from bot.slack.blocks import cut, message
from bot.slack.markup import escape

_NOT_A_MEMBER = ("not_in_channel", "channel_not_found")


@dataclass(frozen=True)
class Place:
    channel: str
    thread: str | None = None
    user: str | None = None
    response_url: str | None = None  # works even where the bot is not a member


def deliver(client: WebClient, reply: Reply, place: Place) -> tuple[str, str] | None:
    """The channel and ts of the text, if it could be posted where it was asked for."""
    attachments = [*reply.charts, *reply.files]
    try:
        channel, ts = _post(client, reply, place.channel, place.thread)
        posted: tuple[str, str] | None = (channel, ts)
    except SlackApiError as error:
        if error.response["error"] not in _NOT_A_MEMBER or not (place.response_url and place.user):
            raise
        posted = None
        if attachments:
            reply.notes.append(Voice(reply.language)("slack.chart_in_dm"))
        answer = message(reply, tables=False) | {"replace_original": False}
        WebhookClient(place.response_url, retry_handlers=[]).send_dict(answer)
        if not attachments:
            return None
        channel, ts = _post(client, Reply(reply.kind, reply.headline), place.user, None)
    # In a DM the chart follows the text. In a channel it goes in the thread, to keep things tidy.
    thread = place.thread or (None if channel.startswith("D") else ts)
    for attachment in attachments:
        try:
            client.files_upload_v2(
                channel=channel,
                thread_ts=thread,
                filename=attachment.filename,
                title=escape(cut(attachment.title, 200)),
                file=attachment.render(),
            )
        except SlackApiError as error:
            say = Voice(reply.language)
            text = say(
                "slack.upload_failed", file=attachment.filename, cause=error.response["error"]
            )
            _post(client, Reply("error", text), channel, thread)
    return posted


def _post(client: WebClient, reply: Reply, channel: str, thread: str | None) -> tuple[str, str]:
    try:
        posted = client.chat_postMessage(channel=channel, thread_ts=thread, **message(reply))
    except SlackApiError as error:
        if error.response["error"] not in ("invalid_blocks", "msg_blocks_too_long"):
            raise
        plainer = message(reply, tables=False)
        posted = client.chat_postMessage(channel=channel, thread_ts=thread, **plainer)
    return posted["channel"], posted["ts"]
