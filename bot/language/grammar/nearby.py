"""What the words around an amount say of it: what it is of, and which way it moves."""

import re

from bot.language.reading import Reading
from bot.language.tokens import Token
from storage.notes import Refusal

_CLAUSE_ENDS = re.compile(r"\b(and|but|while|plus)\b|[,、;&]|かつ|しかも|さらに", re.IGNORECASE)


def signed_share(reading: Reading, token: Token) -> tuple[float | None, list[Token]]:
    """The share up or down, and the words that said it. None if they give no direction."""
    if times := token.kind("times"):
        word = near(reading, token, "more", "less")
        reading.use(token, *filter(None, [word]))
        return float(times) - 1, [token]
    value = token.value.value / 100
    word = near(reading, token, "more", "less", "cue.up", past=("item", "category"))
    share_of_usual = word is None and token.value.written == "割" and value >= 0.5  # 需要が8割
    if token.value.written == "倍" or share_of_usual or is_target(reading, token):
        value -= 1
    elif word is None and value > 0:
        return None, []
    elif word and word.has("less"):
        value = -abs(value)
    if value < -1:
        raise Refusal("what_if.below_zero", typed=reading.typed(token))
    reading.use(token, *filter(None, [word]))
    return value, [token, *filter(None, [word])]


def is_target(reading: Reading, token: Token) -> bool:
    """ "To 300" and 300円に name where it ends up, not how far it moves."""
    before, after = reading.text[: token.start], reading.text[token.end :]
    return bool(re.search(r"\bto $", before, re.I) or re.match("に|まで", after))


def near(reading: Reading, token: Token, *tags: str, past: tuple[str, ...] = ()) -> Token | None:
    """The closest unused word with one of these meanings, in the same clause."""
    at, found = reading.tokens.index(token), []
    for others in (reading.tokens[at + 1 :], reading.tokens[:at][::-1]):
        for distance, other in enumerate(others):
            if _CLAUSE_ENDS.search(
                reading.text[min(token.end, other.end) : max(token.start, other.start)]
            ):
                break
            if other.has(*tags) and other not in reading.taken:
                found.append((distance, other))
                break
            if not (
                other.droppable
                or other.has(*past)
                or (other in reading.taken and not other.has("amount"))
            ):
                break
    return min(found, key=lambda pair: pair[0])[1] if found else None


def ingredient_near(reading: Reading, token: Token) -> Token | None:
    name = near(reading, token, "item", past=("more", "less", "most.before"))
    return name if name and any(n.id in reading.catalogue.ingredients for n in name.value) else None


def items_near(reading: Reading, *words: Token) -> tuple[int, ...]:
    """The items that a change is to: the nearest, and those listed with it."""
    name = next(filter(None, (near(reading, word, "item", "category") for word in words)), None)
    names = [name] if name else []
    for step in (-1, 1) if name else ():
        token = names[0]
        while (other := reading.beside(token, step, "item")) and not reading.beside(
            other, step, "amount"
        ):
            names.append(token := other)
    return tuple(item for name in names for item in reading.items_of(name))
