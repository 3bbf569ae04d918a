"""Wheatsheaf: the made-up bakery as it would be in England, with English names and pounds."""

import pandas as pd

ENGLISH_SETTINGS = {
    "language": "en",
    "country": "GB-ENG",
    "timezone": "Europe/London",
    "currency": "GBP",
}
_NAMES = {
    "食パン": "White Loaf",
    "クロワッサン": "Croissant",
    "バゲット": "Baguette",
    "メロンパン": "Scone",
    "抹茶あんぱん": "Jam Doughnut",
    "カレーパン": "Sausage Roll",
    "海老カツサンド": "Prawn Sandwich",
    "パン": "Bakery",
    "サンド": "Sandwiches",
    "小麦粉": "Flour",
    "バター": "Butter",
    "あんこ": "Jam",
    "小エビ": "Prawns",
    "こなや商店": "Dale Mill",
    "うみの水産": "Harbour Foods",
    "手巻": "Wrap",
    "直巻": "Bap",
    "弁当": "Lunchbox",
    "寿司": "Salad",
    "御飯": "Pasty",
    "パック": "Bagel",
    "チルド": "Pie",
    "炙り鮭": "Smoked Salmon",
    "焼肉": "Steak",
    "ツナマヨ": "Tuna Mayo",
    "明太子": "Bacon",
    "唐揚げ": "Chicken",
    "海老天": "Crayfish",
    "鶏そぼろ": "Turkey",
    "高菜": "Spinach",
    "梅しそ": "Beetroot",
    "昆布": "Mushroom",
    "五目": "Falafel",
    "生姜焼": "Pulled Pork",
    "しらす": "Mackerel",
}
_POUNDS_A_YEN = 0.01  # not the rate of exchange: it gives prices that an English bakery would ask


def in_english(table: pd.DataFrame) -> pd.DataFrame:
    """One of the Japanese shop's tables."""
    table = table.drop(columns="aliases", errors="ignore")
    for column in {"item", "ingredient", "category", "supplier"} & set(table):
        table[column] = table[column].map(_name, na_action="ignore")
    for column in {"price", "cost"} & set(table):
        table[column] = (table[column] * _POUNDS_A_YEN).round(4)
    if "unit" in table:
        table["unit"] = table["unit"].where(table["unit"] == "g")
    return table


def _name(japanese: str) -> str:
    """手巻 焼肉 is a Steak Wrap, and 焼肉の具 its filling."""
    if japanese.endswith("の具"):
        return f"{_NAMES[japanese.removesuffix('の具')]} Filling"
    return " ".join(_NAMES[word] for word in reversed(japanese.split()))
