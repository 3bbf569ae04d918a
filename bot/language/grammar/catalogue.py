"""add item, add ingredient and recipe. Their names may be new, so they are cut from the text."""

import re
from collections.abc import Iterator
from functools import cache

from bot.language.amounts import amounts_at
from bot.language.commands import AddItem, GivenColumn, Question, SetRecipe
from bot.language.dates import take_weekdays
from bot.language.grammar.settings import ITEM_TEXT, take_per
from bot.language.lexer import tokenise
from bot.language.names import Names
from bot.language.reading import Reading
from bot.language.tokens import Unclear
from bot.language.vocabulary import lower, words
from engine.amounts import DAYS, MONEY, Amount
from engine.services.catalogue import RecipeLine
from storage.importing.layouts.columns import TABLES
from storage.notes import Note, Refusal
from storage.weekdays import write_weekdays

_MORE_COLUMNS = {"record.count": "stock", "made_to_order": "made_to_order", "usual": "usual"}
_QUOTED = re.compile(r'"[^"]+"|「[^」]+」|『[^』]+』')
_EDGES = ' "「」『』:,、。=;'
_RECIPE = re.compile(
    r"(?:(?:set |add )?(?:recipe|レシピ(?:登録)?)(?: for| of)? ?(?P<name>.+?)"
    r"|(?P<before>.+?) ?(?:の|'s )?(?:レシピ|配合|recipe)(?P<after>[^:]*)) ?: ?(?P<parts>.+)",
    re.IGNORECASE,
)
_PARTS = re.compile(r"(?<!\d),|,(?!\d)|[、;]| and (?=\d)|(?<=[\dgl]) and ")


def add_item(reading: Reading, _last: Question | None) -> AddItem | None:
    word = reading.find("add.item", "add.ingredient")[0]
    if any(not token.droppable for token in reading.tokens if token.end <= word.start):
        return None
    shop = None
    text = reading.text[word.end :]
    if (at := re.search(r" at (.+)$", text)) and (
        named := reading.catalogue.names.exact(at[1].strip(_EDGES))
    ):
        shops = [int(one.id) for one in named if one.tag == "shop"]
        shop, text = (shops[0], text[: at.start()]) if shops else (None, text)
    reading.take_text(0, len(reading.text))
    marks = list(_column_words(text))
    name = text[: marks[0][1] if marks else None].strip(_EDGES)
    if not name or not re.search(r"\w", name.removeprefix("する")):
        raise Unclear(Note("catalogue.no_name"))
    if not _QUOTED.search(text[: len(name) + 4]) and re.search(
        r"(^| )[¥$€£]\d|\d円| \d+\.\d\d$", name
    ):
        raise Unclear(Note("catalogue.price_or_name", typed=name))
    ends = [start for _, start, _ in marks[1:]] + [len(text)]
    columns = [
        _column(reading, field, text[after:end].strip(_EDGES))
        for (field, _, after), end in zip(marks, ends, strict=False)
    ]
    if len({column.field for column in columns}) < len(columns):
        raise Unclear(Note("records.twice"))
    return AddItem(
        name=name, columns=tuple(columns), is_bought=word.has("add.ingredient"), shop=shop
    )


def _column_words(text: str) -> Iterator[tuple[str, int, int]]:
    """Each column's name, with where it starts and ends. One in the item's name does not count."""
    hidden = _QUOTED.sub(lambda quoted: "\0" * len(quoted[0]), lower(text))
    first = True
    for match in _column_pattern().finditer(hidden):
        field, rest = _columns()[match[0]], hidden[match.end() :].lstrip(" :=はを")
        has_name = bool(hidden[: match.start()].strip(_EDGES))
        has_value = field in (*ITEM_TEXT, "order_days") or re.match(r"[¥$€£]? ?\.?\d", rest)
        if not first or (has_name and ((has_value and rest) or field == "made_to_order")):
            first = False
            yield field, *match.span()


