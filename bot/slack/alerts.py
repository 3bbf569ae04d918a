"""Word of a trouble, for the managers or for whoever asked.

It must get out when the database is the trouble, so nothing here depends on a write.
"""

import threading
from collections.abc import Callable
from contextlib import suppress

from slack_sdk import WebClient
from slack_sdk.errors import SlackApiError
from slack_sdk.webhook import WebhookClient
from sqlmodel import col, select

from bot.assistant import Assistant, voice_of
from bot.failures import DATABASE_ERRORS, log_failure
from bot.messages.voice import Voice
from bot.reply import Reply
from bot.slack.access import Access
from bot.slack.blocks import message
from bot.slack.outcomes import may_have_arrived
from bot.slack.requests import Request
from engine.services.shop.rights import Role
from storage.managers import all_named
from storage.notes import Note
from storage.schedules import all_schedules
from storage.tables import Change, Manager, Task

_MOST_TOLD = 5
Queue = Callable[[str, Request], None]  # stores a request and sees it through, or raises


class Alerts:
    def __init__(
        self, assistant: Assistant, client: WebClient, access: Access, queue: Queue
    ) -> None:
        self._assistant, self._client, self._access, self._queue = assistant, client, access, queue
        self._said: set[str] = set()  # keys, for when the database cannot remember them
        self._lock = threading.Lock()

    def tell(self, key: str, note: Note, user: str | None = None) -> None:
        """To this person, or else to the managers, once for each key."""
        if key in self._said or self._was_queued(key):
            return
        text = self._words(note)
        for number, person in enumerate([user] if user and user.isupper() else self._managers()):
            request = Request(text, person, person, kind="notice")
            own_key = f"{key}:{person}" if number else key
            try:
                self._queue(own_key, request)
            except DATABASE_ERRORS:
                self.say_now(own_key, request, note)
        self._said.add(key)

    def say_now(self, key: str, request: Request, note: Note) -> None:
        """Straight to Slack, once for each key, in a place that only the person sees unless they
        wrote in a channel."""
        with self._lock:
            if key in self._said:
                return
            self._said.add(key)
        try:
            if not self._access.is_ours(request.user):
                return
            body = message(Reply("error", self._words(note)))
            if not request.shared:
                try:
                    self._client.chat_postMessage(
                        channel=request.channel, thread_ts=request.thread, **body
                    )
                    return
                except SlackApiError as error:
                    if may_have_arrived(error):
                        raise
            if not (request.response_url and _respond(self._client, request.response_url, body)):
                self._client.chat_postMessage(channel=request.user, **body)
        except Exception as error:
            log_failure(error)

    def _was_queued(self, key: str) -> bool:
        with suppress(*DATABASE_ERRORS), self._assistant.db.read() as session:
            return session.get(Task, key) is not None
        return False

    def _words(self, note: Note) -> str:
        with suppress(*DATABASE_ERRORS):
            return voice_of(self._assistant.business()).note(note)
        return "\n".join(Voice(language).note(note) for language in ("ja", "en"))

    def _managers(self) -> list[str]:
        """Those who have had to do with us, and failing any, the workspace's admins."""
        with suppress(*DATABASE_ERRORS):
            with self._assistant.db.read() as session:
                latest = select(Change.who).order_by(col(Change.id).desc()).limit(200)
                owners = [schedule.owner for schedule in all_schedules(session)]
                known = [*owners, *all_named(session, Manager), *session.exec(latest)]
            people = (who for who in dict.fromkeys(known) if who.isupper())
            if found := [who for who in people if self._access.person(who).role == Role.MANAGER]:
                return found[:_MOST_TOLD]
        admins = (
            user["id"]
            for page in self._client.users_list(limit=200)
            for user in page["members"]
            if (user.get("is_admin") or user.get("is_owner")) and not user.get("is_bot")
        )
        return [user for user in admins if self._access.is_ours(user)][:_MOST_TOLD]


def _respond(client: WebClient, url: str, body: dict[str, object]) -> bool:
    hook = WebhookClient(url, ssl=client.ssl, retry_handlers=[])
    with suppress(OSError):
        return hook.send_dict(body | {"replace_original": False}).status_code == 200
    return False
