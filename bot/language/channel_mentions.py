"""A channel named in a message. One that Slack has linked reaches us as # and its id."""

import re
from collections.abc import Sequence

from bot.language.tokens import Token
from storage.notes import Refusal

_LINKED = re.compile(
    r"(?:\b(?i:to|in|into|on|for|from) (?:the )?)?(?:channel |チャンネル ?)?"
    r"(?P<mark>#)(?P<id>[CG][A-Z0-9]+)(?![A-Za-z0-9_-])"
    r"(?: channel\b| ?(?:チャンネル)?(?:への|から|宛て?に|[にへでのを])?)"
)
_UNLINKED = re.compile(r"(?P<mark>#)(?![0-9a-f]{8}\b|\d+(?![\da-z_-]))[\w-]+")
_OF_POSTING = ("subscribe", "unsubscribe", "schedule", "daily", "monthly", "every", "cue.post")


def split_off_channel(text: str, tokens: Sequence[Token]) -> tuple[str | None, str]:
    """The channel's id, and the message without it and the words that lead to it."""
    linked = [match for match in _LINKED.finditer(text) if not _is_in_a_name(match, tokens)]
    if any(token.has(*_OF_POSTING) for token in tokens):
        marks = {match.start("mark") for match in linked}
        for match in _UNLINKED.finditer(text):
            if match.start() not in marks and not _is_in_a_name(match, tokens):
                name = re.split("[にへでを]", match[0])[0]
                raise Refusal("schedules.channel_unlinked", typed=name[:80])
        if len(linked) > 1:
            raise Refusal("schedules.channel_several")
    if not linked:
        return None, text
    return linked[0]["id"], f"{text[: linked[0].start()]} {text[linked[0].end() :]}"


def _is_in_a_name(match: re.Match[str], tokens: Sequence[Token]) -> bool:
    """Inside quotes, or part of a name such as "Bun #2"."""
    after = match.end("mark")
    for token in (token for token in tokens if token.start <= after < token.end):
        names = token.value if token.has("item", "shop", "category") else ()
        if token.has("quoted") or any("#" in named.name for named in names):
            return True
    return False
