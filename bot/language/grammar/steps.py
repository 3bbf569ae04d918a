"""What-ifs that ask for more or less: of an ingredient, of what is made, or of a budget."""

import re
from collections.abc import Iterator
from dataclasses import replace

from bot.language.grammar.nearby import ingredient_near, is_target, items_near, near, signed_share
from bot.language.reading import Reading
from bot.language.tokens import Token
from engine.amounts import MONEY, PERCENT, Amount
from engine.services.shop.wishes import Cap, Step

_MAKES = re.compile(r"\b(make|made|making|baked?|baking|produce|prep|order(ed)?|buy) (an )?$", re.I)
_MAKES_AFTER = re.compile("(多く|多め|少なく|少なめ|余分|だけ|しか|に)*(作|焼|仕込|つく|発注)")
_ALTERS = re.compile("(だけ|ほど|くらい)?(増や|減ら|にし)")


def take_less_of(reading: Reading) -> Iterator[Cap]:
    """20% less flour, バターが2kg足りない, no butter."""
    for token in [*reading.find("amount"), *reading.family("times")]:
        name = ingredient_near(reading, token)
        if name is None or near(reading, token, "waste", past=("item", "most.before")):
            continue
        if not token.value or token.value.unit == PERCENT:
            share = signed_share(reading, token)[0]
            if share is None:  # "only 80% of the flour"
                share = reading.amount(token).value / 100 - 1
            reading.take("most.before", "most.after")
            yield Cap("use", reading.item(name), Amount(100 * share, PERCENT), relative=True)
        elif (word := near(reading, token, "more", "less", past=("item",))) and not is_target(
            reading, token
        ):
            reading.use(word)
            amount = reading.amount(token)
            step = replace(amount, value=amount.value * (-1 if word.has("less") else 1))
            yield Cap("use", reading.item(name), step, relative=True)
    for token in reading.find("amount"):
        if re.search("(あと|もう)$", reading.text[: token.start]) and "しか" not in reading.text:
            for name in filter(None, [ingredient_near(reading, token)]):
                yield Cap("use", reading.item(name), reading.amount(token), relative=True)
    for word in reading.find("run_out", "not", "except_after"):
        if name := ingredient_near(reading, word):
            reading.use(word)
            yield Cap("use", reading.item(name), Amount(0))


def take_steps(reading: Reading, ordering: bool) -> Iterator[Step]:
    """ "Make 20% more", クロワッサンを10個減らす: the shop's doing, and no change in demand."""
    for token in [*reading.find("amount"), *reading.family("times")]:
        before, after = reading.text[: token.start], reading.text[token.end :]
        alters = (
            _ALTERS.match(after)
            and reading.beside(token, -1, "item", "category")
            and not reading.find("cue.forecast", "field.price", "field.cost", "cheaper")
        )
        if not (alters or _MAKES.search(before) or _MAKES_AFTER.match(after)):
            continue
        is_money = token.value and token.value.unit == MONEY
        if is_money or (ingredient_near(reading, token) and not ordering):
            continue
        if amount := _signed(reading, token):
            yield Step(items_near(reading, token), amount)


def take_more_budget(reading: Reading) -> Amount | None:
    for token in [*reading.find("amount"), *reading.family("times")]:
        word = near(reading, token, "budget", past=("more", "less"))
        alone = token.value and token.value.unit in (MONEY, None) and not reading.find("item")
        if (word or alone) and (amount := _signed(reading, token)):
            reading.use(*filter(None, [word]))
            return amount
    return None


def _signed(reading: Reading, token: Token) -> Amount | None:
    """None for an amount that says where it ends up, and not how far it moves."""
    if not token.value or token.value.unit == PERCENT:
        share = signed_share(reading, token)[0]
        return None if share is None else Amount(100 * share, PERCENT)
    word = near(reading, token, "more", "less", past=("item", "category"))
    if word is None or is_target(reading, token):
        return None
    reading.use(word)
    return replace(token.value, value=reading.amount(token).value * (-1 if word.has("less") else 1))
