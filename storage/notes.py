"""How any layer tells the user something without choosing the words or the language."""

from typing import Any


class Note:
    """A fact for the user. `key` names its wording in bot/messages; `facts` fill the blanks."""

    def __init__(self, key: str, /, **facts: Any) -> None:
        self.key = key
        self.facts = facts

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Note) and (self.key, self.facts) == (other.key, other.facts)

    def __repr__(self) -> str:
        return f"Note({self.key!r}, {self.facts!r})"


class Refusal(Exception):
    """A request that cannot be met, for a cause the user can act on."""

    def __init__(self, key: str, /, **facts: Any) -> None:
        super().__init__(key)
        self.note = Note(key, **facts)
