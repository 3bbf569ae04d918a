"""Who may see and change what. Every route asks here before it does anything."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from slack_sdk import WebClient
from slack_sdk.errors import SlackApiError

from storage.database import Database
from storage.tables import Manager

_FRESH_SECONDS = 300


@dataclass(frozen=True)
class Person:
    member: bool  # of our own workspace
    manager: bool
    name: str


class Access:
    def __init__(self, client: WebClient, db: Database, team: str) -> None:
        self._client, self._db, self._team = client, db, team
        self._known: dict[str, tuple[float, dict[str, Any]]] = {}

    def person(self, user: str) -> Person:
        """Raises if Slack cannot be reached, so that nobody is let in on a guess."""
        found = self._look_up(
            user,
            lambda: self._client.users_info(user=user)["user"],
            ("user_not_found", "user_not_visible"),
        )
        teams = [found.get("team_id"), *(found.get("enterprise_user") or {}).get("teams", [])]
        member = self._team in teams and not (found.get("is_stranger") or found.get("deleted"))
        with self._db.read() as session:
            manager = found.get("is_admin") or found.get("is_owner") or session.get(Manager, user)
        return Person(
            member, member and bool(manager), found.get("real_name") or found.get("name") or user
        )

    def name_of(self, who: str) -> str:
        return self.person(who).name if who.isupper() else who

    def is_shared(self, channel: str) -> bool:
        """Whether another organisation can read it. One that we cannot see, we cannot post in."""
        if not channel.startswith(("C", "G")):
            return False
        hidden = ("channel_not_found", "not_in_channel", "missing_scope", "unknown_method")
        found = self._look_up(
            channel, lambda: self._client.conversations_info(channel=channel)["channel"], hidden
        )
        return bool(found.get("is_ext_shared") or found.get("is_pending_ext_shared"))

    def _look_up(self, key: str, ask: Callable[[], Any], absent: tuple[str, ...]) -> dict[str, Any]:
        asked, found = self._known.get(key, (-_FRESH_SECONDS, {}))
        if key not in self._known or time.monotonic() - asked >= _FRESH_SECONDS:
            try:
                found = ask() or {}
            except SlackApiError as error:
                if error.response.get("error") not in absent:
                    raise
                found = {}
            self._known[key] = time.monotonic(), found
        return found
