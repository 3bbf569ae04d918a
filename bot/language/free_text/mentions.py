"""What a message mentions: items, amounts, days and times, each with the values it could have."""

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Literal

from bot.language.dates import is_date, take_dates, take_weekdays
from bot.language.free_text.phrases import phrases_at
from bot.language.free_text.short_names import NameMatch, short_names_of
from bot.language.lexer import tokenise
from bot.language.reading import Catalogue, Reading
from bot.language.tokens import Token, Unclear
from bot.language.vocabulary import is_letter, lower
from engine.amounts import DAYS, MONEY, PACKS, PERCENT, Amount
from engine.days import DAY, each_day
from storage.notes import Refusal
from storage.units import is_measured

_BEFORE_DAYS = ("next", "last", "this", "since", "through")
_AFTER_DAYS = ("since_after", "until_after")
_GLUE = re.compile(r"の|of|the|on|and|&|\+|と|は|plus")
_MOST_ITEMS = 12  # that one mention could be
_EARLIEST_HOUR = 7  # a bare hour before this is in the afternoon, if anything


@dataclass(frozen=True)
class Value:
    """One thing that a mention could mean. `how` names the way of reading it."""

    slot: Literal["items", "amount", "days", "weekdays", "time"]
    value: Any
    how: str = ""
    share: float = 1.0  # of an item's name


@dataclass(frozen=True, eq=False)
class Mention:
    kind: Literal["item", "amount", "date", "time", "shop"]
    start: int
    end: int
    values: Sequence[Value] = field(default_factory=list)
    is_sure: bool = True  # else it may be an ordinary word
    is_earlier: bool = False  # it is the last message's, which a follow-up may take on


def cut_up(text: str, catalogue: Catalogue) -> list[Token]:
    return tokenise(text, catalogue.names, partial(phrases_at, catalogue.today))


def find_mentions(
    text: str, tokens: list[Token], catalogue: Catalogue, common: Container[str]
) -> list[Mention]:
    items = _items(text, tokens, catalogue, common)
    rest = [t for t in tokens if not any(m.start < t.end and t.start < m.end for m in items)]
    dates = list(_dates(text, rest, catalogue))
    rest = [t for t in rest if not any(m.start <= t.start < m.end for m in dates)]
    found = [*items, *dates, *_amounts(text, [t for t in rest if t.has("amount")])]
    for token in rest:
        if token.has("time"):
            found.append(Mention("time", token.start, token.end, list(_times(*token.value))))
        elif token.has("shop"):
            name = next(named.name for named in token.value if named.tag == "shop")
            found.append(Mention("shop", token.start, token.end, [Value("items", name)]))
    return sorted(found, key=lambda mention: mention.start)


def _items(
    text: str, tokens: list[Token], catalogue: Catalogue, common: Container[str]
) -> list[Mention]:
    """Of names that overlap, the longest."""
    spans: dict[tuple[int, int], dict[tuple[int, ...], Value]] = defaultdict(dict)
    verdicts: dict[tuple[object, ...], bool] = {}  # many items share a stretch of the text
    for match in short_names_of(catalogue.names).matches(text):
        alike = match.start, match.end, match.how, match.share >= 0.5, match.share == 1
        if alike not in verdicts:
            verdicts[alike] = _could_be_a_name(text, tokens, match, common)
        if verdicts[alike]:
            own, one = spans[match.start, match.end], (match.item,)
            if one not in own or own[one].share < match.share:
                own[one] = Value("items", one, match.how, match.share)
    for token in (token for token in tokens if token.has("item", "category")):
        for named in token.value:
            if named.tag in ("item", "category") and not token.has("shop"):
                ids = (named.id,) if named.tag == "item" else catalogue.categories[named.name]
                how = "exact" if named.tag == "item" else "category"
                own = spans[token.start, token.end]
                if how == "exact" or ids not in own:
                    own[ids] = Value("items", ids, how)

    def strength(span: tuple[int, int]) -> tuple[float, ...]:
        is_exact = any(value.how == "exact" for value in spans[span].values())
        return -(span[1] - span[0] + 1.5 * is_exact), span[0]

    found: list[Mention] = []
    for start, end in sorted(spans, key=strength):
        if not any(other.start < end and start < other.end for other in found):
            values = sorted(spans[start, end].values(), key=lambda v: (v.how != "exact", -v.share))
            is_sure = values[0].how == "exact"
            values = values[:_MOST_ITEMS]
            ids = tuple(v.value[0] for v in values if v.value[0] not in catalogue.ingredients)
            is_plural = text[end - 1] == "s" or re.match("類|系|全部|全種", text[end:])
            if is_plural and not is_sure and len(ids) > 1 and values[0].how != "category":
                values.insert(0, Value("items", ids, "category"))
            found.append(Mention("item", start, end, values, is_sure))
    return found


