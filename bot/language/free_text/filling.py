"""Fills the slots of one or two forms from a message's mentions."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from bot.language.free_text.choices import Choices, Filler
from bot.language.free_text.forms import DAY_SLOTS, ITEM_SLOTS, CommandForm, PlainStep
from bot.language.free_text.mentions import Mention
from bot.language.free_text.weights import Linear
from engine.amounts import Amount

_EACH = re.compile(r"\b(each|both)\b|ずつ|づつ|各|それぞれ|両方|どっちも|どちらも", re.IGNORECASE)
_TOO_CLOSE = 1.5  # in log-odds, between two items that one name could be
_CLAUSE = 2.0  # log-odds for each unit of margin, where two forms share a message
Scored = tuple[Filler, float]


@dataclass
class Filled:
    steps: list[PlainStep] = field(default_factory=list)
    chances: list[float] = field(default_factory=list)  # of each choice that was made
    used: list[Filler] = field(default_factory=list)
    passed_over: list[Mention] = field(default_factory=list)
    # A name that fits several items alike, and those items.
    ambiguous: tuple[Mention, list[int]] | None = None


class SlotFiller:
    def __init__(
        self, choices: Choices, model: Linear, around: Callable[[str, int], float]
    ) -> None:
        """`around` is 0 where a position is in a form's own clause, and less elsewhere."""
        self.choices, self._model, self._around = choices, model, around
        self._scored: dict[tuple[str, Mention | None], list[Scored]] = {}

    def fill(self, forms: Sequence[CommandForm]) -> Filled | None:
        """None if the message has nothing for a slot that a form must have."""
        filled, mentions = Filled(), self.choices.mentions
        if len(forms) > 1:
            mentions = [mention for mention in mentions if not mention.is_earlier]
        for form in (form for form in forms if "name" in form.slots):
            if not (names := _with_chances(self._scores(form, None), can_pass=False)):
                return None
            name, chance = max(names, key=lambda each: each[1])
            filled.used.append(name)
            filled.chances.append(1.0 if form.name == "event" else chance)
            span = name.mention
            inside = [m for m in mentions if span.start < m.end and m.start < span.end]
            if form.name == "event":  # a figure in its name is still a figure
                inside = [mention for mention in inside if mention.kind != "amount"]
            mentions = [mention for mention in mentions if mention not in inside]
        groups = [
            _with_chances(
                [
                    (
                        filler,
                        score + self._out_of_place(form, mention) * (len(forms) > 1),
                    )
                    for form in own
                    for filler, score in self._scores(form, mention)
                ]
            )
            for mention in mentions
            for own in rivals(forms, mention)
        ]
        groups = [[e for e in group if e[0].owner in (None, *mentions)] for group in groups]
        picks = _picks([group for group in groups if group], forms)
        if picks is None:
            return None
        filled.used += _without_repeats([filler for filler, _ in picks if filler])
        filled.chances += [chance for _, chance in picks]
        utterance = self.choices.utterance
        shop = next((m.values[0].value for m in utterance.mentions if m.kind == "shop"), None)
        used = {m for filler in filled.used for m in (filler.mention, filler.owner)}
        spare = [m for m in mentions if m not in used and not m.is_earlier]
        shares = [m for m in spare if m.kind == "item"] if _EACH.search(utterance.text) else []
        for form in forms:
            own = [filler for filler in filled.used if filler.form is form]
            is_shared = form.has_figures and sum(filler.slot == "n" for filler in own) == 1
            filled.steps += _steps(form, own, shop, shares if is_shared else [])
            spare = [m for m in spare if not (is_shared and m in shares)]
        filled.passed_over = spare
        filled.ambiguous = next(filter(None, map(self._ambiguity, filled.used)), None)
        return filled

    def _out_of_place(self, form: CommandForm, mention: Mention) -> float:
        """A question on stock may be about an item that an earlier clause named."""
        is_of_stock = form.is_about == "ingredients" and not form.is_change
        weight = _CLAUSE / 4 if mention.kind == "item" and is_of_stock else _CLAUSE
        return weight * self._around(form.name, mention.start)

    def _scores(self, form: CommandForm, mention: Mention | None) -> list[Scored]:
        if (form.name, mention) not in self._scored:
            fillers = self.choices.fillers(form, mention) if mention else self.choices.names(form)
            self._scored[form.name, mention] = [(f, self._model.score(f.keys)) for f in fillers]
        return self._scored[form.name, mention]

    def _ambiguity(self, chosen: Filler) -> tuple[Mention, list[int]] | None:
        name = chosen.owner or chosen.mention
        if (chosen.slot not in ITEM_SLOTS and not chosen.owner) or name.is_earlier:
            return None
        scores = {
            (f.item,) if f.owner else f.value: score
            for f, score in self._scores(chosen.form, chosen.mention)
            if (f.slot, f.owner) == (chosen.slot, chosen.owner)
            if not f.owner or f.value == chosen.value
        }
        best = scores[(chosen.item,) if chosen.owner else chosen.value]
        close = [ids for ids, score in scores.items() if score > best - _TOO_CLOSE]
        exact = [value.value for value in name.values if value.how in ("exact", "category")]
        close = [ids for ids in close if ids in exact] or close
        return (name, [ids[0] or 0 for ids in close]) if len(close) > 1 else None


