"""outlook: whether new items will last, and how much of their own ingredients to buy."""

from collections import Counter

import numpy as np

from bot.charts.launch import chances_chart
from bot.commands.context import Context, for_a_phone
from bot.language.commands import Outlook
from bot.reply import Reply, Table
from engine.launch.past import FOLLOWED
from engine.launch.survival import AHEAD, CHECKPOINTS, MONTH, fate, still_to_come
from engine.services.shop.past_launches import launches_of
from storage.notes import Note, Refusal

FATES = ("ends_month_1", "ends_month_2", "lasts")
SAFE = 0.1  # the chance that less than the safe amount is used
_FEW_STORES = 10


def outlook(command: Outlook, context: Context) -> Reply:
    business, say = context.business, context.say
    if not business.shops:
        raise Refusal("common.no_data")
    launches, reply, notes = launches_of(business), Reply("outlook", say("outlook.none")), []
    young = [
        n
        for n, x in launches.by_item.items()
        if fate(x) is None and not business.items[n].discontinued
    ]
    on_sale = (item.id for item in business.items.values() if not item.discontinued)
    uses = Counter(ingredient for item in on_sale for ingredient in business.recipes.needs(item))
    for item in (business.items[n] for n in command.items or young):
        launch = launches.by_item.get(item.id)
        if launch is None:
            notes.append(
                Note(
                    "outlook.not_new" if item.id in launches.first_sale else "outlook.unsold",
                    item=item.name,
                )
            )
            continue
        age = len(launch.sold)
        judge = launches.judge(max((day for day in CHECKPOINTS if day <= age), default=0))
        chances = judge.chances(launch)
        reply.rows.append(
            row := {"item": item.name, "day": age} | dict(zip(FATES, chances.tolist(), strict=True))
        )
        if fate(launch) is not None:
            notes.append(Note("outlook.settled", item=item.name))
        elif age < CHECKPOINTS[0]:
            notes.append(Note("outlook.too_early", item=item.name, day=age))
        else:
            notes.append(Note(f"outlook.by_{judge.name}", count=len(launches.past), day=judge.day))
            notes += [Note("outlook.few_stores")] * (launch.reach <= _FEW_STORES)
        if age == FOLLOWED:
            continue
        low, middle, high = (
            np.quantile(still_to_come(launch, chances, launches.past), [SAFE, 0.5, 0.9])
            .round()
            .tolist()
        )
        own = {
            business.items[n].name: (low * each, business.items[n].unit)
            for n, each in business.recipes.needs(item.id).items()
            if uses[n] <= 1
        }
        row |= {
            "q10": low,
            "q50": middle,
            "q90": high,
            "safe_to_buy": {name: amount for name, (amount, _) in own.items()},
        }
        line = say(
            "outlook.to_come",
            item=item.name,
            day=age,
            until=max(AHEAD, age + MONTH),
            middle=middle,
            likely=say.span(low, high),
        )
        parts = [f"{name} {say.amount(*amount)}" for name, amount in own.items()]
        reply.details += [line + (say("outlook.safe", parts=parts) if parts else "")] * (
            len(reply.details) < 15
        )
    reply.notes = say.notes(notes)
    if not reply.rows:
        reply.headline = reply.notes.pop(0) if reply.notes else reply.headline
        return reply
    shown = for_a_phone(reply.rows, [1 - row["lasts"] for row in reply.rows])
    weakest = min(shown, key=lambda row: row["lasts"])
    reply.headline = say(
        "outlook.one" if len(shown) == 1 else "outlook.several", count=len(reply.rows), **weakest
    )
    names = [say(f"outlook.column_{name}") for name in FATES]
    reply.table = Table(
        [say("common.item"), *names],
        [[row["item"], *(say.percent(row[n]) for n in FATES)] for row in shown],
    )
    reply.charts.append(
        chances_chart(
            say,
            say("outlook.title"),
            {row["item"]: [row[n] for n in FATES] for row in shown},
            names,
        )
    )
    return reply
