"""accuracy: forecasts against what sold."""

import datetime as dt

import numpy as np
import pandas as pd

from bot.charts.days import MOST_PANELS, Panel, days_chart
from bot.commands.context import Context, for_a_phone
from bot.commands.forecast import with_unit
from bot.files import Spreadsheet
from bot.language.commands import Accuracy
from bot.reply import Reply, Table
from engine.days import each_day
from engine.services.shop.reviewing import review
from storage.notes import Refusal


def accuracy(command: Accuracy, context: Context) -> Reply:
    business, say, shops = context.business, context.say, context.shops(command)
    shops = [shop for shop in shops if business.opening(shop).traded]
    if not shops:
        raise Refusal("common.no_data")
    last = max(max(business.opening(shop).traded) for shop in shops)
    weekly = business.opening(shops[0]).step > 1
    dates = command.dates or each_day(last - dt.timedelta(days=21 if weekly else 6), last)
    reviews = [review(business, shop, dates, command.items) for shop in shops]
    rows = pd.concat([rows for rows, _ in reviews], ignore_index=True)
    if rows.empty:
        raise Refusal("accuracy.nothing", days=dates, last=last)
    rows.insert(2, "item", [business.items[item].name for item in rows["item_id"]])
    totals = _measures(rows)
    title = say("accuracy.title", days=sorted(set(rows["date"])), where=context.where(shops))
    key = "accuracy.alone" if np.isnan(totals["last_week_error"]) else "accuracy.headline"
    reply = Reply("accuracy", say(key, title=title, **totals), totals=totals)
    reply.rows = rows.drop(columns="item_id").to_dict("records")

    by_item = {item: _measures(own) for item, own in rows.groupby("item_id")}
    shown = for_a_phone(list(by_item), [measures["sold"] for measures in by_item.values()])
    header = [
        say(key) for key in ("common.item", "common.sold", "accuracy.miss", "accuracy.last_week")
    ]
    lines = {
        item: [
            with_unit(business.items[item]),
            say.number(m["sold"]),
            *(say.percent(m[k]) for k in ("error", "last_week_error")),
        ]
        for item, m in by_item.items()
    }
    reply.table = Table(header, [lines[item] for item in shown])
    if len(shown) < len(lines):
        reply.details.append(say("common.top_rows", shown=len(shown), count=len(lines)))
        reply.files.append(Spreadsheet("accuracy.xlsx", title, header, list(lines.values())))
    reply.details.append(say("accuracy.in_range", share=totals["in_range"]))
    reply.details.append(say("accuracy.plans", **totals))
    if not np.isnan(totals["leftover"]):
        reply.details[-1] += say("accuracy.really_left", leftover=totals["leftover"])
    if totals["sold_out"]:
        reply.notes.append(say("accuracy.sold_out", count=totals["sold_out"]))
    source = "stored" if rows["stored"].all() else "mixed" if rows["stored"].any() else "backtest"
    reply.notes += [say(f"accuracy.from_{source}"), *say.notes(reviews[0][1])]
    reply.notes += [say("accuracy.weekly")] * weekly
    best_sellers = sorted(shown, key=lambda item: -by_item[item]["sold"])[:MOST_PANELS]
    panels = [
        _panel(with_unit(business.items[n]), rows[rows["item_id"] == n]) for n in best_sellers
    ]
    reply.charts.append(days_chart(say, "accuracy.png", title, panels))
    return reply


def _measures(rows: pd.DataFrame) -> dict[str, float]:
    """On a sold-out day demand was at least what sold, so only a figure below that is a miss."""
    sold, sold_out = rows["sold"], rows["sold_out"]

    def error(guess: pd.Series) -> float:
        misses = (sold - guess).where(~sold_out, (sold - guess).clip(lower=0)).abs()
        total = sold[guess.notna()].sum()
        return float(misses.sum() / total) if total else np.nan

    return {
        "sold": float(sold.sum()),
        "forecast": float(rows["forecast"].sum()),
        "error": error(rows["forecast"]),
        "last_week_error": error(rows["last_week"]),
        "in_range": float((((sold >= rows["q10"]) | sold_out) & (sold <= rows["q90"])).mean()),
        "plan_leftover": float((rows["plan"] - sold).clip(lower=0).sum()),
        "plan_lost": float((sold - rows["plan"]).clip(lower=0).sum()),
        "leftover": float(rows["leftover"].sum(min_count=1)),
        "sold_out": int(sold_out.sum()),
    }


def _panel(name: str, rows: pd.DataFrame) -> Panel:
    days = rows.groupby("date")[["sold", "q10", "forecast", "q90"]].sum()
    ranges = {day.Index: (day.q10, day.forecast, day.q90) for day in days.itertuples()}
    return Panel(name, days["sold"].to_dict(), ranges)
