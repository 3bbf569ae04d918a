"""The forms of forms.toml, and a form with its slots filled, written as a plain command."""

import datetime as dt
import re
import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from engine.amounts import BATCHES, DAYS, MONEY, PACKS, PERCENT, Amount
from storage.tables import Item
from storage.units import find_unit, symbol
from storage.weekdays import LONG

ITEM_SLOTS = ("items", "item", "like", "product")
AMOUNT_SLOTS = ("n", "size", "per", "count", "percent", "degrees", "price", "cost")
DAY_SLOTS = ("days", "weekdays", "repeat")
SLOT = re.compile(r"\{(\w+)\}")
OPTIONAL = re.compile(r"\[(.*?)\]")
REPEATED = re.compile(r"<(.*?)>")


@dataclass(frozen=True)
class CommandForm:
    name: str
    pattern: str
    is_change: bool
    has_one_day: bool
    is_about: str | None  # products or ingredients

    @cached_property
    def slots(self) -> list[str]:
        return SLOT.findall(self.pattern)

    @cached_property
    def required(self) -> list[str]:
        """With no weekday, `repeat` is every day."""
        return [s for s in SLOT.findall(OPTIONAL.sub("", self.pattern)) if s != "repeat"]

    @cached_property
    def has_figures(self) -> bool:
        return "item" in self.slots and "n" in self.slots


@dataclass(frozen=True)
class PlainStep:
    """One plain command. Items are ids; `figures` fills the part that repeats."""

    form: CommandForm
    values: Mapping[str, Any] = field(default_factory=dict)
    figures: tuple[tuple[int, Amount], ...] = ()
    shop: str | None = None

    def fill(self, pattern: str, write: Callable[[str, Any], str]) -> str:
        def filled(text: str, values: Mapping[str, Any]) -> str:
            return SLOT.sub(lambda slot: write(slot[1], values.get(slot[1])), text)

        def part(match: re.Match[str]) -> str:
            if match[1] is not None:
                given = all(self.values.get(slot) is not None for slot in SLOT.findall(match[1]))
                return filled(match[1], self.values) if given else ""
            if match[2] is not None:
                return ", ".join(filled(match[2], {"item": i, "n": n}) for i, n in self.figures)
            return filled(match[0], self.values)

        return re.sub(f"{OPTIONAL.pattern}|{REPEATED.pattern}|{SLOT.pattern}", part, pattern)

    def plain(self, items: Mapping[int, Item]) -> str:
        text = self.fill(self.form.pattern, lambda slot, value: _plain(slot, value, items))
        return f"at {quoted(self.shop)} {text}" if self.shop else text


@cache
def forms() -> dict[str, CommandForm]:
    tables = tomllib.loads(Path(__file__).with_name("forms.toml").read_text(encoding="utf-8"))
    about = {name: kind for kind, names in tables.pop("about").items() for name in names.split()}
    return {
        name: CommandForm(
            name,
            pattern.replace("{day}", "{days}"),
            table == "changes",
            "{day}" in pattern,
            about.get(name),
        )
        for table, patterns in tables.items()
        for name, pattern in patterns.items()
    }


def quoted(name: str) -> str:
    return f"「{name}」" if '"' in name else f'"{name}"'


def _plain(slot: str, value: Any, items: Mapping[int, Item]) -> str:
    if slot == "items":
        return " ".join(quoted(items[item].name) for item in value)
    if slot in ITEM_SLOTS:
        return quoted(items[value].name)
    if slot in ("n", "size", "per"):
        return _amount(value, keeps_money=slot == "size")
    if slot in AMOUNT_SLOTS:
        return f"{value.value:.10g}"
    if slot == "days":
        return _days(value)
    if slot in DAY_SLOTS:
        return " ".join(LONG[day].title() for day in value) if value else "day"
    if slot == "time":
        return f"{value // 60:02}:{value % 60:02}"
    return quoted(value)


def _amount(amount: Amount, keeps_money: bool) -> str:
    number, unit = f"{amount.value:.10g}", amount.unit
    if unit in (PACKS, BATCHES):
        return f"{number} {amount.written or unit}" + f" and {amount.loose:g}" * bool(amount.loose)
    if unit == PERCENT:
        return f"{number}%"
    if unit in (None, MONEY, DAYS):
        return f"¥{number}" if unit == MONEY and keeps_money else number
    known = find_unit(unit)
    if known and known.measures != "count":
        return f"{number}{symbol(unit)}"
    return f"{number} {amount.written or unit}"


def _days(days: tuple[dt.date, ...]) -> str:
    if len(days) > 1 and (days[-1] - days[0]).days == len(days) - 1:
        return f"{days[0]} to {days[-1]}"
    return " ".join(map(str, days))
