"""What an undo or a redo has put back, in words."""

import datetime as dt
from collections.abc import Callable, Iterator, Mapping

from bot.commands.settings import value_words
from bot.messages import topic
from bot.messages.voice import Voice
from engine.services.undo import Restored, UndoResult
from storage.notes import Note
from storage.tables import Item

_MOST_LINES = 8
_Items = Mapping[int, Item]


def restored_lines(result: UndoResult, say: Voice) -> list[str]:
    if result.rows is not None:
        lines = [
            line
            for row in result.rows
            for line in _WORDS.get(row.table, _other)(row, result.items or {}, say)
        ]
        if len(lines := list(dict.fromkeys(lines))) <= _MOST_LINES:
            return lines
    parts = [
        say("changes.rows", count=count, what=Note(f"changes.table_{table}"))
        for table, count in (result.counts or {}).items()
        if f"table_{table}" in topic("changes")
    ]
    return [say("changes.rows_restored", parts=parts)] if parts else []


def _item(row: Restored, items: _Items, say: Voice) -> Iterator[str]:
    if row.before is None or row.after is None:
        name = (row.before or row.after or {})["name"]
        yield say("changes.item_gone" if row.before else "changes.item_back", item=name)
        return
    item = items[row.after["id"]]
    for field, value in row.after.items():
        if value == row.before[field]:
            continue
        if field == "discontinued":
            key = "changes.off_sale" if value else "changes.on_sale"
            yield say(key, item=item.name)
        elif field == "resumed" and not row.after["discontinued"]:
            yield say(
                "changes.not_resumed" if row.before[field] else "changes.on_sale", item=item.name
            )
        elif field in topic("settings"):
            words = value_words(item, field, value, say)
            yield say(
                "changes.column", item=item.name, field=Note(f"settings.{field}"), value=words
            )


def _sale(row: Restored, items: _Items, say: Voice) -> Iterator[str]:
    after, (item, day) = row.after or {}, _whose(row, items)
    worked_out = (after.get("derived") or "").split() if after.get("planned") is None else []
    parts = [
        say(f"records.figure_{name}", value=after[name])
        for name in ("sold", "made", "leftover")
        if after.get(name) is not None and name not in worked_out
    ]
    parts += [say(f"records.figure_{name}") for name in ("sold_out", "promo") if after.get(name)]
    yield say("records.day", item=item.name, day=day, parts=parts or [say("changes.no_figures")])


def _stock_entry(row: Restored, items: _Items, say: Voice) -> Iterator[str]:
    entry, (item, day) = row.after or row.before or {}, _whose(row, items)
    kind = "count" if entry["kind"] == "shelf" else entry["kind"]
    amount = say.amount(entry["amount"], item.unit)
    words = say(f"records.entered_{kind}", item=item.name, amount=amount, day=day)
    yield words if row.after else say("changes.removed", what=words)


def _open_order(row: Restored, items: _Items, say: Voice) -> Iterator[str]:
    order = row.after or row.before or {}
    item, day = items[order["item_id"]], dt.date.fromisoformat(order["arrives"])
    amount = say.amount(order["amount"], item.unit)
    words = say("records.entered_ordered", item=item.name, amount=amount, day=day)
    yield words if row.after else say("changes.removed", what=words)


def _preorder(row: Restored, items: _Items, say: Voice) -> Iterator[str]:
    item, day = _whose(row, items)
    change = (row.after or {}).get("amount", 0) - (row.before or {}).get("amount", 0)
    key = "changes.preorders_up" if change > 0 else "changes.preorders_down"
    yield say(key, item=item.name, day=day, amount=say.amount(abs(change), item.unit))


def _menu_entry(row: Restored, items: _Items, say: Voice) -> Iterator[str]:
    stored = row.after or row.before or {}
    if item := items.get(stored["item_id"]):
        key = "menus.on_again" if row.after else "menus.off_again"
        yield say(key, item=item.name, day=dt.date.fromisoformat(stored["date"]))


def _setting(row: Restored, items: _Items, say: Voice) -> Iterator[str]:
    key = (row.after or row.before or {})["key"]
    if key in topic("settings") and row.after:
        yield say("settings.saved", field=Note(f"settings.{key}"), value=row.after["value"])
    else:
        yield from _other(row, items, say)


def _other(row: Restored, items: _Items, say: Voice) -> Iterator[str]:
    if f"table_{row.table}" in topic("changes"):
        stored = row.after or row.before or {}
        item = items.get(stored.get("item_id") or 0)
        key = "changes.of_item_as_before" if item else "changes.as_before"
        yield say(key, what=Note(f"changes.table_{row.table}"), item=item and item.name)


def _whose(row: Restored, items: _Items) -> tuple[Item, dt.date]:
    stored = row.after or row.before or {}
    return items[stored["item_id"]], dt.date.fromisoformat(stored["date"])


_WORDS: dict[str, Callable[[Restored, _Items, Voice], Iterator[str]]] = {
    "item": _item,
    "sale": _sale,
    "stock_entry": _stock_entry,
    "open_order": _open_order,
    "preorder": _preorder,
    "menu_entry": _menu_entry,
    "setting": _setting,
}
