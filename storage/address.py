"""Where a business is kept: in a file, or on a PostgreSQL server."""

import re
from dataclasses import dataclass
from pathlib import Path

from storage.notes import Refusal

_SCHEME = re.compile(r"\s*[A-Za-z][\w+.-]+:/")  # of two letters or more, unlike a Windows drive
_ESCAPED = r"(?:[^@/?#%\s]|%[0-9A-Fa-f]{2})*"
_URL = re.compile(
    rf"postgres(?:ql)?://(?:(?P<user>[^:@/?#\s]*)(?::{_ESCAPED})?@)?"
    r"(?P<place>(?:(?:\[[^]@]*\]|[^:@/?,]*)(?::\d+)?,?)*+(?:/[^@?]*)?)"
    rf"(?:\?(?:\w+=(?:[^&=%@\s]|%[0-9A-Fa-f]{{2}})*&?)*+)?"
)


@dataclass(frozen=True, repr=False)
class ServerAddress:
    """However it is printed, it shows no password."""

    url: str
    shown: str

    def __repr__(self) -> str:
        return self.shown


Address = Path | ServerAddress


def address_of(text: str) -> Address:
    """A faulty address is refused unquoted, since nobody can tell which part is its password."""
    if not _SCHEME.match(text):
        if re.search(r"\b(password|dbname)\s*=|://", text):
            raise Refusal("database.bad_address")
        return Path(text).expanduser()
    if not (parts := _URL.fullmatch(text.strip())):
        raise Refusal("database.bad_address")
    user = f"{parts['user']}@" if parts["user"] else ""
    return ServerAddress(parts[0], f"postgresql://{user}{parts['place']}")
