"""English and Japanese wording.

Each TOML file here is one topic. A key such as `plan.headline` is the file, a dot, and
the entry; every entry has `en` and `ja`. Blanks are filled by bot.messages.voice.
"""

import tomllib
from functools import cache
from pathlib import Path


@cache
def topic(name: str) -> dict[str, dict[str, str]]:
    return tomllib.loads((Path(__file__).parent / f"{name}.toml").read_text(encoding="utf-8"))


def template(key: str, language: str) -> str:
    name, entry = key.split(".", 1)
    return topic(name)[entry][language]
