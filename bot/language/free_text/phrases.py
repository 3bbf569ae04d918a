"""Dates, times and amounts that only free text has: Valentine's, 週明け, noon, 85p, "a bag"."""

import calendar
import datetime as dt
import re
from collections.abc import Iterator

from bot.language.amounts import unit_named
from bot.language.date_words import Written
from bot.language.tokens import Token
from bot.language.vocabulary import is_letter
from engine.amounts import BATCHES, DAYS, DEGREES, MONEY, PACKS, PERCENT, Amount

# (month, day), or (month, weekday, nth)
_NAMED_DAYS = {
    r"valentine'?s?(?: day)?|バレンタイン(?:デー)?": (2, 14),
    r"white day|ホワイトデー": (3, 14),
    r"hina ?matsuri|ひな祭り?|雛祭り?|ひなまつり": (3, 3),
    r"建国記念の?日": (2, 11),
    r"天皇誕生日": (2, 23),
    r"こどもの日|子供の日": (5, 5),
    r"tanabata|七夕": (7, 7),
    r"halloween|ハロウィー?ン": (10, 31),
    r"xmas eve|イブ": (12, 24),
    r"christmas|xmas|クリスマス": (12, 25),
    r"boxing day": (12, 26),
    r"nye|new years eve|おおみそか": (12, 31),
    r"new years day": (1, 1),
    r"australia day|aus day": (1, 26),
    r"burns night": (1, 25),
    r"st\.? patrick'?s(?: day)?": (3, 17),
    r"coming of age day|成人の日": (1, 0, 2),
    r"mlk(?: day)?": (1, 0, 3),
    r"母の日": (5, 6, 2),
    r"father'?s day|父の日": (6, 6, 3),
    r"春分の日": (3, 21),
    r"敬老の日": (9, 0, 3),
}
_WORDS = {
    r"y'?day|yest(?:y|erdy)?|ゆうべ|昨晩|さくじつ|きんの": "day.-1",
    r"this arvo|tonite|tdy|こんや|けさ": "day.0",
    r"tomo|tomm?[oa]r+[ao]w?|tmro?w?|2morrow|あしたぁ": "day.1",
}
_TIMES = {
    r"noon|midday|lunch ?time|正午|お?昼": (12, 0),
    r"midnight": (24, 0),
    r"午前中(?=だけ|のみ)": (12, 0),
}
_AMOUNTS = {
    r"half(?! (?:a|an|past|day|term))|半分|半額|半減": Amount(50, PERCENT, "%"),
    r"double|twice|倍": Amount(100, PERCENT, "%"),
    r"a tenth": Amount(10, PERCENT, "%"),
    r"a fifth": Amount(20, PERCENT, "%"),
    r"a couple(?: of)?(?! (?:of )?days)|ふたつ": Amount(2),
    r"a couple(?: of)? days": Amount(2, DAYS),
    r"ひとつ": Amount(1),
    r"a (?:quid|buck|dollar|pound)": Amount(1, MONEY),
    r"みっつ": Amount(3),
    r"dozen": Amount(12),
    r"a single|none|nil|[1一ひ]と?[つ個本皿食枚]も": Amount(0),
    r"a hundred": Amount(100),
    r"sixty": Amount(60),
    r"seventy": Amount(70),
    r"eighty": Amount(80),
    r"ninety": Amount(90),
    r"a day(?= (?:late|behind))": Amount(1, DAYS),
    r"a week(?= (?:late|behind|to|from))": Amount(7, DAYS),
}
_UNIT = re.compile(
    r"(?P<half>half an? |半)?(?:ひと)?(?P<unit>kg|kilo|litre|liter|lb|bag|sack|box|case|carton|pack"
    r"|crate|tub|tray|batch|キロ|リットル|袋|箱|ケース|パック|天板)"
)
_NUMBER = r"(?P<n>\d+(?:\.\d+)?) ?"
_WITH_A_NUMBER = {
    rf"{_NUMBER}(?:pence|p|cents?|c|¢)": (0.01, MONEY),
    rf"{_NUMBER}(?:quid|bucks)": (1, MONEY),
    rf"{_NUMBER}grand": (1000, MONEY),
    rf"{_NUMBER}doz": (12, None),
    rf"{_NUMBER}(?:below(?: zero)?)": (-1, DEGREES),
    rf"天板{_NUMBER}枚": (1, BATCHES),
}
_CLOCK = re.compile(
    r"(?:half(?: past)? (?P<half>\d{1,2})|(?P<hour>\d{1,2})\.(?P<minute>\d\d) ?(?P<m>[ap])m)"
)


