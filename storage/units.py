"""Units of measure, and conversion between those that measure the same thing."""

from dataclasses import dataclass

from storage.names import name_key
from storage.notes import Note, Refusal


@dataclass(frozen=True)
class Unit:
    symbol: str
    measures: str
    size: float  # in grams, millilitres, minutes or pieces


_PIECES = (
    "piece pieces pc pcs ea each unit units loaf loaves portion portions serving servings "
    "個 こ コ ケ ヶ つ 本 枚 点 尾 匹 斤 食 皿 杯 玉 束 切れ 人前 台"
)
_SPELLINGS = {
    Unit("g", "weight", 1): "g gr gram grams gramme grammes グラム ぐらむ",
    Unit("kg", "weight", 1000): "kg kgs kilo kilos kilogram kilograms キロ きろ キログラム",
    Unit("t", "weight", 1e6): "tonne tonnes トン",
    Unit("lb", "weight", 453.59237): "lb lbs pound pounds ポンド",
    Unit("oz", "weight", 28.349523125): "oz ounce ounces",
    Unit("ml", "volume", 1): "ml cc millilitre millilitres milliliter milliliters ミリリットル",
    Unit("L", "volume", 1000): "l litre litres liter liters リットル りっとる",
    Unit("min", "time", 1): "min mins minute minutes 分 分間",
    Unit("h", "time", 60): "h hr hrs hour hours 時間",
    Unit("pieces", "count", 1): _PIECES,
}
UNITS = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}


def find_unit(text: str | None) -> Unit | None:
    return UNITS.get(name_key(text)) if text else None


def symbol(text: str | None) -> str | None:
    """A weight, volume or time by its usual symbol; any other unit as the user wrote it."""
    unit = find_unit(text)
    return unit.symbol if unit and unit.measures != "count" else text


def is_measured(text: str | None) -> bool:
    """Whether amounts in this unit may be fractions."""
    unit = find_unit(text)
    return unit is not None and unit.measures != "count"


def convert(amount: float, given: str | None, item: str | Note, own: str | None) -> float:
    """An amount in the `given` unit, restated in the item's `own` unit."""
    if given is None or (own and name_key(given) == name_key(own)):
        return amount
    source, target = find_unit(given), find_unit(own)
    if source is None:
        raise Refusal("units.unknown", unit=given, item=item)
    if source.measures == "count" and not is_measured(own):
        return amount
    if not own:
        raise Refusal("units.missing", item=item, unit=given)
    if target is None or target.measures != source.measures:
        raise Refusal("units.mismatch", item=item, given=given, own=own)
    return amount * source.size / target.size
