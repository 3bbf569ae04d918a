"""Shows that slow work has begun. It posts nothing that lasts, so it cannot double a reply."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from http.client import HTTPException

from slack_sdk import WebClient
from slack_sdk.errors import SlackApiError

from bot.slack.requests import Request

SLOW_SECONDS = 3.0
_LONGEST_HOLD_UP = 2.0  # seconds that the reply waits, so that the sign does not follow it


@contextmanager
def showing_work(client: WebClient, request: Request, words: str) -> Iterator[None]:
    timer = threading.Timer(SLOW_SECONDS, _show, (client, request, words))
    timer.daemon = True
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        timer.join(_LONGEST_HOLD_UP)


def _show(client: WebClient, request: Request, words: str) -> None:
    """A thread's status, which the reply clears. Where there is no thread, or the workspace's plan
    has no statuses, a line that only the asker sees."""
    with suppress(SlackApiError, OSError, HTTPException):
        if request.thread:
            with suppress(SlackApiError):
                client.assistant_threads_setStatus(
                    channel_id=request.channel, thread_ts=request.thread, status=words
                )
                return
        client.chat_postEphemeral(
            channel=request.channel, user=request.user, thread_ts=request.thread, text=words
        )
