"""Numbers with their units: 15kg, ¥45,000, 4万5千円, 20%, two weeks, 三日間."""

import re
from collections.abc import Iterator

from bot.language.tokens import Token
from bot.language.vocabulary import is_letter
from engine.amounts import BATCHES, DAYS, DEGREES, MONEY, PACKS, PERCENT, RAIN, STORES, Amount
from storage.units import UNITS

LARGEST = 1e12

_KANJI = {digit: value for value, digit in enumerate("〇一二三四五六七八九")}
_MULTIPLES = {"十": 10, "百": 100, "千": 1000}
_ENGLISH = (
    "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen "
    "fifteen sixteen seventeen eighteen nineteen twenty"
)
_NAMED = {word: n for n, word in enumerate(_ENGLISH.split())} | {
    "thirty": 30,
    "forty": 40,
    "fifty": 50,
}
_DIGITS = r"(?:[0-9]{1,3}(?:,[0-9]{3})+(?![0-9])|[0-9]+)(?:\.[0-9]+)?"
_NUMBER = re.compile(
    rf"(?P<sign>-|マイナス|氷点下|minus )?(?P<currency>[¥$€£] ?)?(?P<inner>-)?"
    rf"(?:(?P<japanese>(?:(?:{_DIGITS}|[一二三四五六七八九])?[十百千万億])+"
    rf"(?:[0-9]+|[一二三四五六七八九])?|[一二三四五六七八九])"
    rf"|(?P<comma>[0-9]+,[0-9]{{1,2}})(?![0-9,])|(?P<plain>{_DIGITS}|\.[0-9]+)"
    rf"|(?P<named>{'|'.join(sorted(_NAMED, key=len, reverse=True))})(?![a-z]))"
)
_CONTAINERS = (
    "box boxes case cases pack packs bag bags carton cartons sack sacks crate crates tub tubs "
    "bottle bottles tin tins cans drum drums packet packets punnet punnets 箱 ケース 袋 パック 缶"
)
# Spelling → (unit, how many of the unit it is).
_OTHER_UNITS: dict[str, tuple[str | None, float]] = {
    spelling: meaning
    for meaning, spellings in {
        (MONEY, 1): "円 えん yen jpy usd eur gbp euro euros dollar dollars ユーロ ドル € $ £",
        (PERCENT, 1): "% percent pct パーセント",
        (PERCENT, 10): "割",
        (PERCENT, 100): "倍",
        (RAIN, 1): "mm ミリ",
        (DEGREES, 1): "°c ° c 度 degree degrees deg °f f",
        (DAYS, 1): "day days d -day 日間 日分 日",
        (DAYS, 7): "week weeks wk wks -week 週間 週",
        (DAYS, 30): "month months ヶ月 か月 カ月 ヵ月 ケ月",
        (PACKS, 1): _CONTAINERS,
        (BATCHES, 1): "tray trays batch batches 天板 バッチ",
        (STORES, 1): "stores store shops outlets 店舗 店",
        (None, 12): "dozen ダース",
        (None, 1000): "k",
    }.items()
    for spelling in spellings.split()
}
_ALL_UNITS = {spelling: (spelling, 1.0) for spelling in UNITS} | _OTHER_UNITS


_PHRASES = {
    "half a dozen": Amount(6),
    "a dozen": Amount(12),
    "ゼロ": Amount(0),
    "a third": Amount(100 / 3, PERCENT, "%"),
    "a quarter": Amount(25, PERCENT, "%"),
}


def unit_named(spelling: str) -> str | None:
    return _ALL_UNITS.get(spelling, (None, 1))[0]


def amounts_at(text: str, start: int, own_units: frozenset[str]) -> Iterator[Token]:
    """The number that starts here, bare and with each unit that could follow it."""
    for phrase, amount in _PHRASES.items():
        if text.startswith(phrase, start):
            yield Token.of(start, start + len(phrase), "amount", amount)
    match = _NUMBER.match(text, start)
    before = text[start - 1] if start else " "
    if not match or before in "0123456789" or (match["named"] and is_letter(before)):
        return
    if match[0][0] == "." and (before.isalnum() or before == "."):
        return
    value = _value(match)
    if value > LARGEST:
        return
    value *= -1 if match["sign"] or match["inner"] else 1
    end, bare = match.end(), MONEY if match["currency"] else None
    if match["japanese"] not in _KANJI:  # a lone 一 or 三 is more often part of a name
        yield Token.of(start, end, "amount", Amount(value, bare))
    gap = end + (text[end : end + 1] == " ")
    for stop in range(gap + 1, min(gap + 12, len(text)) + 1):
        spelling = text[gap:stop]
        known = _ALL_UNITS.get(spelling, (spelling, 1.0) if spelling in own_units else None)
        if known and not (is_letter(spelling[-1]) and is_letter(text[stop : stop + 1])):
            unit, size = known
            yield Token.of(start, stop, "amount", Amount(value * size, unit or bare, spelling))
            if re.match("半(?![分額減])", text[stop:]) and spelling in UNITS:  # 2斤半
                yield Token.of(start, stop + 1, "amount", Amount(value + 0.5, unit, spelling))


def _value(match: re.Match[str]) -> float:
    if match["named"]:
        return _NAMED[match["named"]]
    if match["comma"]:
        return float(match["comma"].replace(",", "."))
    if match["plain"]:
        return float(match["plain"].replace(",", ""))
    total = section = number = 0.0
    for part in re.findall(rf"{_DIGITS}|.", match["japanese"]):
        if part in _MULTIPLES:
            section, number = section + (number or 1) * _MULTIPLES[part], 0
        elif part in "万億":
            total += (section + number or 1) * (1e4 if part == "万" else 1e8)
            section = number = 0
        else:
            number = _KANJI[part] if part in _KANJI else float(part.replace(",", ""))
    return total + section + number
