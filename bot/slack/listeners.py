"""Bolt's listeners. Each acknowledges, and hands the message to the workers."""

import datetime as dt
import re
from typing import Any

from slack_bolt import Ack, App, BoltContext

from bot.assistant import Assistant
from bot.origin import Origin
from bot.slack.blocks import SAY
from bot.slack.manifest import COMMAND
from bot.slack.markup import typed_text
from bot.slack.posting import Place, deliver
from bot.slack.workers import Workers
from storage.conversations import claim, copy_conversation

_FROM_A_PERSON = (None, "file_share", "thread_broadcast")


def listen(app: App, assistant: Assistant, workers: Workers) -> None:
    def take(key: str, text: str, place: Place, conversation: str) -> None:
        def answer() -> None:
            with assistant.db.write() as session:
                if not claim(session, key, dt.datetime.now(dt.UTC)):
                    return
            reply = assistant.answer(text, Origin(conversation, place.channel))
            posted = deliver(app.client, reply, place)
            if posted and not place.thread:  # a thread under the answer builds on it
                with assistant.db.write() as session:
                    copy_conversation(session, conversation, ":".join(posted))

        workers.submit(conversation, answer)

    @app.event("app_mention")
    @app.event("message")
    def on_message(event: dict[str, Any], context: BoltContext) -> None:
        direct = event.get("channel_type") == "im"
        if event.get("bot_id") or event.get("subtype") not in _FROM_A_PERSON:
            return
        if event["type"] == "message" and not direct:
            return
        channel, thread = (
            event["channel"],
            event.get("thread_ts") or (None if direct else event["ts"]),
        )
        # The key is the message and not the event, since an edit comes as a new event.
        take(
            f"{channel}:{event['ts']}",
            typed_text(event.get("text", ""), context.bot_user_id),
            Place(channel, thread),
            f"{channel}:{thread or ''}",
        )

    @app.command(COMMAND)
    def on_command(ack: Ack, command: dict[str, Any], context: BoltContext) -> None:
        ack()
        channel, user = command["channel_id"], command["user_id"]
        take(
            command["trigger_id"],
            typed_text(command.get("text", ""), context.bot_user_id),
            Place(channel, None, user, command.get("response_url")),
            f"{channel}:{user}",
        )

    @app.action(re.compile(f"^{SAY}:"))
    def on_button(ack: Ack, body: dict[str, Any], action: dict[str, Any]) -> None:
        ack()
        channel, source = body["channel"]["id"], body.get("message") or {}
        thread = source.get("thread_ts") or (None if channel.startswith("D") else source.get("ts"))
        take(
            body["trigger_id"],
            action["value"],
            Place(channel, thread, body["user"]["id"], body.get("response_url")),
            f"{channel}:{thread or ''}",
        )

    @app.event(re.compile(".*"))
    def on_any_other_event() -> None:
        """An event with no listener would go unacknowledged, and Slack would send it again."""
