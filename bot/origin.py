"""Where a message came from, and from whom."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from engine.services.locale_guesses import Profile
from engine.services.shop.rights import Right, Role, may
from storage.changes import Author

_AT_THE_TERMINAL = Author("terminal")


@dataclass(frozen=True)
class Origin:
    conversation: str | None = None  # messages with the same key can build on each other
    channel: str | None = None
    author: Author = _AT_THE_TERMINAL
    role: Role = Role.MANAGER  # whoever has the terminal has the database too
    name_of: Callable[[str], str] = str  # an author's name, to show
    values: Mapping[str, str] = field(default_factory=dict)  # from a form
    scheduled: bool = False
    profile: Profile | None = None  # a new business's settings are guessed from a manager's
    # Gives a channel's name, or refuses one that posts cannot go to. None outside Slack.
    postable_channel: Callable[[str], str] | None = None

    def may(self, right: Right) -> bool:
        return may(self.role, right)


TERMINAL = Origin()
