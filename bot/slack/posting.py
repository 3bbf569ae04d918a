"""Sends a task's replies, each step once: a text first, then its charts and files.

A person's answer goes where they asked, else to the request's response_url, else to their direct
messages.

Slack has no way to say "unless you already have this". So a step is marked before it is sent. If
its outcome is then unknown, we look for it where we may, and otherwise take it as sent and tell
the person: a post can go missing that way, but none is doubled.
"""

import datetime as dt
import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import httpx
from slack_sdk import WebClient
from slack_sdk.errors import SlackApiError

from bot.messages.voice import Voice
from bot.reply import Attachment, Reply
from bot.slack.blocks import cut, message
from bot.slack.markup import escape
from bot.slack.outcomes import (
    CALL_ERRORS,
    cause_of,
    error_code,
    may_have_arrived,
    may_pass,
    untrusted,
)
from bot.slack.requests import Request
from jobs.certificates import tls_context
from storage.database import Database
from storage.notes import Note
from storage.tables import Task
from storage.tasks import add_task

log = logging.getLogger("shikomi")

_NOT_A_MEMBER = ("not_in_channel", "channel_not_found")
_BAD_BLOCKS = ("invalid_blocks", "msg_blocks_too_long")
_RESPONSE_URL = "response_url"  # as a task's channel
_NOTICE_USEFUL_FOR = dt.timedelta(days=2)


