"""Settings of the whole business, and the versions of the data that forecasts rest on."""

import hashlib
import json
import secrets
from collections.abc import Iterable, Mapping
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


@dataclass(frozen=True)
class DataVersions:
    common: str  # of what every shop's forecast rests on, such as the items
    shops: Mapping[int, str]

    def of(self, shop_ids: Iterable[int]) -> str:
        """Changes with anything that a model would see of these shops."""
        own = [(shop_id, self.shops.get(shop_id)) for shop_id in shop_ids]
        return hashlib.sha256(f"{self.common} {own}".encode()).hexdigest()[:16]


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


def data_versions(session: Session) -> DataVersions:
    rows = session.exec(select(Setting).where(col(Setting.key).startswith(_VERSION)))
    found = {row.key.removeprefix(_VERSION).lstrip(":"): row.value for row in rows}
    shops = {int(key): value for key, value in found.items() if key}
    return DataVersions(found.get("", ""), shops)


def mark_data_changed(session: Session, shop_id: int | None = None) -> None:
    """Outdates a shop's stored forecasts, or every shop's. Call it in any write that changes what a
    model would see."""
    key = _VERSION if shop_id is None else f"{_VERSION}:{shop_id}"
    save_setting(session, key, secrets.token_hex(8))


def remembered_columns(session: Session) -> dict[str, dict[str, str]]:
    """For each layout that was once asked about: our column → the file's."""
    stored = session.exec(select(Setting).where(col(Setting.key).startswith(_COLUMNS)))
    return {row.key.removeprefix(_COLUMNS): json.loads(row.value) for row in stored}


def remember_columns(session: Session, layout: str, columns: Mapping[str, str]) -> None:
    known = remembered_columns(session).get(layout, {})
    save_setting(session, _COLUMNS + layout, json.dumps({**known, **columns}))