def _could_be_a_name(
    text: str, tokens: list[Token], match: NameMatch, common: Container[str]
) -> bool:
    typed = text[match.start : match.end]
    is_common = lower(typed) in common
    if is_common and match.how.startswith(("slip", "part", "middle", "skips")):
        return False
    is_telling = len(typed) > 2 + is_common and match.how in ("whole", "start", "end")
    touched = [t for t in tokens if t.start < match.end and match.start < t.end]
    for token in touched:
        is_fixed = token.has("amount", "time", "shop") or is_date(token)
        is_inside = match.start <= token.start and token.end <= match.end
        if is_fixed and not (is_inside and len(touched) > 1 and match.share >= 0.5):
            return False
    if typed.isascii():
        is_own = any(t.has("unknown", "item", "category", "quoted") for t in touched)
        is_cut_short = text[match.end : match.end + 2] == "'t"
        return (
            len(typed) > 2
            and not is_cut_short
            and (is_own or match.share == 1 or match.how == "a word head")
        )
    first, last = script_of(typed[0]), script_of(typed[-1])
    is_kana = not any(script_of(character) == "kanji" for character in typed)
    if is_kana and (match.how == "middle" or "hiragana" in (first, last)) and match.how != "whole":
        is_word = (
            sum(t.end - t.start for t in touched if not t.has("unknown", "item")) >= len(typed) - 1
        )
        if (first != last and len(typed) < 4) or (
            is_word and len(typed) < 4 and match.how in ("middle", "skips")
        ):
            return False
    cuts_left = script_of(text[match.start - 1 : match.start]) == first
    cuts_right = script_of(text[match.end : match.end + 1]) == last
    if (cuts_left and first == "katakana") or (cuts_right and last == "katakana"):
        return len(typed) >= 4 or match.how == "whole"
    if len(typed) == 1:
        in_a_word = any(not t.has("unknown", "item") for t in touched)
        return first == "kanji" and not in_a_word and match.how != "middle"
    if all(script_of(c) == "hiragana" for c in typed):
        is_own = any(t.has("unknown", "item") for t in touched)
        return (is_own or is_telling) and (len(typed) > 2 or match.how in ("whole", "start", "end"))
    return typed[0] not in "ーッンァィゥェォャュョのをはがでとに" and any(
        not t.kind("record") and not t.kind("cue") for t in touched
    )


def script_of(character: str) -> str:
    if "ぁ" <= character <= "ゖ":
        return "hiragana"
    if "ァ" <= character <= "ー" and character != "・":
        return "katakana"
    if "\u4e00" <= character <= "\u9fff":
        return "kanji"
    return "letter" if is_letter(character) else "digit" if character.isdigit() else ""


def _dates(text: str, tokens: list[Token], catalogue: Catalogue) -> Iterator[Mention]:
    for run in _date_runs(text, tokens):
        values: dict[Any, Value] = {}
        ahead, back = (_read(text, run, catalogue, backwards) for backwards in (False, True))
        if ahead or back:
            ahead, back = ahead or back, back or ahead
            both = tuple(sorted({*ahead, *back}))
            ways = {"ahead": ahead, "back": back, "first": ahead[:1], "last": ahead[-1:]}
            ways["after"] = (ahead[-1] + DAY,)
            if len(ahead) + len(back) > 2 and (both[-1] - both[0]).days == len(both) - 1:
                ways["whole"] = both
            if run[0].has("through") and len(run) > 1:  # "get through this weekend"
                ways["alone"] = _read(text, run[1:], catalogue, False) or ahead
                ways["alone back"] = _read(text, run[1:], catalogue, True) or ahead
            if (
                len(ahead) == 1
                and ahead[0] > catalogue.today
                and text[: run[0].start].endswith(("by ", "by the "))
            ):
                ways["until"] = tuple(each_day(catalogue.today, ahead[0]))
            for how, days in ways.items():
                values.setdefault(
                    days, Value("days", days, "plain" if ahead == back == days else how)
                )
        if weekdays := take_weekdays(Reading(text, run, catalogue)):
            values[weekdays] = Value("weekdays", weekdays)
        if length := _as_a_length(run):
            values[length] = Value("amount", length, "length")
        is_a_word = all(token.kind("ahead") or token.droppable for token in run)
        yield Mention("date", run[0].start, run[-1].end, list(values.values()), not is_a_word)


