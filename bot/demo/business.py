"""Komugi, a bakery and deli that does not exist. Every figure here is made up from a seed."""

import datetime as dt
from dataclasses import dataclass

import numpy as np
import pandas as pd

from bot.demo.english import in_english
from bot.demo.launches import made_up_launches
from engine.forecast.history import days_from, weekdays
from engine.forecast.special_days import public_holidays, shopping_season
from storage.importing.source import Upload

SEED = 7
DAYS, BRIEF_DAYS = 500, 120
_CLIMATES = {"JP": (16.5, 11.0), "GB": (10.5, 6.5)}  # the mean in °C, and its swing over the year
_WEEK = np.array([0.85, 0.85, 0.9, 0.92, 1.05, 1.4, 1.25])


@dataclass(frozen=True)
class DemoItem:
    name: str
    aliases: str
    category: str
    price: int
    cost: int
    usual: float  # sales on an ordinary day
    warmth: float  # the change in sales for each degree warmer
    recipe: dict[str, float]
    batch: int = 1


GOODS = (
    DemoItem(
        "食パン",
        "shokupan|white loaf",
        "パン",
        380,
        130,
        26,
        -0.006,
        {"小麦粉": 250, "バター": 15},
        3,
    ),
    DemoItem(
        "クロワッサン", "croissant", "パン", 252, 95, 42, -0.008, {"小麦粉": 35, "バター": 20}
    ),
    DemoItem("バゲット", "baguette", "パン", 320, 85, 18, -0.004, {"小麦粉": 190}),
    DemoItem("メロンパン", "melon pan", "パン", 200, 70, 33, 0.0, {"小麦粉": 55, "バター": 10}),
    DemoItem(
        "抹茶あんぱん", "matcha anpan", "パン", 230, 85, 21, -0.003, {"小麦粉": 45, "あんこ": 40}
    ),
    DemoItem("カレーパン", "curry pan", "パン", 260, 105, 24, 0.004, {"小麦粉": 45}),
    DemoItem(
        "海老カツサンド",
        "shrimp sandwich",
        "サンド",
        480,
        210,
        17,
        0.01,
        {"小麦粉": 60, "小エビ": 4},
    ),
)
_MILL = {"supplier": "こなや商店", "lead_days": 1, "order_days": "Mon Thu"}
SUPPLIES = (
    {
        "item": "小麦粉",
        "aliases": "flour",
        "unit": "g",
        "cost": 0.25,
        "pack": 25_000,
        "stock": 60_000,
        **_MILL,
    },
    {
        "item": "バター",
        "aliases": "butter",
        "unit": "g",
        "cost": 1.9,
        "pack": 2250,
        "stock": 4500,
        **_MILL,
    },
    {
        "item": "あんこ",
        "aliases": "bean paste",
        "unit": "g",
        "cost": 0.7,
        "pack": 1000,
        "stock": 3000,
        "shelf_life": 14,
        **_MILL,
    },
    {
        "item": "小エビ",
        "aliases": "shrimp",
        "unit": "本",
        "cost": 28,
        "pack": 200,
        "stock": 260,
        "max_stock": 800,
        "supplier": "うみの水産",
        "lead_days": 2,
        "order_days": "Wed Fri Sun",
    },
)


def demo_files(today: dt.date, language: str = "ja", brief: bool = False) -> list[Upload]:
    """Sales up to yesterday, and weather up to a week ahead. In English the shop is in England.

    A `brief` shop has a short history and no launches, and is ready sooner.
    """
    random = np.random.default_rng(SEED)
    days, country = BRIEF_DAYS if brief else DAYS, "GB" if language == "en" else "JP"
    weather = _weather(random, days_from(today - dt.timedelta(days=days), days + 8), country)
    goods = [
        {"item": g.name, "unit": "個"}
        | {k: vars(g)[k] for k in ("aliases", "category", "price", "cost", "batch")}
        for g in GOODS
    ]
    recipes = [(g.name, name, amount) for g in GOODS for name, amount in g.recipe.items()]
    tables = {
        "items": pd.DataFrame([*goods, *SUPPLIES]),
        "recipes": pd.DataFrame(recipes, columns=["item", "ingredient", "amount"]),
        "weather": weather,
        "sales": _sales(random, weather[:days], country),
    }
    if not brief:
        for name, more in made_up_launches(random, today).items():
            tables[name] = pd.concat([tables[name], more])
    if language == "en":
        tables = {name: in_english(table) for name, table in tables.items()}
    return [Upload(f"{n}.csv", table.to_csv(index=False).encode()) for n, table in tables.items()]


def _weather(random: np.random.Generator, dates: np.ndarray, country: str) -> pd.DataFrame:
    mean, swing = _CLIMATES[country]
    summer = -np.cos(2 * np.pi * (pd.DatetimeIndex(dates).day_of_year.to_numpy() - 28) / 365.25)
    spell = np.convolve(random.normal(0, 1.2, len(dates) + 3), np.ones(4), "valid")
    rain = (random.random(len(dates)) < 0.28) * random.exponential(12, len(dates))
    return pd.DataFrame(
        {
            "date": dates,
            "temperature": (mean + swing * summer + spell).round(1),
            "humidity": (64 + 11 * summer + 12 * (rain > 0)).round(),
            "rain": rain.round(1),
        }
    )


def _sales(random: np.random.Generator, weather: pd.DataFrame, country: str) -> pd.DataFrame:
    dates = weather["date"].to_numpy().astype("datetime64[D]")
    days = dates.tolist()
    holidays = public_holidays(country, {day.year for day in days})
    usual = _WEEK[weekdays(dates)] * [1.25 if day in holidays else 1.0 for day in days]
    usual *= [
        1.2 if shopping_season(country, day) in ("christmas", "year_end") else 1.0 for day in days
    ]
    custom = usual * np.exp(-0.07 * np.log1p(weather["rain"]) + random.normal(0, 0.06, len(days)))
    is_open = [(day.month, day.day) > (1, 3) for day in days]
    tables = []
    for good in GOODS:
        drift = np.cumsum(random.normal(0, 0.006, len(days)))
        level = good.usual * np.exp(drift - drift[-1] + good.warmth * (weather["temperature"] - 16))
        promo = random.random(len(days)) < 0.03
        made = np.ceil(1.2 * level * usual * (1 + 0.3 * promo) / good.batch) * good.batch
        sold = np.minimum(random.poisson(level * custom * (1 + 0.35 * promo)), made)
        columns = {"date": dates, "item": good.name, "sold": sold, "made": made, "promo": promo * 1}
        tables.append(pd.DataFrame(columns)[is_open])
    return pd.concat(tables)
