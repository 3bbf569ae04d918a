"""What staff record, and undo."""

import datetime as dt
from dataclasses import replace
from typing import Literal

from bot.language.commands import (
    Discontinue,
    Log,
    Plan,
    Question,
    Record,
    Redo,
    ShowStock,
    Undo,
    WhatIf,
)
from bot.language.dates import take_dates
from bot.language.grammar.bookings import take_customer
from bot.language.grammar.figures import take_figures
from bot.language.reading import Reading
from bot.language.tokens import Unclear
from engine.amounts import Amount
from engine.services.shop.wishes import Entry
from storage.notes import Note, Refusal

FIELDS = (
    "sold",
    "made",
    "leftover",
    "sold_out",
    "count",
    "received",
    "spoiled",
    "ordered",
    "preorder",
    "promo",
    "used",
)
TRIGGERS = (*(f"record.{field}" for field in FIELDS), "day.-1", "sold_none")
_AHEAD = {"preorder", "ordered", "promo"}
_OF_EVERYTHING = ({"sold_out"}, {"promo"})
_EARLIEST_HOUR = 6  # what sells out "at 2" does so in the afternoon
_QUESTIONS = (
    "plan",
    "forecast",
    "what_if",
    "cue.if",
    "cue.count",
    "policy",
    "why",
    "accuracy",
    "order",
)


def record(reading: Reading, last: Question | None) -> Record | ShowStock | None:
    words, amounts = reading.family("record"), reading.find("amount")
    fields = {word.kind("record") for word in words}
    if (
        fields == {"count"}
        and not amounts
        and not reading.find("run_out", "order", "policy", "none")
    ):
        reading.use(*words)
        reading.take("status", "day.0")
        return ShowStock(shop=reading.take_shop(), items=reading.take_items())
    asks = any(token not in words for token in reading.find(*_QUESTIONS)) or reading.text.endswith(
        "?"
    )
    a_limit = (
        isinstance(last, Plan | WhatIf)
        and all(word.has("waste") for word in words)
        and not reading.find("day.-1")
    )
    # 製造40 is what was made beside 販売35, and else a quantity to plan for.
    a_plan = len(words) == 1 and words[0].has("plan", "cue.to_make")
    if asks or a_limit or a_plan:
        return None
    reading.take("set")
    shop, dates = reading.take_shop(), take_dates(reading, backwards=not fields & _AHEAD)
    customer = take_customer(reading) if "preorder" in fields else None
    names, amounts = reading.find("item"), reading.find("amount")
    minute = _take_minute(reading) if "sold_out" in fields else None
    if not (names or amounts) and reading.find("everything") and fields in _OF_EVERYTHING:
        reading.use(*words)
        undone = reading.take("cancel", "not", "none")
        entry = Entry(0, str(*fields), Amount(0) if undone else None, minute=minute)
        return Record(entries=(entry,), dates=dates, shop=shop, of_everything=True)
    if not names:
        if fields != {"received"} or amounts:
            return Record(entries=()) if reading.find("unknown") and amounts and words else None
        reading.use(*words)
        return Record(entries=(), shop=shop)
    if "preorder" in fields and not dates:
        raise Unclear(Note("records.which_day"))
    how = _how(reading, fields)
    if reading.take("sold_none"):
        entries = [Entry(reading.item(name), "sold", Amount(0)) for name in names]
    else:
        entries = take_figures(reading)
    if any(len(entry.dates or dates) > 1 and entry.field not in _AHEAD for entry in entries):
        raise Refusal("records.one_day")
    if not entries:
        return None
    entries = [replace(e, minute=minute) if e.field == "sold_out" else e for e in entries]
    return Record(entries=tuple(entries), dates=dates, how=how, customer=customer, shop=shop)


def _take_minute(reading: Reading) -> int | None:
    """With several times, none is kept."""
    times = reading.find("time")
    reading.use(*times)
    if len(times) != 1:
        return None
    hour, minute = times[0].value
    return int(60 * (hour + 12 * (hour < _EARLIEST_HOUR)) + minute)


def _how(reading: Reading, fields: set[str | None]) -> Literal["add", "remove", "replace"] | None:
    if not reading.find("amount"):
        return None
    if "preorder" in fields and reading.take("cancel", "less"):
        return "remove"
    changed = reading.says(r"\b(change|update|instead|correct)|変更|変え|訂正|にして")
    if changed and not reading.says("追加"):
        return "replace"
    on_top = reading.says(r"追加|さらに|(あと|もう) ?\d|\b(another|more|extra|additional)\b")
    if on_top and fields <= {"sold", "made", "preorder", "received"}:
        reading.take("more", "as_well", "another")
        return "add"
    return None


def cancel_order(reading: Reading, _last: Question | None) -> Record | None:
    if not (reading.find("item") and reading.take("cancel")):
        return None
    reading.take("order")
    shop, items = reading.take_shop(), reading.take_items()
    return Record(entries=tuple(Entry(item, "ordered", Amount(0)) for item in items), shop=shop)


def discontinue(reading: Reading, _last: Question | None) -> Discontinue | None:
    if (
        reading.find(*_QUESTIONS, "outlook", "record.promo", "record.preorder")
        or "?" in reading.text
    ):
        return None
    resume = reading.take("resume")
    reading.take("discontinue")
    temporary = bool(
        reading.find("every", "until_after")
        or reading.says(r"\b(only|until|till)\b|だけ|のみ|曜日?は")
    )
    dates, items = take_dates(reading), reading.take_items()
    if reading.says("やめま") and reading.dated and not reading.open_ended:
        temporary = True
    if reading.says("末で|いっぱいで") and dates:  # the last day on sale
        temporary, dates = False, (dates[-1] + dt.timedelta(days=1),)
    if temporary or len(dates) > 1:
        raise Unclear(Note("records.for_good"))
    if not items and not reading.unused():
        raise Unclear(Note("records.which_item"))
    return Discontinue(items=items, date=dates[0] if dates else None, resume=resume)


def undo(reading: Reading, _last: Question | None) -> Undo:
    reading.take("undo", "cancel", "last", "set", "log", "files", "cue.that")
    numbers = [int(reading.amount(token).value) for token in reading.find("amount")[:1]]
    return Undo(number=numbers[0] if numbers else None)


def redo(reading: Reading, _last: Question | None) -> Redo:
    reading.take("redo", "last", "cue.that")
    return Redo()


def log(reading: Reading, _last: Question | None) -> Log:
    reading.take("log", "last")
    return Log()
