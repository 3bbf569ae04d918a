"""Fills in wording, with dates, amounts and money written the way the reader expects."""

import datetime as dt
import hashlib
import string
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any

from babel import dates, numbers

from bot.messages import template
from engine.amounts import BATCHES, MONEY, PACKS, PERCENT, Amount
from storage.notes import Note
from storage.units import find_unit

LISTED = 6  # names in a sentence, before "and 12 more"
OWN = ("own_", "needs_")  # begin the blanks that are filled from the business itself
HIDDEN = "\ue000"  # stands for a sum of money that the reader may not see
_MONEY_FACTS = ("price", "cost", "gain")  # in a key, or a blank that holds a sum already written


class Worded(str):
    """Text that remembers which wording it came from, so that a note can be ranked."""

    key: str
    facts: dict[str, Any]
    is_made_up = False  # an example in it names something that the business does not have

    @property
    def subject(self) -> str:
        """The same in either language, and while only its figures move, as in "12 days ago"."""
        named = {name: fact for name, fact in self.facts.items() if not isinstance(fact, Real)}
        return hashlib.sha256(f"{self.key} {named}".encode()).hexdigest()[:12]

    def __deepcopy__(self, _memo: object) -> "Worded":
        return self


@dataclass(frozen=True)
class Voice:
    """`say("plan.headline", day=...)`.

    A blank is written by its value's type (date, number, list, Note), or by its format:
    `{x:money}`, `{x:percent}`, `{x:signed}`, `{x:all}` for a list that is never cut, and
    `{n:day|days}` for a count with its noun.

    `{own_product:croissant}` is one of the business's products, or failing that, croissant. A
    bullet that would need the made-up name is left out, as is one with `{needs_sales}` where
    there are none.
    """

    language: str
    currency: str = "JPY"
    today: dt.date | None = None  # dates far from it are given their year
    examples: Callable[[str, str], str | None] | None = field(default=None, compare=False)
    hides_money: bool = False

    def __call__(self, key: str, /, **facts: Any) -> str:
        if self.hides_money and any(word in key for word in _MONEY_FACTS):
            return HIDDEN  # it is about money, though it may give no sum but an example
        if self.today and any(isinstance(f, dt.date) and self._is_far(f) for f in facts.values()):
            return replace(self, today=None)(key, **facts)  # one year calls for all the years
        lines = [self._fill(line, facts) for line in template(key, self.language).split("\n")]
        lines = [(text, made_up) for text, made_up in lines if not (made_up and text[0] == "•")]
        worded = Worded("\n".join(text for text, _ in lines))
        worded.is_made_up = any(made_up for _, made_up in lines)
        inner = facts.get("text")  # a note that only has its shop's name put in front
        worded.key, worded.facts = inner.key if isinstance(inner, Note) else key, facts
        return worded

    def note(self, note: Note) -> str:
        return self(note.key, **note.facts)

    def notes(self, notes: Sequence[Note]) -> list[str]:
        return list(dict.fromkeys(self.note(note) for note in notes))

    def day(self, day: dt.date) -> str:
        near = not self._is_far(day)
        if self.language == "ja":
            return dates.format_date(day, "M月d日(E)" if near else "y年M月d日(E)", locale="ja")
        return dates.format_date(day, "E d MMM" if near else "E d MMM y", locale="en")

    def short_day(self, day: dt.date) -> str:
        pattern = "M/d(E)" if self.language == "ja" else "E d"
        return dates.format_date(day, pattern, locale=self.language)

    def short_weekday(self, day: dt.date) -> str:
        return dates.format_date(day, "E", locale=self.language)

    def day_of_month(self, day: dt.date) -> str:
        pattern = "M/d" if self.language == "ja" else "d MMM"
        return dates.format_date(day, pattern, locale=self.language)

    def axis_day(self, day: dt.date) -> str:
        pattern = "M/d\n(E)" if self.language == "ja" else "E\nd MMM"
        return dates.format_date(day, pattern, locale=self.language)

    def span(self, low: float, high: float) -> str:
        ends = dict.fromkeys((self.number(low), self.number(high)))
        return ("〜" if self.language == "ja" else "–").join(ends)

    def days(self, days: Sequence[dt.date]) -> str:
        """As a period, unless they are a few days with gaps between."""
        if len(days) <= 3 and (days[-1] - days[0]).days >= len(days):
            return self.listed(days)
        return self.period(days[0], days[-1])

    def period(self, first: dt.date, last: dt.date) -> str:
        if first == last:
            return self.day(first)
        return self("common.period", first=first, last=last)

    def weekday(self, number: int) -> str:
        return dates.get_day_names("wide", locale=self.language)[number]

    def run(self, name: str) -> str:
        """A delivery run, which files often give as a bare number."""
        return self("common.run", number=name) if name.isdigit() else name

    def number(self, value: float) -> str:
        """Whole from 100 up, one decimal from 1 up, two below; no trailing zeros."""
        digits = 0 if abs(value) >= 100 else 1 if abs(value) >= 1 else 2
        return exact(round(value, digits))

    def signed(self, value: float) -> str:
        return _with_sign(self.number(abs(value)), value)

    def percent(self, share: float) -> str:
        return f"{round(share * 100)}%" if share == share else "-"

    def money(self, value: float) -> str:
        if self.hides_money:
            return HIDDEN
        cents = numbers.get_currency_precision(self.currency) > 0 and abs(value) < 100
        if self.language == "ja" and self.currency == "JPY":
            return f"{round(value):,}円"
        return numbers.format_currency(
            round(value, 2) if cents else round(value),
            self.currency,
            "¤#,##0.00" if cents else "¤#,##0",
            locale="en",
            currency_digits=False,
        )

    def signed_money(self, value: float) -> str:
        return HIDDEN if self.hides_money else _with_sign(self.money(abs(value)), value)

    def amount(self, value: float, unit: str | None) -> str:
        """A quantity with its unit. Thousands of grams and millilitres become kg and L."""
        if unit == "個" and self.language == "en":
            unit = "piece" if value == 1 else "pieces"
        if unit in ("g", "ml") and abs(value) >= 1000:
            value, unit = value / 1000, "kg" if unit == "g" else "L"
            text = exact(round(value, 2))
        else:
            text = self.number(value)
        return f"{text}{'' if self.language == 'ja' else ' '}{unit}" if unit else text

    def pack_word(self, unit: str | None, pack: float) -> str:
        """What a shop would call one pack, judged by what it holds."""
        known = find_unit(unit)
        if known and known.measures == "weight":
            return self("common.bag" if pack * known.size >= 1000 else "common.packet")
        if known and known.measures == "volume" and pack * known.size <= 2000:
            return self("common.packet")
        return self("common.case")

    def in_packs(self, value: float, unit: str | None, pack: float | None) -> str:
        """As it is bought: 4 packs (100 kg)."""
        amount = self.amount(value, unit)
        if not pack or pack == 1:
            return amount
        word = self.pack_word(unit, pack)
        return self("order.in_packs", packs=round(value / pack, 6), word=word, amount=amount)

    def unit_cost(self, value: float, unit: str | None) -> str:
        """The cost or price of one `unit`, as a shop quotes it: ¥240/kg for 0.24 a gram."""
        if self.hides_money:
            return HIDDEN
        if unit in ("g", "ml"):
            value, unit = value * 1000, "kg" if unit == "g" else "L"
        usual = numbers.get_currency_precision(self.currency)
        digits = max(len(exact(value).partition(".")[2]), usual)
        if self.language == "ja" and self.currency == "JPY":
            money = f"{exact(value)}円"
        else:
            pattern = "¤#,##0" + ("." + "0" * digits if digits else "")
            money = numbers.format_currency(
                value, self.currency, pattern, locale="en", currency_digits=False
            )
        if not unit or (unit == "個" and self.language == "en"):
            return money
        return self("common.per_unit", money=money, unit=unit)

    def typed(self, amount: Amount) -> str:
        """An amount from a message, said back."""
        if amount.unit in (MONEY, PERCENT):
            return self.money(amount.value) if amount.unit == MONEY else f"{exact(amount.value)}%"
        return self.amount(
            amount.value, amount.written if amount.unit in (PACKS, BATCHES) else amount.unit
        )

    def listed(self, values: Sequence[Any], most: int | None = LISTED) -> str:
        shown = [self._write(value, "") for value in values[:most]]
        text = ("、" if self.language == "ja" else ", ").join(shown)
        rest = len(values) - len(shown)
        return self("common.and_more", names=text, count=rest) if rest else text

    def _fill(self, line: str, facts: dict[str, Any]) -> tuple[str, bool]:
        """And whether an example in it had to be made up."""
        parts, made_up = [], False
        for text, name, style, _ in string.Formatter().parse(line):
            parts.append(text)
            if name is not None and name.startswith(OWN):
                usual = style or ""
                own = self.examples(name, usual) if self.examples else usual
                parts.append(own or usual)
                made_up |= own is None
            elif self.hides_money and name in _MONEY_FACTS:
                parts.append(HIDDEN)
            elif name is not None:
                parts.append(self._write(facts[name], style or ""))
        return "".join(parts), made_up

    def _is_far(self, day: dt.date) -> bool:
        return self.today is None or abs((day - self.today).days) >= 180

    def _write(self, value: Any, style: str) -> str:
        if "|" in style:
            one, many = style.split("|")
            return f"{self.number(value)} {one if value == 1 else many}"
        if style == "clock":
            return clock(int(value))
        if style == "exact":
            return exact(value)
        if style == "period":
            return self.period(*value)
        if style in ("all", "many"):
            return self.listed(value, 4 * LISTED if style == "many" else None)
        if style in ("money", "signed_money", "percent", "signed", "weekday", "days"):
            return str(getattr(self, style)(value))
        if style:
            return format(value, style)
        if isinstance(value, Note):
            return self.note(value)
        if isinstance(value, dt.date):
            return self.day(value)
        if isinstance(value, Real):
            return self.number(float(value))
        if isinstance(value, list | tuple):
            return self.listed(value)
        return str(value)


def exact(value: float) -> str:
    """Up to four decimals, for figures that the user gave or must act on."""
    return f"{round(value, 4) + 0.0:,.4f}".rstrip("0").rstrip(".")


def clock(minute: int) -> str:
    return f"{minute // 60}:{minute % 60:02}"


def _with_sign(size: str, value: float) -> str:
    if not any(digit in size for digit in "123456789"):
        return "±0"
    return ("+" if value > 0 else "-") + size
