"""What every link is: something that can be checked, and that brings sales."""

import datetime as dt
from dataclasses import dataclass, field
from threading import Event
from typing import Protocol

from engine.services.shop.business import Business
from storage.notes import Note


@dataclass
class Synced:
    """What one link brought, in one run."""

    link: str
    receipts: int = 0  # new, changed or voided
    files: list[str] = field(default_factory=list)
    shops: set[int] = field(default_factory=set)  # whose receipts are now up to date
    days: set[dt.date] = field(default_factory=set)  # whose sales changed
    notes: list[Note] = field(default_factory=list)
    refusals: list[Note] = field(default_factory=list)  # of single files; each is given once
    failure: Note | None = None  # of the whole link


class Link(Protocol):
    name: str  # `tills.<name>` is its wording

    def check(self, business: Business) -> list[Note]:
        """Stores nothing. Gives what it found, then any advice; or refuses."""

    def pull(self, business: Business, synced: Synced, stopping: Event) -> None:
        """Stores what is new, and notes it in `synced`; or refuses."""


def name_of(link: str) -> Note:
    return Note(f"tills.{link}")