class Delivery:
    """While a text is being sent, the task's channel is the place that is being tried."""

    def __init__(self, client: WebClient, db: Database, task: Task, request: Request) -> None:
        self._client, self._db, self._task, self._request = client, db, task, request
        self._steps = 0
        self.unconfirmed = False  # a post may never have arrived, and nobody has been told

    def send(self, reply: Reply) -> tuple[str, str | None]:
        """The channel and ts of the text, as far as they are known."""
        if self._was_cut_off():
            self._find_out(reply)
        self._step(partial(self._post, reply))
        for attachment in (*reply.charts, *reply.files):
            if self._was_cut_off():
                if attachment in reply.files or not _is_a_channel(self._channel):
                    self._say_unconfirmed(reply, attachment)
                self._save(step=self._steps + 1, sending=False)
            self._step(partial(self._attach, attachment, reply))
        return self._channel, self._task.ts

    @property
    def _channel(self) -> str:
        return self._task.channel or self._request.channel

    def _was_cut_off(self) -> bool:
        return self._task.sending and self._task.step == self._steps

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
    def _sending(self, **place: object) -> Iterator[None]:
        before = {name: getattr(self._task, name) for name in place}
        self._save(sending=True, **place)
        try:
            yield
        except CALL_ERRORS as error:
            _log(error)
            if not may_have_arrived(error):
                self._save(sending=False, **before)
            raise

    def _find_out(self, reply: Reply) -> None:
        """Whether a text arrived. The step is left to be done only if it surely did not."""
        channel, is_known, ts = self._channel, False, None
        try:
            if _is_a_channel(channel):
                is_known, ts = self._look_in(channel)
        except SlackApiError as error:
            if may_pass(error):
                raise
        if not is_known:
            self._say_unconfirmed(reply)
        self._save(sending=False, ts=ts, step=self._steps + bool(ts or not is_known))

    def _look_in(self, channel: str) -> tuple[bool, str | None]:
        if thread := self._thread_in(channel):
            found = self._client.conversations_replies(
                channel=channel, ts=thread, include_all_metadata=True, limit=1000
            )
        else:
            found = self._client.conversations_history(channel=channel, include_all_metadata=True)
        ts = next((m["ts"] for m in found["messages"] if m.get("metadata") == self._mark()), None)
        return bool(ts or not (thread and found.get("has_more"))), ts  # a thread's newest are last

    def _say_unconfirmed(self, reply: Reply, attachment: Attachment | None = None) -> None:
        """By a task of its own, which outlasts whatever is wrong with Slack just now."""
        request, say = self._request, Voice(reply.language)
        if request.kind == "notice" or not request.user.isupper():
            self.unconfirmed = True
            return
        if attachment:
            text = say("slack.file_unconfirmed", file=attachment.filename)
        else:
            text = say("slack.answer_unconfirmed", text=cut(request.text or reply.headline, 200))
        notice = Request(text, request.user, request.user, kind="notice").to_json()
        key = f"{self._task.key}:unconfirmed:{self._steps}"
        with self._db.write() as session:
            add_task(session, key, notice, self._task.due, _NOTICE_USEFUL_FOR)

    def _mark(self) -> dict[str, object]:
        return {
            "event_type": "shikomi_post",
            "event_payload": {"key": f"{self._task.key}/{self._steps}"},
        }

    def _thread_in(self, channel: str) -> str | None:
        return self._request.thread if channel == self._request.channel else None

    def _can_go_direct(self, error: Exception, channel: str) -> bool:
        """A scheduled post is for its channel, so its owner is told of the fault instead."""
        request = self._request
        return request.kind == "message" and channel != request.user and not may_pass(error)

    def _post(self, reply: Reply) -> None:
        request, say = self._request, Voice(reply.language)
        try:
            self._post_text(reply, request.channel)
        except SlackApiError as error:
            if not self._can_go_direct(error, request.channel):
                raise
            why = [say("slack.chart_in_dm")] if reply.charts or reply.files else []
            if error_code(error) not in _NOT_A_MEMBER:
                why = [say("slack.only_you", cause=cause_of(error))]
            if not self._respond(_with_notes(reply, why)):
                self._post_text(_with_notes(reply, [_why_direct(error, say)]), request.user)

    def _respond(self, reply: Reply) -> bool:
        """False on any failure. Such a message cannot be looked up and does not last, so one that
        may not have arrived counts as lost."""
        if not self._request.response_url:
            return False
        answer = message(reply, tables=False) | {"replace_original": False}
        try:
            with self._sending(channel=_RESPONSE_URL, ts=None):
                response = httpx.post(
                    self._request.response_url, json=answer, timeout=30, verify=tls_context()
                ).raise_for_status()
            return not response.text.startswith("{") or response.json().get("ok") is True
        except (httpx.HTTPError, ValueError):
            return False

    def _post_text(self, reply: Reply, channel: str, tables: bool = True) -> None:
        try:
            with self._sending(channel=channel, ts=None):
                posted = self._client.chat_postMessage(
                    channel=channel,
                    thread_ts=self._thread_in(channel),
                    metadata=self._mark(),
                    **message(reply, tables),
                )
        except SlackApiError as error:
            if not tables or error_code(error) not in _BAD_BLOCKS:
                raise
            return self._post_text(reply, channel, tables=False)
        self._task.channel, self._task.ts = posted.get("channel"), posted.get("ts")
        return None

    def _attach(self, attachment: Attachment, reply: Reply) -> None:
        say = Voice(reply.language)
        try:
            file = self._upload(attachment)
            try:
                self._share(file, attachment, reply)
            except SlackApiError as error:
                channel = self._channel
                if channel.startswith("D") or not self._can_go_direct(error, channel):
                    raise
                self._open_direct_messages(reply, _why_direct(error, say))
                self._share(self._upload(attachment), attachment, reply)
        except CALL_ERRORS as error:
            fault = untrusted(error)
            if may_pass(error) and not fault:
                raise
            failed = Note("slack.upload_failed", file=attachment.filename, cause=cause_of(error))
            if fault:
                failed = Note("slack.not_sent", file=attachment.filename, cause=fault)
            place = {"channel": self._task.channel, "ts": self._task.ts}  # for the next file
            self._post(Reply("error", say.note(failed), language=reply.language))
            self._task.sqlmodel_update(place)

    def _upload(self, attachment: Attachment) -> str:
        """Gives the file's id. Nothing shows until it is shared, so this is safe to repeat."""
        data = attachment.render()
        slot = self._client.files_getUploadURLExternal(
            filename=attachment.filename, length=len(data)
        )
        httpx.post(
            slot["upload_url"], content=data, timeout=120, verify=tls_context()
        ).raise_for_status()
        return str(slot["file_id"])

    def _share(self, file: str, attachment: Attachment, reply: Reply) -> None:
        """In a DM it follows the text. In a channel it goes in the thread, to keep things tidy."""
        if not _is_a_channel(self._channel):
            self._open_direct_messages(reply)
        channel = self._channel
        thread = self._thread_in(channel) or (None if channel.startswith("D") else self._task.ts)
        title = escape(cut(attachment.title, 200))
        try:
            with self._sending():
                self._client.files_completeUploadExternal(
                    files=[{"id": file, "title": title}], channel_id=channel, thread_ts=thread
                )
        except CALL_ERRORS as error:
            if not may_have_arrived(error):
                raise
            if not self._is_shared(file):
                self._say_unconfirmed(reply, attachment)

    def _open_direct_messages(self, reply: Reply, *notes: str) -> None:
        """A file needs their id, which a post there gives."""
        heading = Reply(reply.kind, reply.headline, notes=[*notes], language=reply.language)
        self._post_text(heading, self._request.user)
        self._save(sending=False)

    def _is_shared(self, file: str) -> bool:
        try:
            return bool(self._client.files_info(file=file)["file"].get("shares"))
        except CALL_ERRORS:
            return False


def _is_a_channel(place: str) -> bool:
    """As against a person's id, or a response_url."""
    return place.startswith(("C", "D", "G"))


def _with_notes(reply: Reply, notes: list[str]) -> Reply:
    return replace(reply, notes=[*notes, *reply.notes])


def _why_direct(error: SlackApiError, say: Voice) -> str:
    key = "slack.not_in_there" if error_code(error) in _NOT_A_MEMBER else "slack.refused_there"
    return say(key, cause=cause_of(error))


def _log(error: Exception) -> None:
    fault = untrusted(error)
    cause = Voice("en").note(fault) if fault else cause_of(error)
    log.warning("a post failed with %s: %s", type(error).__name__, cause)