def _date_runs(text: str, tokens: list[Token]) -> Iterator[list[Token]]:
    def is_core(token: Token) -> bool:
        is_length = token.has("amount") and token.value.unit == DAYS
        return is_date(token) or is_length or token.kind("ahead") is not None

    def joins(token: Token) -> bool:
        glue = _GLUE.fullmatch(text[token.start : token.end].lower())
        return bool(glue) or token.has(*_BEFORE_DAYS, *_AFTER_DAYS)

    def touch(left: Token, right: Token) -> bool:
        return not text[left.end : right.start].strip(" ,、・/()")

    at = 0
    while at < len(tokens):
        if not is_core(tokens[at]):
            at += 1
            continue
        first = last = ahead = at
        while (
            first and tokens[first - 1].has(*_BEFORE_DAYS) and touch(*tokens[first - 1 : first + 1])
        ):
            if tokens[first - 1].has("through") and text[tokens[first - 1].start] not in "utT":
                break
            first -= 1
        while ahead + 1 < len(tokens) and touch(tokens[ahead], tokens[ahead + 1]):
            ahead += 1
            token, gap = tokens[ahead], text[tokens[ahead - 1].end : tokens[ahead].start]
            is_end = token.has("amount") and token.value.unit is None and tokens[last].has("date")
            is_end = is_end and (token.value.value < 0 or tokens[ahead - 1].has("through"))
            is_alike = all(t.has("date") or t.kind("weekday") for t in (token, tokens[last]))
            if is_core(token) and gap.strip() in (",", "、") and not is_alike:
                break
            if is_core(token) or is_end or (token.has(*_AFTER_DAYS) and ahead == last + 1):
                last = ahead
            elif not joins(token):
                break
        yield tokens[first : last + 1]
        at = last + 1


def _read(
    text: str, run: list[Token], catalogue: Catalogue, backwards: bool
) -> tuple[dt.date, ...]:
    with suppress(Unclear, Refusal):
        return take_dates(Reading(text, run, catalogue), backwards)
    return ()


def _as_a_length(run: list[Token]) -> Amount | None:
    """The 3 of "takes 3 days", or of 3日かかる."""
    for token in run:
        if token.has("amount"):
            return token.value
        if token.has("date") and token.value.month is None:
            return Amount(token.value.day, DAYS)
        if days := token.kind("ahead") or token.kind("day"):
            return Amount(int(days), DAYS) if int(days) > 0 else None
    return None


def _amounts(text: str, tokens: list[Token]) -> Iterator[Mention]:
    for number, token in enumerate(tokens):
        amount: Amount = token.value
        if amount.written == "倍" and amount.value > 100:
            amount = replace(amount, value=amount.value - 100)
        values = [Value("amount", amount, "unit alone" if token.has("bare_unit") else "")]
        if amount.value < 0:
            values.append(Value("amount", replace(amount, value=-amount.value), "without sign"))
        is_part = False
        for other in tokens[max(number - 1, 0) : number + 2]:
            gap = min(abs(other.start - token.end), abs(token.start - other.end))
            if other is not token and gap < 25 and not other.has("bare_unit"):
                values += _together(amount, other.value, text[token.end : other.start])
                is_part |= any(_together(other.value, amount, text[other.end : token.start]))
        if amount.unit is None and 1 <= amount.value < 24:
            values += _times(int(amount.value), round(amount.value % 1 * 100))
        is_sure = not token.has("bare_unit") and text[token.start : token.end].lower() != "one"
        if is_part and is_measured(amount.unit):  # the 25kg of "3 bags, 25kg each"
            values[0], is_sure = replace(values[0], how="in a pack"), False
        yield Mention("amount", token.start, token.end, values, is_sure)


def _together(amount: Amount, other: Amount, between: str) -> Iterator[Value]:
    """3 bags of 25kg, 2 trays of 12, or 3ケースと5本."""
    if amount.unit in (MONEY, PERCENT) or other.unit in (MONEY, PERCENT, PACKS, amount.unit):
        return
    if amount.unit in (PACKS, "batches"):
        if between.strip() in ("と", "とバラ", "and", "plus", "+") and not is_measured(other.unit):
            yield Value("amount", replace(amount, loose=other.value), "and loose")
        else:
            yield Value("amount", replace(other, value=amount.value * other.value), "times")


def _times(hour: int, minute: int) -> Iterator[Value]:
    if hour < 30 and minute < 60:
        yield Value("time", 60 * hour + minute, "early" if hour < _EARLIEST_HOUR else "")
        if hour < 12:
            yield Value("time", 60 * (hour + 12) + minute, f"pm {hour}")
