"""A form of several pages, kept with what has been typed until its last page is sent."""

import datetime as dt
from dataclasses import dataclass, field

from pydantic import TypeAdapter

from bot.reply import Form
from storage.conversations import recall, remember
from storage.database import Database


@dataclass(frozen=True)
class Draft:
    form: Form
    language: str
    values: dict[str, str] = field(default_factory=dict)


def save_draft(db: Database, view_id: str, draft: Draft, today: dt.date) -> None:
    with db.write() as session:
        remember(session, f"form:{view_id}", TypeAdapter(Draft).dump_json(draft).decode(), today)


def load_draft(db: Database, view_id: str) -> Draft | None:
    with db.read() as session:
        stored = recall(session, f"form:{view_id}")
    return TypeAdapter(Draft).validate_json(stored.state) if stored else None
