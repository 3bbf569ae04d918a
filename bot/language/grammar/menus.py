"""menu: the dishes of some days. Their names may be new, so they are cut from the text."""

import datetime as dt
import re
from collections.abc import Iterator, Sequence

from bot.language.commands import ClearMenu, Command, Question, SetMenu, ShowMenu
from bot.language.dates import is_date, take_dates
from bot.language.names import key_of
from bot.language.reading import Reading
from bot.language.tokens import Token, Unclear
from storage.notes import Note

_WORD = re.compile(
    r"\bmenus?\b|(?:日替わ?り)?(?:メニュー|献立)表?|日替わ?り(?=[は:])", re.IGNORECASE
)
_CLEAR = re.compile(
    r"(?:clear|cancel|delete|remove|none|削除|クリア|取り?消し?|消して|なし|未定)(?:して|です)?(?:ください)?",
    re.IGNORECASE,
)
_SHOW = re.compile(
    r"(?:show|list|what|what's|which|何|なに|なん|一覧|見せて|教えて|表示|確認).{0,6}",
    re.IGNORECASE,
)
_GLUE = re.compile(
    "the|for|on|at|is|are|of|me|next|this|and|to|please|will be|[のはをにと]|から|まで|[-~〜–]"
)
_BETWEEN = re.compile(r"[,、;。]| / ")
_AND = re.compile(r" and | & |と|・| ")
_ENDING = re.compile(
    r"(?:です|にします|にして|に設定|に変更|でお願いします)(?:して)?(?:ください)?$"
)
_VERB = re.compile(r"[をが]|(?:たい|よう|ます|ない|[いうくすたてるかね]|予測|計画|発注|売上|変更)$")
_EDGES = ' "「」『』:=.?!'


def menu_word(text: str, tokens: Sequence[Token]) -> re.Match[str] | None:
    """Where a message about the menu says so. Elsewhere "menu" only means all that is on sale."""
    word = _WORD.search(text)
    if not word:
        return None
    for token in (token for token in tokens if token.start < word.end()):
        typed = text[token.start : token.end].lower()
        if token.end > word.start():
            if token.start < word.start() or (token.end > word.end() and token.has("item", "shop")):
                return None
        elif not (
            is_date(token)
            or token.has("shop", "set")
            or any(pattern.fullmatch(typed) for pattern in (_GLUE, _CLEAR, _SHOW))
        ):
            return None
    asks = ("forecast", "plan", "order", "rank", "export", "new")
    others = [t for t in tokens if t.start >= word.end() and t.has(*asks)]
    return None if others and not any(t.has("unknown", "item") for t in tokens) else word


def menu(reading: Reading, _last: Question | None) -> Command | None:
    text, word = reading.text, menu_word(reading.text, reading.tokens)
    assert word is not None
    shop = reading.take_shop()
    before = reading.part(0, word.start())
    days, is_new_day = _take_days(reading, 0, word.start()), True
    verbs = [reading.typed(token) for token in before.tokens if token not in reading.taken]
    spans: list[tuple[tuple[dt.date, ...], int, int]] = []
    for start, end in _pieces(reading, word.end()):
        own, start, end = _dates_at_the_edges(reading, start, end)
        if own:
            days = (*days, *own) if is_new_day else own
        typed = text[start:end].strip(_EDGES)
        is_new_day = not typed
        if _CLEAR.fullmatch(typed) or (_SHOW.fullmatch(typed) and not _matches(reading, typed)):
            verbs.append(typed)
        elif typed:
            spans.append((days, start, end))
    clears = any(map(_CLEAR.fullmatch, verbs))
    if spans and ("?" in text or any(map(_SHOW.fullmatch, verbs))):
        return None
    if spans and (clears or not any(own for own, _, _ in spans)):
        raise Unclear(Note("menus.whole_day" if clears else "menus.which_day"))
    menus: dict[dt.date, list[int | str]] = {}
    is_loose = False
    for own, start, end in spans:
        dishes = list(_dishes(reading, start, end))
        is_loose |= any(isinstance(dish, str) for dish in dishes) and _is_loose(reading, start, end)
        for day in own or next(later for later, _, _ in spans if later):
            menus.setdefault(day, []).extend(dishes)
    reading.take_text(0, len(text))
    if menus:
        given = tuple((day, tuple(own)) for day, own in menus.items())
        return SetMenu(menus=given, is_loose=is_loose, shop=shop)
    kind = ClearMenu if clears and "?" not in text else ShowMenu
    return kind(dates=tuple(sorted(days)), shop=shop)


def _is_loose(reading: Reading, start: int, end: int) -> bool:
    """Whether these words may be no dish at all, as in "menu ideas for Friday"."""
    tokens = reading.part(start, end).tokens
    if any(token.has("quoted") for token in tokens):
        return False
    names = ("unknown", "item", "category", "filler", "ending")
    if not (typed := reading.text[start:end].strip(_EDGES)).isascii():
        is_a_phrase = bool(_VERB.search(_ENDING.sub("", typed)))  # names are full of our words
    else:
        is_a_phrase = any(not token.has(*names) for token in tokens)
        is_a_phrase |= not any(token.has("unknown") for token in tokens)
    return is_a_phrase or all(at > start for at, _ in reading.dated)


