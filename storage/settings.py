"""Settings of the whole business, and the version of the data that forecasts rest on."""

import json
import secrets
from collections.abc import Mapping
from dataclasses import dataclass, fields

from sqlmodel import Session, col, select

from storage.tables import Setting

KITCHEN = "kitchen"  # the id of the shop that makes for all
PROFILE_SEEN = "_profile_seen"  # a manager's profile has been guessed from
_VERSION, _COLUMNS = "_data_version", "columns:"
_GUESS, _UNSAID = "_guess:", "_guesses_unsaid"


@dataclass(frozen=True)
class Settings:
    country: str = "JP"  # with a region where holidays differ, as in DE-BW
    timezone: str = "Asia/Tokyo"
    language: str = "ja"
    currency: str = "JPY"
    model: str = "pooled"
    day_starts: str = "00:00"  # earlier sales count for the day before

    @property
    def first_minute(self) -> int:
        hour, minute = map(int, self.day_starts.split(":"))
        return 60 * hour + minute


def load_settings(session: Session) -> Settings:
    """What the user set, else what was guessed, else the default."""
    return Settings(**guessed_settings(session) | chosen_settings(session))


def chosen_settings(session: Session) -> dict[str, str]:
    return _stored_under(session, "")


def guessed_settings(session: Session) -> dict[str, str]:
    return _stored_under(session, _GUESS)


def save_guesses(session: Session, guesses: Mapping[str, str]) -> None:
    """Those that change a setting wait to be said."""
    before = vars(load_settings(session))
    for name, value in guesses.items():
        save_setting(session, _GUESS + name, value)
    changed = {
        name for name, value in vars(load_settings(session)).items() if value != before[name]
    }
    save_setting(session, _UNSAID, " ".join(sorted(unsaid_guesses(session) | changed)))
    if "country" in changed:
        mark_data_changed(session)


def unsaid_guesses(session: Session) -> set[str]:
    return set((get_setting(session, _UNSAID) or "").split())


def mark_guesses_said(session: Session) -> None:
    save_setting(session, _UNSAID, "")


def _stored_under(session: Session, prefix: str) -> dict[str, str]:
    keys = [prefix + field.name for field in fields(Settings)]
    stored = session.exec(select(Setting).where(col(Setting.key).in_(keys)))
    return {row.key.removeprefix(prefix): row.value for row in stored}


def get_setting(session: Session, key: str) -> str | None:
    row = session.get(Setting, key)
    return row.value if row else None


def save_setting(session: Session, key: str, value: str) -> None:
    session.merge(Setting(key=key, value=value))


def data_version(session: Session) -> str:
    return get_setting(session, _VERSION) or ""


def restore_data_version(session: Session, version: str) -> None:
    """After a write that marked the data as changed, though no model would see it."""
    save_setting(session, _VERSION, version)


def mark_data_changed(session: Session) -> None:
    """Outdates stored forecasts. Call it in any write that changes what a model would see."""
    save_setting(session, _VERSION, secrets.token_hex(8))


def remembered_columns(session: Session) -> dict[str, dict[str, str]]:
    """For each layout that was once asked about: our column → the file's."""
    stored = session.exec(select(Setting).where(col(Setting.key).startswith(_COLUMNS)))
    return {row.key.removeprefix(_COLUMNS): json.loads(row.value) for row in stored}


def remember_columns(session: Session, layout: str, columns: Mapping[str, str]) -> None:
    known = remembered_columns(session).get(layout, {})
    save_setting(session, _COLUMNS + layout, json.dumps({**known, **columns}))
