"""Something to answer or post, as it is kept until that has been done."""

import json
from dataclasses import asdict, dataclass, field
from typing import Any


@dataclass(frozen=True)
class Request:
    text: str
    channel: str  # or a user's id, for their direct messages
    user: str  # who asked; for a scheduled post, who is told if it fails
    conversation: str | None = None
    thread: str | None = None
    kind: str = "message"  # message, scheduled, or notice (whose text is posted as it is)
    response_url: str | None = None  # works even where the bot is not a member
    shared: bool = False  # Slack said that another organisation is in the channel
    source: str | None = None  # the conversation as it stood when a button's message was posted
    files: list[dict[str, Any]] = field(default_factory=list)
    pasted: list[list[str]] = field(default_factory=list)
    values: dict[str, str] = field(default_factory=dict)  # from a form

    def to_json(self) -> str:
        return json.dumps(asdict(self))

    @classmethod
    def from_json(cls, text: str) -> "Request":
        return cls(**json.loads(text))
