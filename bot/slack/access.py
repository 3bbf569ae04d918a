"""Who a person is to us, and who can read a channel. Every route asks here first."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from slack_sdk import WebClient
from slack_sdk.errors import SlackApiError

from bot.slack.posting import may_pass
from engine.services.locale_guesses import Profile
from engine.services.shop.rights import Role
from storage.database import Database
from storage.notes import Note
from storage.tables import Manager, NamedMember

_FRESH_SECONDS = 300


@dataclass(frozen=True)
class Person:
    role: Role | None  # None for someone from another organisation
    name: str
    profile: Profile


class Access:
    def __init__(self, client: WebClient, db: Database, team: str) -> None:
        self._client, self._db, self._team = client, db, team
        self._known: dict[str, tuple[float, dict[str, Any]]] = {}

    def person(self, user: str) -> Person:
        """Raises if Slack cannot tell, so that nobody is let in on a guess."""
        found = self._user(user)
        name = found.get("real_name") or found.get("name") or user
        return Person(self._role(user, found), name, Profile(found.get("tz"), found.get("locale")))

    def is_ours(self, user: str) -> bool:
        """Whether they are in our workspace. It needs no database."""
        found = self._user(user)
        teams = [found.get("team_id"), *(found.get("enterprise_user") or {}).get("teams", [])]
        return self._team in teams and not (found.get("is_stranger") or found.get("deleted"))

    def name_of(self, who: str) -> str:
        return self.person(who).name if who.isupper() else who

    def why_unsafe(self, channel: str) -> Note | None:
        """Why figures must not be posted there: it is shared, or we cannot tell that it is not."""
        if not channel.startswith(("C", "G")):
            return None
        try:
            found = self._look_up(
                channel, lambda: self._client.conversations_info(channel=channel)["channel"]
            )
        except SlackApiError as error:
            if may_pass(error):
                raise
            cause = error.response.get("error")
            if cause == "channel_not_found":  # we are not in it, so nothing can be posted there
                return None
            if cause == "missing_scope":
                return Note("rights.sharing_needs_scope", scope=_needed_scope(error))
            return Note("rights.sharing_unknown", cause=cause or "-")
        is_shared = found.get("is_ext_shared") or found.get("is_pending_ext_shared")
        return Note("rights.shared") if is_shared else None

    def _role(self, user: str, found: dict[str, Any]) -> Role | None:
        if not self.is_ours(user):
            return None
        if found.get("is_admin") or found.get("is_owner"):
            return Role.MANAGER
        is_a_guest = found.get("is_restricted") or found.get("is_ultra_restricted")
        with self._db.read() as session:
            if session.get(Manager, user):
                return Role.MANAGER
            return Role.GUEST if is_a_guest and not session.get(NamedMember, user) else Role.MEMBER

    def _user(self, user: str) -> dict[str, Any]:
        try:
            return self._look_up(
                user, lambda: self._client.users_info(user=user, include_locale=True)["user"]
            )
        except SlackApiError as error:
            if error.response.get("error") not in ("user_not_found", "user_not_visible"):
                raise
            return {}

    def _look_up(self, key: str, ask: Callable[[], Any]) -> dict[str, Any]:
        asked, found = self._known.get(key, (-_FRESH_SECONDS, {}))
        if key not in self._known or time.monotonic() - asked >= _FRESH_SECONDS:
            found = ask() or {}
            self._known[key] = time.monotonic(), found
        return found


def _needed_scope(error: SlackApiError) -> str:
    """Slack may name every scope that the method takes, of which we use no `im:read`."""
    needed = str(error.response.get("needed") or "mpim:read").split(",")
    return ", ".join(scope for scope in needed if scope != "im:read") or "mpim:read"
