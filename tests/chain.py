"""A made-up chain, with what real sales have: sell-outs, promotions, gaps, new and dead items."""

import datetime as dt

import numpy as np
import pandas as pd

from engine.services.shop import shared_model
from storage.sql import run
from tests.shop import TODAY

SHOPS = ["East", "North", "South", "West"]
ITEMS = """item,category,unit,price,cost,pack,lead_days
Bun,bread,,200,80,,
Loaf,bread,,400,150,,
Tart,cake,,350,140,,
Stollen,cake,,900,400,,
Salad,,kg,1200,500,,
Flour,,kg,,200,25,2
"""
RECIPES = "item,ingredient,amount\nBun,Flour,0.1\nLoaf,Flour,0.5\n"


def chain_sales(days=420, last=TODAY + dt.timedelta(days=13)):
    random, dates, parts = np.random.default_rng(0), pd.date_range(end=last, periods=days), []
    week = np.array([0.8, 0.8, 0.9, 1, 1.1, 1.5, 1.2])[dates.day_of_week]
    for shop in SHOPS:
        for item, usual in {"Bun": 40, "Loaf": 12, "Tart": 6, "Stollen": 9, "Salad": 30}.items():
            promo = random.random(days) < 0.08
            demand = random.poisson(usual * week * (1 + 0.5 * promo))
            made = round(1.25 * usual) if item in ("Bun", "Tart") else 10 * usual
            sold = np.minimum(demand, made) / (10 if item == "Salad" else 1)
            own = pd.DataFrame({"date": dates.strftime("%Y-%m-%d"), "shop": shop, "item": item})
            own = own.assign(sold=sold, sold_out=(demand >= made) * 1, promo=promo * 1)
            own = own[:-100] if item == "Stollen" else own
            own = own[-16:] if (shop, item) == ("North", "Salad") else own
            parts.append(own[own.index % 7 != 3] if shop == "West" else own)
    return pd.concat(parts, ignore_index=True)


def open_chain(shop, sales, until=TODAY):
    shop.ok("set language en")
    shop.load(ITEMS)
    shop.load(RECIPES)
    shop.load(sales[sales["date"] < str(until)].to_csv(index=False))


def forget_all_work(shop):
    shared_model._latest.clear()
    with shop.db.write() as session:
        run(session, "DELETE FROM stored_forecast")
        run(session, "DELETE FROM worked_out")
        run(session, "DELETE FROM setting WHERE key = '_data_version'")
        run(session, "INSERT INTO setting VALUES ('_data_version', ?)", str(dt.datetime.now()))


def forecasts(shop):
    return {name: shop.ok(f"forecast next 42 days at {name}").rows for name in SHOPS}