def _compiled(patterns: dict[str, object]) -> re.Pattern[str]:
    return re.compile("|".join(f"(?:{pattern})" for pattern in patterns).replace("?P<n>", ""))


_ANY = _compiled({**_NAMED_DAYS, **_WORDS, **_TIMES, **_AMOUNTS, **_WITH_A_NUMBER})
_OF_THE_CALENDAR = re.compile(
    r"(?P<monday>週明け|(?:start|beginning) of next week)|(?P<setsubun>節分(?:の日)?|setsubun)"
    r"|(?P<end>(?:the )?end of (?:the |this )?month|month.end|今?月末)"
)


def phrases_at(today: dt.date, text: str, start: int) -> Iterator[Token]:
    """Candidates for the lexer. `text` is in lower case."""
    before = text[start - 1] if start else " "
    if (is_letter(before) and is_letter(text[start])) or before.isdigit():
        return
    if "ァ" <= before <= "ー" and text.startswith("イブ", start):  # as in ライブ
        return
    for token in _candidates(today, text, start):
        if not (is_letter(text[token.end - 1]) and is_letter(text[token.end : token.end + 1])):
            yield token


def _candidates(today: dt.date, text: str, start: int) -> Iterator[Token]:
    if match := _UNIT.match(text, start):
        unit = unit_named(match["unit"])
        amount = Amount(0.5 if match["half"] else 1, unit, match["unit"])
        yield Token(start, match.end(), frozenset({"amount", "bare_unit"}), amount)
    if match := _CLOCK.match(text, start):
        hour = int(match["half"] or match["hour"]) % 12 + 12 * (match["m"] == "p")
        yield Token.of(start, match.end(), "time", (hour, int(match["minute"] or 30)))
    if match := _OF_THE_CALENDAR.match(text, start):
        yield Token.of(start, match.end(), "date", _of_the_calendar(match.lastgroup, today))
    if not _ANY.match(text, start):
        return
    for pattern, day in _NAMED_DAYS.items():
        if match := re.compile(f"(?:{pattern})(?:の日|当日)?").match(text, start):
            yield Token.of(start, match.end(), "date", _named_day(day, today))
    for pattern, tag in _WORDS.items():
        if match := re.compile(pattern).match(text, start):
            yield Token.of(start, match.end(), tag)
    for tag, table in (("time", _TIMES), ("amount", _AMOUNTS)):
        for pattern, value in table.items():
            if match := re.compile(pattern).match(text, start):
                yield Token.of(start, match.end(), tag, value)
    for pattern, (size, measure) in _WITH_A_NUMBER.items():
        if match := re.compile(pattern).match(text, start):
            written = measure if measure in (PACKS, BATCHES) else ""
            amount = Amount(round(size * float(match["n"]), 6), measure, written or "")
            yield Token.of(start, match.end(), "amount", amount)


def _of_the_calendar(name: str | None, today: dt.date) -> Written:
    if name == "setsubun":  # the eve of spring, which is a day earlier after a leap year
        year = today.year + (today.month > 4)
        return Written(2 if year % 4 == 1 else 3, 2)
    day = today + dt.timedelta(days=7 - today.weekday())
    if name == "end":
        day = today.replace(day=calendar.monthrange(today.year, today.month)[1])
    return Written(day.day, day.month, day.year)


def _named_day(day: tuple[int, ...], today: dt.date) -> Written:
    if len(day) == 2:
        return Written(day[1], day[0])
    month, weekday, nth = day
    year = today.year + ((today.month - month) > 2)
    return Written(
        1 + (weekday - dt.date(year, month, 1).weekday()) % 7 + 7 * (nth - 1), month, year
    )
