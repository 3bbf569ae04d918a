"""The list of towns that ships with the package. It is read only when a town is looked up.

The facts are from GeoNames (https://www.geonames.org), under CC BY 4.0. scripts/build_towns.py
writes the file.
"""

import gzip
import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

TOWNS_FILE = Path(__file__).with_name("towns.tsv.gz")
_SAME_KANA = str.maketrans("ヶヵ", "ケケ")


@dataclass(frozen=True)
class Town:
    name: str
    japanese: str  # "" if it has no such name
    country: str
    region: str  # the holidays library's code, or a Japanese prefecture, or ""
    region_name: str
    latitude: float
    longitude: float
    timezone: str
    thousands: (
        int  # of people. 0: only the prefecture is known, and the position is its main town's
    )
    by_own_name: bool  # it was not found by an old or foreign spelling


def town_key(name: str) -> str:
    """Equal for names that differ only in case, accents, spacing, punctuation or Saint for St."""
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name)).casefold()
    plain = re.sub(r"\bsaint\b", "st", unicodedata.normalize("NFC", plain))
    return re.sub(r"[\W_]", "", plain).translate(_SAME_KANA)


def towns_called(names: list[str]) -> dict[str, list[Town]]:
    """For each of the names, every town that goes by it."""
    lines = gzip.decompress(TOWNS_FILE.read_bytes()).decode().splitlines()
    keys = {name: f"|{town_key(name)}|" for name in names}
    return {name: [_town(line, key) for line in lines if key in line] for name, key in keys.items()}


def _town(line: str, key: str) -> Town:
    name, japanese, country, region, region_name, *rest = line.split("\t")
    latitude, longitude, timezone, thousands, own_keys, _other_keys = rest
    return Town(
        name,
        japanese,
        country,
        region,
        region_name,
        float(latitude),
        float(longitude),
        timezone,
        int(thousands),
        key in own_keys,
    )
