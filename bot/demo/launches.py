"""Made-up launches, in the categories of the launch paper's factory."""

import datetime as dt

import numpy as np
import pandas as pd

COUNT = 44
_CATEGORIES = {
    "手巻": (30, 160),
    "直巻": (24, 150),
    "弁当": (14, 520),
    "寿司": (11, 420),
    "御飯": (12, 300),
    "パック": (10, 260),
    "チルド": (9, 480),
}
_FILLINGS = {
    "炙り鮭": 1.3,
    "焼肉": 1.25,
    "ツナマヨ": 1.15,
    "明太子": 1.1,
    "唐揚げ": 1.05,
    "海老天": 1.0,
    "鶏そぼろ": 0.9,
    "高菜": 0.8,
    "梅しそ": 0.7,
    "昆布": 0.65,
    "五目": 0.75,
    "生姜焼": 1.0,
    "しらす": 0.85,
}
_WEEK = np.array([0.85, 0.85, 0.9, 0.92, 1.05, 1.4, 1.25])


def made_up_launches(random: np.random.Generator, today: dt.date) -> dict[str, pd.DataFrame]:
    """Items, recipes and sales. They start on Tuesdays, open high and fade; the latest are
    on sale."""
    tuesday = today - dt.timedelta(days=15 + (today.weekday() - 2) % 7)
    items: list[dict[str, object]] = []
    recipes, sales = [], []
    for number in range(COUNT):
        category = "手巻" if number % 3 == 0 else list(_CATEGORIES)[1 + number * 2 // 3 % 6]
        filling = list(_FILLINGS)[number * 5 % 13]
        if (name := f"{category} {filling}") in [item["item"] for item in items]:
            continue
        (size, price), start = (
            _CATEGORIES[category],
            tuesday - dt.timedelta(weeks=number + 17 * (number > 2)),
        )
        appeal = _FILLINGS[filling] * random.lognormal(0, 0.12)
        life = int(np.clip(62 * appeal**2 * random.lognormal(0, 0.2), 20, 75)) if number > 2 else 99
        days = pd.date_range(start, periods=life)
        days = days[(days < pd.Timestamp(today)) & ~((days.month == 1) & (days.day <= 3))]
        age = (days - pd.Timestamp(start)).days.to_numpy()
        floor = min(0.5 * appeal**2, 0.65)
        usual = size * appeal * (floor + (1 - floor) * np.exp(-age / 7)) * _WEEK[days.day_of_week]
        sales.append(pd.DataFrame({"date": days, "item": name, "sold": random.poisson(usual)}))
        price = 10 * round(price * (0.7 + 0.3 * _FILLINGS[filling]) / 10)
        items.append(
            {
                "item": name,
                "category": category,
                "unit": "個",
                "price": price,
                "cost": round(0.4 * price),
            }
        )
        if number <= 2:
            items.append(
                {
                    "item": f"{filling}の具",
                    "unit": "g",
                    "cost": 2,
                    "pack": 500,
                    "stock": 1500,
                    "supplier": "うみの水産",
                    "lead_days": 2,
                    "order_days": "Wed Fri Sun",
                }
            )
            recipes.append({"item": name, "ingredient": f"{filling}の具", "amount": 20})
    return {
        "items": pd.DataFrame(items),
        "recipes": pd.DataFrame(recipes),
        "sales": pd.concat(sales),
    }
