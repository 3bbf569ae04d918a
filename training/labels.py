"""Reads an example's label into steps, and tells whether a reading is the same."""

import datetime as dt
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any

from bot.language.amounts import amounts_at
from bot.language.free_text.forms import (
    AMOUNT_SLOTS,
    DAY_SLOTS,
    ITEM_SLOTS,
    OPTIONAL,
    REPEATED,
    SLOT,
    CommandForm,
    PlainStep,
    forms,
)
from bot.language.reading import Catalogue
from engine.amounts import PACKS, Amount, in_own_unit
from engine.days import each_day
from storage.names import name_key
from storage.notes import Refusal
from storage.units import find_unit
from storage.weekdays import parse_weekdays

_NAME, _DATE, _NUMBER = r'"[^"]+"', r"\d{4}-\d\d-\d\d", r"-?\d+(?:\.\d+)?"
_AMOUNT = rf"{_NUMBER}(?: ?(?:kg|g|L|ml|lbs?|oz|packs?|trays?|%|円))?"
_WEEKDAYS = r"[A-Z][a-z]+day(?: [A-Z][a-z]+day)*"
_PATTERNS = {
    **dict.fromkeys((*ITEM_SLOTS, "name"), _NAME),
    **dict.fromkeys(AMOUNT_SLOTS, _NUMBER),
    **dict.fromkeys(("n", "size", "per"), _AMOUNT),
    "items": rf"{_NAME}(?: {_NAME})*",
    "days": rf"{_DATE}(?: (?:to )?{_DATE})*",
    "weekdays": _WEEKDAYS,
    "repeat": f"day|{_WEEKDAYS}",
    "time": r"\d\d?:\d\d",
}
_UNDATED_IS_TODAY = (
    "sold",
    "made",
    "left",
    "sold_more",
    "made_more",
    "sold_out",
    "all_sold_out",
    "spoiled",
    "count",
    "out_of",
    "received",
    "used",
    "discontinue",
)


def steps_of(command: str, catalogue: Catalogue) -> Iterator[PlainStep]:
    """One for each form that fits."""
    shop = None
    if at := re.search(r' at "([^"]+)"$', command):
        command, shop = command[: at.start()], at[1]
    for form in forms().values():
        if match := _pattern(form).fullmatch(command):
            given = {slot: text for slot, text in match.groupdict().items() if text}
            with suppress(LookupError):
                figures = tuple(_figures(given.pop("figures", ""), catalogue))
                values = {slot: _value(slot, text, catalogue) for slot, text in given.items()}
                yield PlainStep(form, {k: v for k, v in values.items() if v != ()}, figures, shop)


@cache
def _pattern(form: CommandForm) -> re.Pattern[str]:
    text = re.sub(r"[?+]", r"\\\g<0>", form.pattern)
    text = OPTIONAL.sub(r"(?:\1)?", text)

    def repeated(match: re.Match[str]) -> str:
        one = SLOT.sub(lambda slot: f"(?:@{slot[1]}@)", match[1])
        return f"(?P‹figures›{one}(?:, {one})*)"

    text = SLOT.sub(lambda slot: f"(?P‹{slot[1]}›@{slot[1]}@)", REPEATED.sub(repeated, text))
    text = re.sub(r"@(\w+)@", lambda slot: _PATTERNS[slot[1]], text)
    return re.compile(text.replace("‹", "<").replace("›", ">"))


def _figures(text: str, catalogue: Catalogue) -> Iterator[tuple[int, Amount]]:
    amounts = re.findall(_AMOUNT, re.sub(_NAME, "", text))
    for name, amount in zip(re.findall(_NAME, text), amounts, strict=True):
        yield _value("item", name, catalogue), _value("n", amount, catalogue)


def _value(slot: str, text: str, catalogue: Catalogue) -> Any:
    if slot in ITEM_SLOTS:
        named = (catalogue.names.exact(name[1:-1]) for name in re.findall(_NAME, text))
        ids = tuple([int(n.id) for n in own if n.tag == "item"][0] for own in named)  # noqa: RUF015
        return ids if slot == "items" else ids[0]
    if slot in AMOUNT_SLOTS:
        return max(amounts_at(text.lower(), 0, frozenset()), key=lambda token: token.end).value
    if slot == "days":
        days: list[dt.date] = []
        for link, date in re.findall(rf"(to )?({_DATE})", text):
            day = dt.date.fromisoformat(date)
            days += each_day(days[-1], day) if link else [day]
        return tuple(sorted(set(days)))
    if slot in DAY_SLOTS:
        return () if text == "day" else tuple(parse_weekdays(text))
    if slot == "time":
        return 60 * int(text[:-3]) + int(text[-2:])
    return text[1:-1]


def size(amount: Amount, item: int | None, catalogue: Catalogue) -> float:
    """In the item's own unit where that can be told, so that 2 packs and 50kg are the same."""
    if item is not None:
        with suppress(Refusal):
            return round(in_own_unit(amount, catalogue.items[item]), 6)
    unit = find_unit(amount.unit)
    return round(amount.value * (unit.size if unit else 1), 6)


def is_same_amount(one: Amount, other: Amount, item: int | None, catalogue: Catalogue) -> bool:
    if size(one, item, catalogue) == size(other, item, catalogue):
        return True
    units = {amount.unit for amount in (one, other)}
    return one.value == other.value and not (PACKS in units and any(map(_is_weighed, units)))


def _is_weighed(unit: str | None) -> bool:
    known = find_unit(unit)
    return known is not None and known.measures != "count"


def is_same(found: Sequence[PlainStep], meant: Sequence[PlainStep], catalogue: Catalogue) -> bool:
    """Whatever their order, and however the days and the items are shared between the steps."""
    ours, theirs = (list(_atoms(steps, catalogue)) for steps in (found, meant))
    return all(any(_is_same(a, b, catalogue) for b in theirs) for a in ours) and all(
        any(_is_same(a, b, catalogue) for a in ours) for b in theirs
    )


def _atoms(steps: Sequence[PlainStep], catalogue: Catalogue) -> Iterator[PlainStep]:
    for step in steps:
        values = dict(step.values)
        if step.form.name in _UNDATED_IS_TODAY:
            values.setdefault("days", (catalogue.today,))
        if step.form.name == "event":
            del values["name"]
        each = [{"item": item, "n": n} for item, n in step.figures]
        each = each or [{"items": item} for item in values.get("items", ())] or [{}]
        for own in each:
            for day in values.get("days", [None]):
                yield replace(step, values=values | own | {"days": day}, figures=())


def _is_same(one: PlainStep, other: PlainStep, catalogue: Catalogue) -> bool:
    if one.form is not other.form:
        return False
    item = one.values.get("item")
    for slot in one.form.slots:
        ours, theirs = one.values.get(slot), other.values.get(slot)
        if slot == "per":
            ours, theirs = (per or Amount(1) for per in (ours, theirs))
        if isinstance(ours, Amount) and isinstance(theirs, Amount):
            if not is_same_amount(ours, theirs, item, catalogue):
                return False
        elif slot == "name" and ours and theirs:
            if name_key(ours) != name_key(theirs):
                return False
        elif ours != theirs:
            return False
    return True
