import ast
import re
import string
from pathlib import Path

import pytest

from bot import messages
from bot.messages.voice import OWN, Voice

ROOT = Path(messages.__file__).parents[2]
TOPICS = {
    path.stem: messages.topic(path.stem) for path in Path(messages.__file__).parent.glob("*.toml")
}
KEYS = {
    f"{topic}.{name}": entry for topic, entries in TOPICS.items() for name, entry in entries.items()
}
SOURCE = [
    ast.parse(p.read_text())
    for d in ("bot", "jobs", "engine", "storage")
    for p in (ROOT / d).rglob("*.py")
]


def blanks(text):
    return {
        name
        for _, name, _, _ in string.Formatter().parse(text)
        if name and not name.startswith(OWN)
    }


def test_every_entry_has_both_languages():
    assert [key for key, entry in KEYS.items() if entry.keys() != {"en", "ja"}] == []


def test_every_key_in_the_code_has_wording_and_is_given_its_blanks():
    calls = [node for tree in SOURCE for node in ast.walk(tree) if isinstance(node, ast.Call)]
    checked = 0
    for call in calls:
        name = getattr(call.func, "id", getattr(call.func, "attr", ""))
        if (
            name in ("say", "Note", "Refusal")
            and call.args
            and isinstance(call.args[0], ast.Constant)
        ):
            entry, given = KEYS[call.args[0].value], {keyword.arg for keyword in call.keywords}
            assert None in given or blanks(entry["en"] + entry["ja"]) <= given, call.args[0].value
            checked += 1
    assert checked > 100


def test_no_wording_is_left_unused():
    nodes = [node for tree in SOURCE for node in ast.walk(tree)]
    literal = {node.value for node in nodes if isinstance(node, ast.Constant)}
    patterns = [
        "".join(
            re.escape(part.value) if isinstance(part, ast.Constant) else ".+"
            for part in node.values
        )
        for node in nodes
        if isinstance(node, ast.JoinedStr) and isinstance(node.values[0], ast.Constant)
    ]
    assert [
        k for k in KEYS if k not in literal and not any(re.fullmatch(p, k) for p in patterns)
    ] == []


@pytest.mark.parametrize(
    ("voice", "value", "written"),
    [
        (Voice("ja"), 60375.2, "60,375円"),
        (Voice("en"), -650, "-¥650"),
        (Voice("en", "EUR"), 2.5, "€2.50"),
        (Voice("en", "EUR"), 1234.5, "€1,234"),
    ],
)
def test_money(voice, value, written):
    assert voice.money(value) == written
