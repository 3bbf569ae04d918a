"""Amounts as cooks write them: 1 1/2, ½ cup, 1 lb 4 oz, 2 x 425g, 1 dozen, 大さじ1と1/2."""

import re

from storage.names import tidy
from storage.units import find_unit

# In millilitres. Cups, pints and ounces are the American ones, and カップ the Japanese.
SPOONS_AND_CUPS = {
    spelling: size
    for size, spellings in {
        15.0: "tbsp tbs tbl tablespoon tablespoons 大さじ 大匙 おおさじ el",
        5.0: "tsp teaspoon teaspoons 小さじ 小匙 こさじ tl",
        29.5735: "floz",
        236.588: "cup cups",
        200.0: "カップ",
        473.176: "pint pints pt",
        946.353: "quart quarts qt",
        3785.41: "gallon gallons gal",
        10.0: "cl",
        100.0: "dl",
    }.items()
    for spelling in spellings.split()
}
TO_TASTE = re.compile(r"少々|適量|適宜|少量|ひとつまみ|(a|1)?(pinch|dash)|totaste|asneeded")
_COUNT = r"\d+(?:[ と・]\d+/\d+)|\d+/\d+|\d+(?:\.\d+)?"
_UNIT = r"[^\W\d]+"


def plain_amount(text: str) -> str:
    """One number with its unit, where the text is of a kind known here. Else it is unchanged."""
    # Plain widths would make 1½ into 11/2.
    plain = tidy(re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞])", " ", text)).replace("⁄", "/").lower()
    plain = re.sub(r"fl(?:uid)?\.? ?(?:oz|ounces?)", "floz", plain).rstrip(".")
    if first := re.fullmatch(rf"([大小](?:さじ|匙)|カップ) ?({_COUNT})杯?", plain):
        return _written(_value(first[2]), first[1])
    if times := re.fullmatch(rf"(\d+) ?[x×*] ?({_COUNT}) ?({_UNIT})", plain):
        return _written(int(times[1]) * _value(times[2]), times[3])
    if times := re.fullmatch(rf"({_COUNT}) ?({_UNIT}?) ?[x×*] ?(\d+)", plain):
        return _written(int(times[3]) * _value(times[1]), times[2])
    if two := re.fullmatch(rf"({_COUNT}) ?({_UNIT}),? ?({_COUNT}) ?({_UNIT})", plain):
        large, small = find_unit(two[2]), find_unit(two[4])
        if large and small and large.measures == small.measures and large.size > small.size:
            return _written(_value(two[1]) * large.size / small.size + _value(two[3]), two[4])
    one = re.fullmatch(rf"({_COUNT}) ?({_UNIT})?", plain)
    if one and ("/" in plain or one[2] in ("floz", "dozen", "doz", "ダース")):
        return _written(_value(one[1]), one[2] or "")
    return text


def _value(count: str) -> float:
    """Raises ValueError for 13/5, which is more likely a date."""
    if not (fraction := re.fullmatch(r"(?:(\d+)\D)?(\d+)/(\d+)", count)):
        return float(count)
    whole, top, bottom = (int(part or 0) for part in fraction.groups())
    if not (0 < top <= 9 and 1 < bottom <= 16):
        raise ValueError(count)
    return whole + top / bottom


def _written(value: float, unit: str) -> str:
    if unit in ("dozen", "doz", "ダース"):
        value, unit = 12 * value, ""
    return f"{value:.6f}{unit}"
