"""forecast new, save, and groups."""

import datetime as dt
from collections import Counter

import numpy as np

from bot.charts.launch import groups_chart, launch_chart
from bot.commands.context import Context
from bot.files import Spreadsheet
from bot.language.commands import Groups, NewItem, SaveLaunch
from bot.language.reading import MOST_OPTIONS
from bot.language.tokens import Option, Unclear
from bot.reply import Action, Reply, Table
from engine.launch.paper import USUAL_D, Grouping, coefficients, group_launches, paper_forecast
from engine.launch.past import DAYS, Launch
from engine.services.shop.past_launches import Launches, LaunchForecast, launches_of, run_shares
from storage.names import name_key
from storage.notes import Note, Refusal
from storage.settings import mark_data_changed
from storage.tables import Item, SavedLaunch

_SHOWN = (0, 1, 2, 3, 4, 5, 6, 13, 20, 27)


def launch(command: NewItem, context: Context) -> Reply:
    say, shops = context.say, context.shops(command)
    launches = launches_of(context.business)
    new, stores, notes = _described(command, launches, context)
    found = launches.forecast(new, command.like, shops[0])
    if command.model == "paper":
        found = _by_the_paper(new, found, launches, notes)
    paths, runs = stores * found.paths, run_shares(found.similar)
    bands, means = np.quantile(paths, [0.1, 0.5, 0.9], axis=1), paths.mean(axis=1)
    reply = Reply("launch", "")
    for day in range(DAYS):
        row = {"day": day + 1, "date": new.start + dt.timedelta(days=day), "mean": means[day]}
        row |= dict(zip(("q10", "q50", "q90"), bands[:, day], strict=True)) | {
            "per_store": bands[1, day] / stores
        }
        reply.rows.append(
            row
            | (
                {"runs": {run: bands[1, day] * share[day] for run, share in runs.items()}}
                if runs
                else {}
            )
        )
    low, total, high = np.quantile(paths.sum(axis=0), [0.1, 0.5, 0.9])
    similar = [launch.name for launch in found.similar]
    reply.totals = {
        "total": total,
        "q10": low,
        "q90": high,
        "per_store": total / stores,
        "stores": stores,
        "similar": similar,
    }
    title = say(
        "launch.title", what=new.name or new.category or say("launch.unnamed"), day=new.start
    )
    reply.headline = say(
        "launch.headline",
        title=title,
        total=_round(total),
        likely=say.span(_round(low), _round(high)),
        first=_round(bands[1, 0]),
    )
    if stores != 1:
        reply.details.append(
            say("launch.by_store", stores=stores, total=total / stores, first=bands[1, 0] / stores)
        )
    reply.details.append(say("launch.similar", names=similar))
    header = [
        say("common.date"),
        say("forecast.expected"),
        *([say.run(run) for run in runs][:3] or [say("common.likely_short")]),
    ]
    lines = [
        [f"{say.short_day(row['date'])}", say.number(_round(row["q50"]))]
        + (
            [say.number(_round(n)) for n in row["runs"].values()][:3]
            if runs
            else [say.span(_round(row["q10"]), _round(row["q90"]))]
        )
        for row in (reply.rows[day] for day in _SHOWN)
    ]
    reply.table = Table(header, lines)
    keys = {
        "day": "launch.day",
        "date": "common.date",
        "q50": "forecast.expected",
        "q10": "common.low",
        "q90": "common.high",
        "per_store": "launch.per_store",
    }
    cells = [[*(row[key] for key in keys), *row.get("runs", {}).values()] for row in reply.rows]
    reply.files.append(Spreadsheet("launch.xlsx", title, [*map(say, keys.values()), *runs], cells))
    behind = {launch.name: stores * launch.per_store[:DAYS] for launch in found.similar}
    reply.charts.append(launch_chart(say, title, bands, behind, stores * new.per_store[:DAYS]))
    reply.notes = say.notes([found.basis, *notes])
    if command.name and not len(new.sold):
        reply.actions.append(
            Action(say("launch.save"), say("launch.save_message", name=command.name))
        )
    return reply


def _round(value: float) -> float:
    return round(value) if value >= 2 else value


def _described(
    command: NewItem, launches: Launches, context: Context
) -> tuple[Launch, float, list[Note]]:
    """The item, its number of stores, and what had to be assumed."""
    business, notes = context.business, []
    known = _existing(command, context)
    if (
        known
        and known.id in launches.by_item
        and len((new := launches.by_item[known.id]).sold) < DAYS
    ):
        return new, command.stores or new.reach, [Note("launch.corrected", days=len(new.sold))]
    category = (
        command.category
        or (known and known.category)
        or (business.items[command.like].category if command.like else None)
    )
    peers = [x for x in launches.past if x.category == category] or launches.past
    start, stores = command.dates[0] if command.dates else None, command.stores
    if start is None:
        usual = Counter(launch.start.weekday() for launch in peers[-20:]).most_common(1)
        days = (business.today + dt.timedelta(days=n) for n in range(1, 15))
        opening = business.opening(context.shops(command)[0])
        start = next(
            (d for d in days if opening.is_open(d) and (not usual or d.weekday() == usual[0][0])),
            business.today,
        )
        notes.append(Note("launch.usual_day" if usual else "launch.next_day", day=start))
    elif start < business.today:
        raise Refusal("forecast.past", day=start, today=business.today)
    latest = (
        peers[-1].reach if peers else max((x.reach for x in launches.present.values()), default=1.0)
    )
    if stores is None:
        stores = 1.0 if len(business.shops) > 1 and len(context.shops(command)) == 1 else latest
        notes += [Note("launch.latest_stores", stores=stores)] * (stores != 1)
    elif latest == 1 and stores != 1:
        notes.append(Note("launch.stores_like_yours"))
    others = sorted({x.category for x in launches.past if x.category})
    if not category and not command.like and others:
        notes.append(Note("launch.no_category", categories=others))
    price = command.price or (known and known.price) or None
    if lacking := "_".join(
        n for n, value in (("name", command.name), ("price", price)) if not value
    ):
        notes.append(
            Note(
                "launch.would_add",
                what=Note(f"launch.a_{lacking}"),
                category=f"{category} " if category else "",
            )
        )
    return Launch(command.name or "", category or None, price, start), stores, notes


