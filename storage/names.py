"""When two spellings are one name."""

import unicodedata


def tidy(name: str) -> str:
    """The spelling to show: ordinary character widths and single spaces."""
    visible = (c for c in name if c.isspace() or unicodedata.category(c) not in ("Cc", "Cf", "Cs"))
    return " ".join(unicodedata.normalize("NFKC", "".join(visible)).split())


def name_key(name: str) -> str:
    """Equal for names that differ only in width, case or spacing."""
    return tidy(name).casefold().replace(" ", "")