def _pieces(reading: Reading, start: int) -> Iterator[tuple[int, int]]:
    """Between commas that are no part of a name or a date."""
    for mark in _BETWEEN.finditer(reading.text, start):
        if not any(t.start <= mark.start() < t.end for t in reading.tokens):
            yield start, mark.start()
            start = mark.end()
    yield start, len(reading.text)


def _dates_at_the_edges(
    reading: Reading, start: int, end: int
) -> tuple[tuple[dt.date, ...], int, int]:
    """And the stretch that is left between them. The 月 of 月見そば is no Monday."""
    text, tokens = reading.text, reading.part(start, end).tokens

    def is_no_name(token: Token) -> bool:
        is_glue = _GLUE.fullmatch(reading.typed(token).lower()) and not token.has("item")
        return bool(token in reading.taken or is_date(token) or is_glue)

    def ends_a_word(token: Token) -> bool:
        following = [t for t in tokens if t.start == token.end]
        is_particle = reading.typed(token) in "はを" and bool(reading.typed(token))
        return is_particle or not following or following[0].has("item")

    lead = next((n for n, token in enumerate(tokens) if not is_no_name(token)), len(tokens))
    while 0 < lead < len(tokens) and not ends_a_word(tokens[lead - 1]):
        lead -= 1
    tail = len(tokens)
    while tail > lead and is_no_name(tokens[tail - 1]):
        tail -= 1
    while tail < len(tokens) and text[tokens[tail].start - 1] != " ":
        tail += 1
    first = tokens[lead].start if lead < len(tokens) else end
    last = tokens[tail].start if lead < tail < len(tokens) else end
    own = _take_days(reading, start, first) or _take_days(reading, last, end)
    inside = reading.part(first, last).tokens
    if any(is_date(t) and len(reading.typed(t)) > 1 for t in inside):
        raise Unclear(Note("menus.commas"))
    return own, first, last


def _take_days(reading: Reading, start: int, end: int) -> tuple[dt.date, ...]:
    part = reading.part(start, end)
    part.dated = reading.dated
    return take_dates(part)


def _dishes(reading: Reading, start: int, end: int) -> Iterator[int | str]:
    names, written = reading.catalogue.names, reading.text[start:end]
    typed = _ENDING.sub("", written.strip(_EDGES)).strip(_EDGES)
    tokens = [t for t in reading.part(start, end).tokens if not t.droppable]
    if not _matches(reading, typed) and tokens and all(t.has("item") for t in tokens):
        if len(tokens) > 1:
            yield from map(reading.item, tokens)
            return
        typed = reading.typed(tokens[0]) if written.isascii() and " " not in typed else typed
    is_quoted = len(tokens) == 1 and tokens[0].has("quoted")
    parts = [typed]
    if not (is_quoted or _matches(reading, typed)):
        parts = _split(reading, typed)
    for part in parts:
        found = _matches(reading, part) if not is_quoted or names.exact(part) else []
        if len(found) > 1:
            at = reading.text.index(part, start)
            choices = [n for n in names.some("item") if n.id in found]
            question = Note("language.which", typed=part)
            raise Unclear(question, reading.options(at, at + len(part), choices))
        if (
            not found
            and not is_quoted
            and re.search(r"(^| |[^\x00-\x7f])\d+\D?$|^\d+ |^\W*$", part)
        ):
            raise Unclear(Note("menus.no_quantities", typed=part))
        yield found[0] if found else part


def _split(reading: Reading, typed: str) -> list[str]:
    """ "Fish and chips" is one new dish, but "curry and mackerel" has one that is known."""
    parts = [part for part in _AND.split(typed) if part]
    if all(_matches(reading, part) for part in parts) and re.search("[^ -~]| and | & ", typed):
        return parts
    for link in re.finditer(" and |と", typed):
        left, right = typed[: link.start()], typed[link.end() :]
        is_known = any(map(reading.catalogue.names.exact, (left, right)))
        end_alike = link[0] == "と" and len(left) > 2 and left[-2:] == right[-2:]  # …弁当と…弁当
        if left and right and (is_known or end_alike):
            return [left, *_split(reading, right)]
    return [typed]


def _matches(reading: Reading, typed: str) -> list[int]:
    """The item of that name; failing one, the products that have it in theirs."""
    catalogue = reading.catalogue
    exact = [int(named.id) for named in catalogue.names.exact(typed) if named.tag == "item"]
    if (exact and not catalogue.ingredients.issuperset(exact)) or len(key_of(typed)) < 1:
        return exact
    inside = re.compile(rf"(?<![a-z]){re.escape(typed)}(?![a-z])", re.IGNORECASE)
    products = (n for n in catalogue.names.some("item") if n.id not in catalogue.ingredients)
    return [int(named.id) for named in products if inside.search(named.name)] or exact
