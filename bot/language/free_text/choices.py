"""For a form, the slots that each mention could fill. The slot model scores these."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from bot.language.free_text.features import (
    Utterance,
    context_features,
    near_price,
    size_of,
    surroundings,
)
from bot.language.free_text.forms import AMOUNT_SLOTS, ITEM_SLOTS, CommandForm
from bot.language.free_text.mentions import Mention, Value, script_of
from bot.language.free_text.weights import crossed, hashed
from bot.language.vocabulary import lower
from engine.amounts import DEGREES, MONEY, PERCENT, RAIN, STORES
from storage.units import is_measured

_SLOTS = {
    "items": ITEM_SLOTS,
    "amount": AMOUNT_SLOTS,
    "days": ("days",),
    "weekdays": ("weekdays", "repeat"),
    "time": ("time",),
}
_UNITS = {  # that an amount in the slot may have
    "percent": (None, PERCENT),
    "degrees": (None, DEGREES),
    "price": (None, MONEY),
    "cost": (None, MONEY),
}
_NEAREST = ("<1", ">1", ">2", "<#", ">#")
_LONGEST_NAME = 32


@dataclass(frozen=True, eq=False)
class Filler:
    """One way for a mention to fill one slot. A figure also has the mention of its item."""

    form: CommandForm
    slot: str
    mention: Mention
    value: Any
    keys: np.ndarray
    owner: Mention | None = None
    item: int | None = None


class Choices:
    def __init__(self, utterance: Utterance) -> None:
        self.utterance = utterance
        self.mentions = [m for m in (*utterance.mentions, *utterance.inherited) if m.kind != "shop"]
        context = {m: context_features(utterance, m) for m in self.mentions}
        self._context = {m: hashed(own) for m, own in context.items()}
        self._nearest = {
            m: hashed(f for f in own if f.startswith(_NEAREST)) for m, own in context.items()
        }

    def nearest(self, mention: Mention) -> np.ndarray:
        """The words right beside it, which often tell two forms apart: up or down, sold or left."""
        return self._nearest[mention]

    def fillers(self, form: CommandForm, mention: Mention) -> list[Filler]:
        return [
            filler
            for value in self._values(form, mention)
            for slot in _SLOTS[value.slot]
            if slot in form.slots and _fits(form, slot, value)
            for filler in self._fillers(form, slot, mention, value)
        ]

    def names(self, form: CommandForm) -> list[Filler]:
        """Every stretch of the text that could be a name which is not on the list."""
        conditions = hashed([f"{form.name}.name", "name"])
        return [
            Filler(form, "name", span, self.utterance.typed(span), crossed(conditions, keys))
            for span, keys in self._spans
        ]

    def _values(self, form: CommandForm, mention: Mention) -> Sequence[Value]:
        """A whole name stays, but for an ingredient's where only a product's figure makes sense."""
        if mention.kind != "item" or form.is_about is None:
            return mention.values
        wanted, ingredients = form.is_about == "ingredients", self.utterance.catalogue.ingredients
        fitting = [v for v in mention.values if (v.value[0] in ingredients) == wanted]
        if not fitting or (mention.is_sure and (wanted or not form.is_change)):
            return mention.values
        return fitting

    def _fillers(
        self, form: CommandForm, slot: str, mention: Mention, value: Value
    ) -> Iterator[Filler]:
        utterance, how = self.utterance, f"{value.slot} {value.how}"
        conditions = hashed([f"{form.name}.{slot}", f"{slot} {form.is_change}", mention.kind])
        own = [how, f"{how} {utterance.symbol(mention)}"]
        if value.slot == "items":
            own += self._of_a_name(mention, value)
        elif value.slot == "amount":
            own.append(size_of(value.value.value))
        elif value.slot == "days":
            today = utterance.catalogue.today
            when = f"{value.value[0] < today} {value.value[-1] > today} {len(value.value) > 1}"
            own += [when, f"{how} {when}"]
        keys = [crossed(conditions, np.concatenate([self._context[mention], hashed(own)]))]
        if value.how and value.slot != "items":
            keys.append(crossed(hashed([how]), self._context[mention]))
        if not (slot == "n" and form.has_figures):
            yield Filler(form, slot, mention, value.value, np.concatenate(keys))
            return
        for owner in (m for m in self.mentions if m.kind == "item"):
            link = hashed(self._link(mention, owner))
            for name in (name for name in self._values(form, owner) if len(name.value) == 1):
                (item,) = name.value
                about = [*self._of_a_name(owner, name), near_price(utterance, value.value, item)]
                about.append(f"{utterance.symbol(mention)} {utterance.catalogue.kind_of(item)}")
                more = [crossed(conditions, hashed(about)), link]
                more.append(crossed(hashed(["owner"]), self._context[owner]))
                every = np.concatenate([*keys, *more])
                yield Filler(form, slot, mention, value.value, every, owner, item)

    def _of_a_name(self, mention: Mention, value: Value) -> list[str]:
        kind = self.utterance.catalogue.kind_of(value.value[0])
        best, how = mention.values[0], f"by {value.how}"
        rivals = f"{value.share < best.share} {best.how == 'exact'} {min(len(mention.values), 3)}"
        is_earlier = self.utterance.earlier and value.value[0] in self.utterance.earlier.items
        share = f"share {int(value.share * 3)}"
        found = [kind, how, f"{how} {share}", share, rivals, f"as before {bool(is_earlier)}"]
        if value.how in ("exact", "earlier"):
            return found
        text, typed = self.utterance.text, self.utterance.typed(mention)
        spelling = f"{script_of(typed[0])} {min(len(typed), 5)}"
        edges = [
            script_of(c) for c in (text[mention.start - 1 : mention.start], text[mention.end :][:1])
        ]
        cuts = f"cuts {edges[0] == script_of(typed[0])} {edges[1] == script_of(typed[-1])}"
        inside = (
            t for t in self.utterance.tokens if t.start < mention.end and mention.start < t.end
        )
        made_of = " ".join(sorted({_kind_of_token(token) for token in inside}))
        others = [m for m in self.utterance.mentions if m.kind == "item" and m is not mention]
        beside = f"beside {bool(others)} {any(other.is_sure for other in others)}"
        return [
            *found,
            spelling,
            f"{how} {spelling}",
            f"{cuts} {spelling}",
            made_of,
            beside,
            f"common {self.utterance.is_common(typed)} {spelling}",
        ]

    def _link(self, amount: Mention, item: Mention) -> list[str]:
        """How an amount stands to an item."""
        if amount.is_earlier or item.is_earlier:
            return [f"link {amount.is_earlier} {item.is_earlier} {self.utterance.shape[0]}"]
        left, right = sorted((amount, item), key=lambda mention: mention.start)
        between = self.utterance.outline(left.end, right.start).strip()
        kinds = [m.kind for m in self.utterance.mentions if m.kind in ("item", "amount")]
        inside = [m.kind for m in self.utterance.mentions if left.end <= m.start < right.start]
        way = f"link {left.kind}"
        crossing = f"{way} {min(inside.count('item'), 2)} {min(inside.count('amount'), 2)}"
        has_stop = bool(re.search(r"[,、。;/]|\band\b", between))
        return [
            f"{way} first {kinds[0]} last {kinds[-1]}",
            f"{way} '{between[:12]}'",
            f"{way} {has_stop} {min(len(between) // 4, 5)}",
            crossing,
            f"{crossing} {has_stop} {kinds[0]}",
        ]

    @cached_property
    def _spans(self) -> list[tuple[Mention, np.ndarray]]:
        text = self.utterance.text
        scripts = ["", *map(script_of, text), ""]
        edges = {n for n in range(len(text) + 1) if scripts[n] != scripts[n + 1]}
        edges |= {
            n
            for t in self.utterance.tokens
            if not text[t.start].isascii()
            for n in (t.start, t.end)
        }
        starts = [n for n in sorted(edges) if scripts[n + 1]]
        ends = [n for n in sorted(edges) if scripts[n]]
        spans = [
            Mention("item", start, end, is_sure=False)
            for start in starts
            for end in ends
            if 1 < end - start <= (_LONGEST_NAME if text[start].isascii() else _LONGEST_NAME / 2)
            if not re.search(r'[,、。!?:;"「」]', text[start:end])
        ]
        return [(span, hashed(self._of_a_span(span))) for span in spans[:400]]

    def _of_a_span(self, span: Mention) -> Iterator[str]:
        utterance, typed = self.utterance, self.utterance.typed(span)
        inside = [t for t in utterance.tokens if t.start < span.end and span.start < t.end]
        kinds = [_kind_of_token(t) for t in inside] or ["-"]
        before = [_kind_of_token(t) for t in utterance.tokens if t.end <= span.start][-1:]
        after = [_kind_of_token(t) for t in utterance.tokens if t.start >= span.end][:1]
        text, pieces = utterance.text, lower(typed).split() if typed.isascii() else list(typed)
        yield from list(surroundings(utterance, span.start, span.end))
        yield from (f"in {kind}" for kind in sorted(set(kinds)))
        yield from (f"in {piece}" for piece in pieces)
        yield from (f"from {kinds[0]} {before}", f"to {kinds[-1]} {after}", f"count {len(pieces)}")
        yield from (f"first {pieces[0]}", f"last {pieces[-1]}", f"tail {typed[-2:]}")
        yield f"edge {script_of(text[span.start - 1 : span.start])} {script_of(typed[0])}"
        yield f"end {script_of(typed[-1])} {script_of(text[span.end : span.end + 1])}"
        yield f"capitals {typed.istitle()} {typed[0].isupper()} {span.start == 0}"
        for mention in utterance.mentions:
            if mention.start < span.end and span.start < mention.end:
                is_all = (mention.start, mention.end) == (span.start, span.end)
                yield f"over {mention.kind} {mention.is_sure} {is_all}"
            elif mention.kind == "item" and 0 <= mention.start - span.end <= 1:
                yield "before an item"


def _kind_of_token(token: Any) -> str:
    named = (tag for tag in ("item", "amount", "date", "unknown", "filler") if token.has(tag))
    return next(named, "word")


def _fits(form: CommandForm, slot: str, value: Value) -> bool:
    if value.slot == "items":
        return not (slot == "item" and form.has_figures) and (
            slot == "items" or len(value.value) == 1
        )
    if value.slot != "amount":
        return value.slot != "days" or len(value.value) == 1 or not form.has_one_day
    unit = value.value.unit
    if value.how == "in a pack" and form.name not in ("pack", "cost", "recipe"):
        return False
    if slot == "count" and is_measured(unit):
        return False
    if value.value.value < 0:
        return slot == "degrees"
    if slot in _UNITS:
        return unit in _UNITS[slot] and not (
            slot == "percent" and not unit and value.value.value > 99
        )
    if slot == "per":
        return unit not in (None, MONEY, PERCENT)
    return unit not in (DEGREES, RAIN, STORES) and (unit != PERCENT or slot == "size")