@cache
def _columns() -> dict[str, str]:
    found = {}
    for word, tags in words().items():
        fields = [tag.removeprefix("field.") for tag in tags if tag.startswith("field.")]
        fields += [name for tag, name in _MORE_COLUMNS.items() if tag in tags]
        if fields and fields[0] in (*TABLES["items"], "usual") and word not in ("packs", "tray"):
            found[word] = fields[0]
    return found


@cache
def _column_pattern() -> re.Pattern[str]:
    longest_first = sorted(_columns(), key=len, reverse=True)
    spelt = (rf"(?<![a-z]){re.escape(w)}(?![a-z])" if w.isascii() else w for w in longest_first)
    return re.compile("|".join(spelt))


def _column(whole: Reading, field: str, text: str) -> GivenColumn:
    if field in ITEM_TEXT and text:
        return GivenColumn(field, text)
    names = Names((), whole.catalogue.names.units)
    reading = Reading(text, tokenise(text, names), whole.catalogue)
    amounts, column = reading.find("amount"), None
    if field == "made_to_order":
        reading.take("yes")
        column = GivenColumn(field, not reading.take("not", "none"))
    elif field == "order_days" and (weekdays := take_weekdays(reading)):
        column = GivenColumn(field, write_weekdays(weekdays))
    elif days := re.fullmatch(r"(\d+)日間?", text):
        return GivenColumn(field, Amount(int(days[1]), DAYS))
    elif amounts:
        first = next((token for token in amounts if token.value.unit == MONEY), amounts[0])
        value = reading.amount(first)
        column = GivenColumn(
            field, value, take_per(reading) if field in ("price", "cost") else None
        )
    if column is None or reading.unused():
        raise Unclear(Note("catalogue.bad_column", field=Note(f"settings.{field}"), typed=text))
    return column


def recipe(reading: Reading, _last: Question | None) -> SetRecipe | None:
    if not (match := _RECIPE.fullmatch(reading.text)):
        return None
    reading.take_text(0, len(reading.text))
    name, yields = (match["name"] or match["before"] + match["after"]).strip(), None
    if (made := re.fullmatch(r"(.+?)(?: for (\d.*)| ?\(?(\d[^ ]*?)分\)?)", name)) and not (
        reading.catalogue.names.exact(name)
    ):
        rest, yields = _split_amount(reading, f"{made[1]} {made[2] or made[3]}")
        name = rest
    parts = (part.strip(" 。.") for part in _PARTS.split(match["parts"]))
    split = [_split_amount(reading, part) for part in parts if part]
    lines = tuple(RecipeLine(_known(reading, part), amount) for part, amount in split)
    return SetRecipe(name=_known(reading, name), lines=lines, yields=yields)


def _split_amount(reading: Reading, text: str) -> tuple[str, Amount]:
    """The name and the amount of "flour 50g", "50 g of flour" or 小麦粉50g."""
    lowered, units = lower(text), reading.catalogue.names.units
    found = [token for start in range(len(text)) for token in amounts_at(lowered, start, units)]
    at_the_end = [token for token in found if token.end == len(text) and token.start]
    at_the_start = [t for t in found if not t.start and text[t.end : t.end + 1] == " "]
    if at_the_end:
        token = min(at_the_end, key=lambda token: token.start)
        name = text[: token.start]
    elif at_the_start:
        token = max(at_the_start, key=lambda token: token.end)
        name = text[token.end :].strip().removeprefix("of ")
    else:
        raise Unclear(Note("catalogue.no_amount", typed=text[:60]))
    if token.value.value < 0:
        raise Refusal("language.negative", typed=text)
    if re.search(r"\d ?(g|kg|ml|l)(?![a-z])|[\d/]/$", lower(name)) and not (
        reading.catalogue.names.exact(name.strip(_EDGES))
    ):
        raise Unclear(Note("catalogue.no_amount", typed=text[:60]))
    return name, token.value


def _known(reading: Reading, typed: str) -> str:
    """The stored name, if this is another spelling of one."""
    name, names = typed.strip(_EDGES), reading.catalogue.names
    for spelling in (name, name.removesuffix("s"), name + "s"):
        if len(items := [n for n in names.exact(spelling) if n.tag == "item"]) == 1:
            return items[0].name
    return name
