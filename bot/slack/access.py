"""Who may see and change what. Every route asks here before it does anything."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from slack_sdk import WebClient
from slack_sdk.errors import SlackApiError

from bot.slack.posting import may_pass
from engine.services.locale_guesses import Profile
from storage.database import Database
from storage.tables import Manager

_FRESH_SECONDS = 300


@dataclass(frozen=True)
class Person:
    member: bool  # of our own workspace
    manager: bool
    name: str
    profile: Profile


class Access:
    def __init__(self, client: WebClient, db: Database, team: str) -> None:
        self._client, self._db, self._team = client, db, team
        self._known: dict[str, tuple[float, dict[str, Any]]] = {}

    def person(self, user: str) -> Person:
        """Raises if Slack cannot tell, so that nobody is let in on a guess."""
        found = self._look_up(
            user,
            lambda: self._client.users_info(user=user, include_locale=True)["user"],
            _is_no_such_user,
        )
        teams = [found.get("team_id"), *(found.get("enterprise_user") or {}).get("teams", [])]
        member = self._team in teams and not (found.get("is_stranger") or found.get("deleted"))
        with self._db.read() as session:
            manager = found.get("is_admin") or found.get("is_owner") or session.get(Manager, user)
        name = found.get("real_name") or found.get("name") or user
        profile = Profile(found.get("tz"), found.get("locale"))
        return Person(member, member and bool(manager), name, profile)

    def name_of(self, who: str) -> str:
        return self.person(who).name if who.isupper() else who

    def is_shared(self, channel: str) -> bool:
        """Whether another organisation can read it, as far as Slack lets us see."""
        if not channel.startswith(("C", "G")):
            return False
        found = self._look_up(
            channel,
            lambda: self._client.conversations_info(channel=channel)["channel"],
            lambda error: not may_pass(error),
        )
        return bool(found.get("is_ext_shared") or found.get("is_pending_ext_shared"))

    def _look_up(
        self, key: str, ask: Callable[[], Any], absent: Callable[[SlackApiError], bool]
    ) -> dict[str, Any]:
        asked, found = self._known.get(key, (-_FRESH_SECONDS, {}))
        if key not in self._known or time.monotonic() - asked >= _FRESH_SECONDS:
            try:
                found = ask() or {}
            except SlackApiError as error:
                if not absent(error):
                    raise
                found = {}
            self._known[key] = time.monotonic(), found
        return found


def _is_no_such_user(error: SlackApiError) -> bool:
    return error.response.get("error") in ("user_not_found", "user_not_visible")