def _existing(command: NewItem, context: Context) -> Item | None:
    return next(
        (
            item
            for item in context.business.items.values()
            if item.key == name_key(command.name or "")
        ),
        None,
    )


def _by_the_paper(
    new: Launch, found: LaunchForecast, launches: Launches, notes: list[Note]
) -> LaunchForecast:
    """The paper gives no range, so its days get the spread of the default's totals."""
    grouping = _grouping(launches, new.category, None, USUAL_D, notes)
    days, group = paper_forecast(new, grouping)
    totals = found.paths.sum(axis=0)
    paths = (days * found.paths.any(axis=1))[:, None] * totals / max(np.median(totals), 1e-9)
    return LaunchForecast(paths, group[-5:], Note("launch.from_paper", count=len(group)))


def _grouping(
    launches: Launches, category: str | None, count: int | None, d: float, notes: list[Note]
) -> Grouping:
    past = [launch for launch in launches.past if category in (None, launch.category)]
    if len(past) < 2:
        raise Refusal("launch.too_few", count=len(past))
    grouping = group_launches(past, count, d)
    if grouping.d > d:
        notes.append(Note("launch.impossible_d", d=d, least=f"{grouping.d:g}"))
    return grouping


def save_launch(command: SaveLaunch, context: Context) -> Reply:
    wanted, business = command.item, context.business
    if not wanted.name:
        raise Unclear(Note("launch.needs_name"))
    shops, launches = context.shops(wanted), launches_of(business)
    new, stores, notes = _described(wanted, launches, context)
    known = _existing(wanted, context)
    if known and known.id in launches.first_sale and not len(new.sold):
        raise Refusal("launch.not_new", item=known.name)
    launches.forecast(new, wanted.like, shops[0])  # refuses what could never be forecast
    with context.write() as session:
        item = session.merge(known or Item(name=wanted.name, key=name_key(wanted.name)))
        item.category, item.price = new.category, new.price
        session.flush()
        for shop in shops:
            session.merge(
                SavedLaunch(
                    shop_id=shop.id,
                    item_id=item.id,
                    start=new.start,
                    stores=stores / len(shops),
                    like_id=wanted.like,
                )
            )
        mark_data_changed(session)
    assumed = [note for note in notes if note.key not in ("launch.would_add", "launch.no_category")]
    return Reply(
        "recorded",
        context.say("launch.saved", name=new.name, day=new.start),
        notes=context.say.notes(assumed),
    )


def groups(command: Groups, context: Context) -> Reply:
    say, launches, notes = context.say, launches_of(context.business), list[Note]()
    categories = Counter(launch.category for launch in launches.past if launch.category)
    if command.category is None and len(categories) > 1:
        options = (
            Option(name, Note("launch.ask_groups", category=name))
            for name, _ in categories.most_common(MOST_OPTIONS)
        )
        raise Unclear(Note("launch.which_category"), tuple(options))
    grouping = _grouping(
        launches,
        command.category,
        command.count,
        USUAL_D if command.d is None else command.d,
        notes,
    )
    title = say("launch.groups_title", category=command.category or say("launch.all"))
    reply = Reply(
        "groups",
        say("launch.groups", title=title, count=len(grouping.groups), widest=grouping.widest),
    )
    curves, lines = [np.array([x.per_store[:DAYS] for x in group]) for group in grouping.groups], []
    for number, (group, own) in enumerate(zip(grouping.groups, curves, strict=True), 1):
        names = [launch.name for launch in group]
        reply.rows.append(
            {"group": number, "items": names, "coefficients": coefficients(group).tolist()}
        )
        lines.append(
            [
                str(number),
                str(len(group)),
                *(say.number(np.nan_to_num(own[:, day]).mean()) for day in (0, -1)),
            ]
        )
        reply.details.append(f"{say('launch.group', number=number)}: {say.listed(names)}")
    reply.table = Table(
        ["#", say("launch.launches"), say("launch.first_day"), say("launch.last_day")], lines
    )
    reply.totals, reply.notes = {"widest": grouping.widest, "d": grouping.d}, say.notes(notes)
    reply.charts.append(groups_chart(say, title, curves))
    return reply
