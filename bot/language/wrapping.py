"""Takes off what a pasted command comes wrapped in: code marks, quotes, emphasis or >."""

import re

_CODE = re.compile(r"(`+)(?:(?:text|csv|sh)\n)?([^`]+)\1|```(.+)```", re.DOTALL)
_PAIRS = dict(zip("\"'“‘「『｢＂*_", "\"'”’」』｣＂*_", strict=True))
_MOST_LAYERS = 4


def unwrapped(text: str) -> str:
    """Only marks around the whole message go. Those inside it may be quoting a name."""
    for _ in range(_MOST_LAYERS):
        inside = _inside(text.strip())
        if not (inside and inside.strip()):
            break
        text = inside.strip()
    return text


def _inside(text: str) -> str | None:
    if text.startswith(">>>"):
        return text[3:]
    lines = text.splitlines()
    if all(line.startswith((">", "＞")) for line in lines):
        return "\n".join(line[1:].removeprefix(" ") for line in lines)
    text = text.rstrip(".。!！")
    if code := _CODE.fullmatch(text):
        return code[2] or code[3]
    if text.startswith("**") and text.endswith("**"):
        return text[1:-1]
    opening, inside, closing = text[:1], text[1:-1], text[-1:]
    if len(lines) > 1 or _PAIRS.get(opening) != closing:  # several lines may be a quoted table
        return None
    return None if _closes_early(inside, opening, closing) else inside


def _closes_early(inside: str, opening: str, closing: str) -> bool:
    """As in: "Main" forecast "Bun". The mark in what's or in a_b closes nothing."""
    inside = re.sub(r"(?<=[A-Za-z])['’_](?=[A-Za-z])", "", inside)
    before, found, _ = inside.partition(closing)
    return bool(found) and not (before.endswith(" ") if opening == closing else opening in before)
