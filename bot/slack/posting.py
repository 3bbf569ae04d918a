"""Sends a task's replies, each step once: a text first, then its charts and files.

Slack has no way to say "unless you already have this". So a step is marked before it is sent. If
the answer is then lost, we look in the channel's history where we may, and otherwise take it as
sent: a post can go missing that way, but none is doubled.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from http.client import HTTPException
from socket import gaierror

import httpx
from slack_sdk import WebClient
from slack_sdk.errors import SlackApiError
from slack_sdk.webhook import WebhookClient

from bot.messages.voice import Voice
from bot.reply import Attachment, Reply
from bot.slack.blocks import cut, message
from bot.slack.markup import escape
from bot.slack.requests import Request
from storage.database import Database
from storage.tables import Task

_NOT_A_MEMBER = ("not_in_channel", "channel_not_found")
_PASSING = (
    "ratelimited",
    "internal_error",
    "fatal_error",
    "service_unavailable",
    "request_timeout",
)


def may_pass(error: Exception) -> bool:
    """Whether trying again later could work."""
    if isinstance(error, SlackApiError):
        return (
            error.response.status_code in (429, *range(500, 600))
            or error.response.get("error") in _PASSING
        )
    return isinstance(error, OSError | HTTPException | httpx.HTTPError)


class Delivery:
    def __init__(self, client: WebClient, db: Database, task: Task, request: Request) -> None:
        self._client, self._db, self._task, self._request = client, db, task, request
        self._steps = 0
        self.unconfirmed = False  # a text may never have arrived

    def send(self, reply: Reply) -> tuple[str, str | None]:
        """The channel and ts of the text, as far as they are known."""
        task = self._task
        if task.sending and task.step == self._steps:
            self._find_out()
        self._step(lambda: self._post(reply))
        channel, ts = task.channel or self._request.channel, task.ts
        # In a DM the chart follows the text. In a channel it goes in the thread, to keep things
        # tidy.
        thread = self._request.thread if channel == self._request.channel else None
        thread = thread or (None if channel.startswith("D") else ts)
        for attachment in (*reply.charts, *reply.files):
            if task.sending and task.step == self._steps:
                self._save(step=task.step + 1, sending=False)
            self._step(lambda: self._upload(attachment, channel, thread, reply.language))  # noqa: B023
        return channel, ts

    def _step(self, act: Callable[[], None]) -> None:
        if self._task.step == self._steps:
            act()
            self._save(step=self._steps + 1, sending=False)
        self._steps += 1

    def _save(self, **progress: object) -> None:
        self._task.sqlmodel_update(progress)
        with self._db.write() as session:
            session.merge(self._task)

    @contextmanager
    def _sending(self) -> Iterator[None]:
        self._save(sending=True)
        try:
            yield
        except (SlackApiError, OSError) as error:
            never_left = isinstance(
                getattr(error, "reason", error), ConnectionRefusedError | gaierror
            )
            if never_left or isinstance(error, SlackApiError):
                self._save(sending=False)
            raise

    def _find_out(self) -> None:
        request, mark = self._request, self._mark()
        try:
            if request.thread:
                found = self._client.conversations_replies(
                    channel=request.channel, ts=request.thread, include_all_metadata=True, limit=200
                )
            else:
                found = self._client.conversations_history(
                    channel=request.channel, include_all_metadata=True
                )
            ts = next((m["ts"] for m in found["messages"] if m.get("metadata") == mark), None)
        except SlackApiError as error:
            if may_pass(error):
                raise
            ts, self.unconfirmed = None, True
        self._save(sending=False, ts=ts, step=self._steps + bool(ts or self.unconfirmed))

    def _mark(self) -> dict[str, object]:
        return {
            "event_type": "shikomi_post",
            "event_payload": {"key": f"{self._task.key}/{self._steps}"},
        }

    def _post(self, reply: Reply) -> None:
        request = self._request
        try:
            self._post_text(reply, request.channel, request.thread)
        except SlackApiError as error:
            if error.response.get("error") not in _NOT_A_MEMBER or not request.response_url:
                raise
            if attached := bool(reply.charts or reply.files):
                reply.notes.append(Voice(reply.language)("slack.chart_in_dm"))
            with self._sending():
                answer = message(reply, tables=False) | {"replace_original": False}
                WebhookClient(request.response_url, retry_handlers=[]).send_dict(answer)
            if attached:
                self._post_text(Reply(reply.kind, reply.headline), request.user, None)

    def _post_text(
        self, reply: Reply, channel: str, thread: str | None, tables: bool = True
    ) -> None:
        try:
            with self._sending():
                posted = self._client.chat_postMessage(
                    channel=channel,
                    thread_ts=thread,
                    metadata=self._mark(),
                    **message(reply, tables),
                )
        except SlackApiError as error:
            if not tables or error.response.get("error") not in (
                "invalid_blocks",
                "msg_blocks_too_long",
            ):
                raise
            return self._post_text(reply, channel, thread, tables=False)
        self._task.channel, self._task.ts = posted.get("channel"), posted.get("ts")
        return None

    def _upload(
        self, attachment: Attachment, channel: str, thread: str | None, language: str
    ) -> None:
        """In three calls, of which only the last shows anything."""
        data = attachment.render()
        try:
            slot = self._client.files_getUploadURLExternal(
                filename=attachment.filename, length=len(data)
            )
            httpx.post(slot["upload_url"], content=data, timeout=120).raise_for_status()
            file = {"id": slot["file_id"], "title": escape(cut(attachment.title, 200))}
            with self._sending():
                self._client.files_completeUploadExternal(
                    files=[file], channel_id=channel, thread_ts=thread
                )
        except SlackApiError as error:
            if may_pass(error):
                raise
            text = Voice(language)(
                "slack.upload_failed", file=attachment.filename, cause=error.response.get("error")
            )
            with self._sending():
                self._client.chat_postMessage(
                    channel=channel, thread_ts=thread, **message(Reply("error", text))
                )