def rivals(forms: Sequence[CommandForm], mention: Mention) -> list[Sequence[CommandForm]]:
    """The forms that compete for a mention. An item or a day may serve several, but no amount."""
    return [forms] if mention.kind == "amount" else [[form] for form in forms]


def _without_repeats(fillers: list[Filler]) -> list[Filler]:
    """The last message's figure gives way to a new one, and a vague name to a precise one."""

    def is_repeated(one: Filler, other: Filler) -> bool:
        if one is other or (one.form, one.slot) != (other.form, other.slot):
            return False
        if one.slot == "items":
            could_be = [value.value for value in one.mention.values]
            is_vaguer = len(could_be) > len(other.mention.values) and not one.mention.is_sure
            return is_vaguer and other.value in could_be
        return one.slot == "n" and one.mention.is_earlier

    return [one for one in fillers if not any(is_repeated(one, other) for other in fillers)]


def _with_chances(scored: list[Scored], can_pass: bool = True) -> list[Scored]:
    """Passing a mention over scores 0."""
    top = max([score for _, score in scored], default=0.0)
    top = max(top, 0.0) if can_pass else top
    total = sum(math.exp(score - top) for _, score in scored) + can_pass * math.exp(-max(top, 0))
    return [(filler, math.exp(score - top) / total) for filler, score in scored]


def _picks(
    groups: list[list[Scored]], forms: Sequence[CommandForm]
) -> list[tuple[Filler | None, float]] | None:
    """A filler or none from each group, the surest first. No slot has more than it can hold."""
    picks: dict[int, tuple[Filler | None, float]] = {}
    taken: set[tuple[object, ...]] = set()
    passing = [max(1 - sum(chance for _, chance in group), 1e-6) for group in groups]
    ranked = sorted(
        ((chance, n, filler) for n, group in enumerate(groups) for filler, chance in group),
        key=lambda each: -each[0],
    )
    has_days = sum(group[0][0].slot in DAY_SLOTS for group in groups) > 1

    def take(chance: float, number: int, filler: Filler) -> bool:
        if number in picks or (place := _place(filler, has_days)) in taken:
            return False
        picks[number] = filler, chance
        taken.add(place)
        return True

    for chance, number, filler in ranked:
        if chance > passing[number]:
            take(chance, number, filler)
    for form in forms:
        for slot in set(form.required) - {"name", *["item"] * form.has_figures}:
            is_filled = any(f and (f.form, f.slot) == (form, slot) for f, _ in picks.values())
            own = (each for each in ranked if (each[2].form, each[2].slot) == (form, slot))
            if not is_filled and not any(take(*each) for each in own):
                return None
    return [picks.get(number, (None, passing[number])) for number in range(len(groups))]


def _place(filler: Filler, has_days: bool) -> tuple[object, ...]:
    """Two fillers with the same place cannot both be used."""
    if filler.owner:
        return filler.form.name, filler.item, has_days and filler.mention
    form, slot = filler.form, filler.slot
    is_a_list = slot in ("items", *DAY_SLOTS) or (slot == "item" and form.is_change)
    if slot == "days" and form.has_one_day and not form.has_figures:
        is_a_list = False
    return form.name, slot, is_a_list and filler.mention


def _steps(
    form: CommandForm, fillers: list[Filler], shop: str | None, shares: list[Mention]
) -> list[PlainStep]:
    fillers = sorted(fillers, key=lambda filler: filler.mention.start)
    values = {f.slot: f.value for f in fillers if not f.owner}
    for slot in values.keys() & {"items", "item", *DAY_SLOTS}:
        own = [f for f in fillers if f.slot == slot]
        own = [f for f in own if not f.mention.is_earlier] or own
        own = own[-1:] if slot == "days" and form.has_one_day else own
        every = dict.fromkeys(each for f in own for each in f.value)
        values[slot] = tuple(sorted(every) if slot in DAY_SLOTS else every)
    for slot in values.keys() & {"like", "product"}:
        (values[slot],) = values[slot]
    figures = [(f.item, f.value, f.mention.start) for f in fillers if f.item is not None]
    if form.name in ("price", "cost"):  # "66 each" is a sum of money, and no quantity
        figures = [(item, Amount(n.value), start) for item, n, start in figures]
    figures += [(m.values[0].value[0], *figures[0][1:]) for m in shares]
    if "<" in form.pattern:
        return [PlainStep(form, values, tuple(figure[:2] for figure in figures), shop)]
    if not figures:
        each = [{"item": item} for item in values.get("item", ())] or [{}]
        return [PlainStep(form, values | one, shop=shop) for one in each]
    dates = [f for f in fillers if f.slot in DAY_SLOTS]
    places = [start for _, _, start in figures]
    return [
        PlainStep(
            form, values | {"item": item, "n": n} | _own_days(dates, places, start), shop=shop
        )
        for item, n, start in figures
    ]


def _own_days(dates: list[Filler], places: list[int], start: int) -> dict[str, object]:
    """In "Friday 10, Saturday 12" or "10 on Friday, 12 on Saturday", each figure has its own."""
    slots = {f.slot for f in dates}
    is_mixed = any(min(places) < f.mention.start < max(places) for f in dates)
    if len(dates) < 2 or len(slots) > 1 or not is_mixed:
        return {}
    before = [f for f in dates if f.mention.start < start]
    after = [f for f in dates if f.mention.start > start]
    nearest = before[-1:] if dates[0].mention.start < min(places) else after[:1]
    return {f.slot: f.value for f in nearest}
