"""What the shop's data and the conversation add to a reading."""

import math
import re
from dataclasses import replace

from bot.language.free_text.features import Utterance
from bot.language.free_text.filling import Filled
from bot.language.free_text.forms import CommandForm, PlainStep, forms
from bot.language.free_text.reader import Interpretation
from engine.amounts import PACKS, Amount
from engine.days import DAY
from storage.units import find_unit

_CORRECTS = re.compile(
    r"\b(sorry|actually|oops|whoops|meant|not|wrong|mistake|correction|instead|should (be|have|'ve)"
    r"|make (that|it)|no wait|typo|my bad)\b|^no\b|\*"
    r"|間違|まちが|じゃなく|ではなく|訂正|やっぱ|やはり|すみません|すいません|ごめん|失礼|でした|だった|違",
    re.IGNORECASE,
)
_ADDS = re.compile(
    r"\b(too|also|as well|another|more|same|plus)\b|も(?!う)|追加|あと", re.IGNORECASE
)
_CUSTOMER = re.compile(
    r"\b(?:[Mm]rs?|[Mm]s|Miss|Dr)\.? ([A-Z][a-z]+)"
    r"|(?<![\u4e00-\u9fff])([\u4e00-\u9fff]{1,4})(?<![客屋皆])様"
)
_HEDGES = re.compile(
    r"\b(not|no|never|dont|didnt|if|suppose|maybe|might|wait|hold off|every|each)\b|n't|\?"
    r"|^(did|do|does|is|are|was|were|can|will|should|how|what|when|why|which)\b"
    r"|ない|ません|なかっ|たら|なら|かも|待って|毎",
    re.IGNORECASE,
)
_UNTIL_NOW = re.compile(
    r"so far|right now|at the moment|(up to|until|as of) now|(今|いま)のところ|ここまで|時点",
    re.IGNORECASE,
)
_THIS_MORNING = re.compile("this morning|午前中|今朝", re.IGNORECASE)
_ALL_DAY = re.compile(
    r"yesterday|\b(clos(e|ed|ing)|final|all day|end of|in total)\b|昨日|きのう|閉店|最終|合計",
    re.IGNORECASE,
)
# The models know it only as `left`, or as `so_far`.
_SO_FAR_LEFT = CommandForm("so_far_left", "so far {item} left {n}", True, False, "products")
_NEAR = 2.5  # times the old cost, or that fraction of it


def is_a_correction(text: str) -> bool:
    return bool(_CORRECTS.search(text)) and not _ADDS.search(text)


def is_hedged_or_denied(text: str) -> bool:
    return bool(_HEDGES.search(text))


def is_about_part_of_today(text: str) -> bool:
    return bool(_UNTIL_NOW.search(text) or _THIS_MORNING.search(text)) and not _ALL_DAY.search(text)


def as_part_of_the_day(
    readings: list[Interpretation], utterance: Utterance
) -> list[Interpretation]:
    """What has sold or is left "so far" must not be stored as the whole day's, and nor must a bare
    figure that follows such a one. Readings that become the same pool their confidence."""
    text, earlier = utterance.text, utterance.earlier
    follows = earlier is not None and earlier.kind.startswith("RecordSoFar")
    is_bare = not (_ALL_DAY.search(text) or any(t.kind("record") for t in utterance.tokens))
    if not (is_about_part_of_today(text) or (follows and is_bare)):
        return readings
    today, pooled = (utterance.catalogue.today,), dict[str, Interpretation]()
    twins = {"sold": forms()["so_far"], "left": _SO_FAR_LEFT}
    figures = {token.kind("record") for token in utterance.tokens} - {None}
    if figures == {"leftover"} and sum(token.has("amount") for token in utterance.tokens) == 1:
        twins["so_far"] = _SO_FAR_LEFT
    if _THIS_MORNING.search(text) and not _UNTIL_NOW.search(text):  # "made 40 this morning, 3 left"
        del twins["left"]
    for reading in readings:
        steps = reading.filled.steps
        if all(s.values.get("days", today) == today for s in steps if s.form.name in twins):
            steps = [replace(step, form=twins.get(step.form.name, step.form)) for step in steps]
            own = tuple(twins.get(form.name, form) for form in reading.forms)
            reading = replace(reading, forms=own, filled=replace(reading.filled, steps=steps))
        key = " ; ".join(step.plain(utterance.catalogue.items) for step in steps)
        if same := pooled.get(key):
            reading = replace(same, confidence=same.confidence + reading.confidence)
        pooled[key] = reading
    return sorted(pooled.values(), key=lambda reading: -reading.confidence)


def customer_in(text: str) -> str | None:
    match = _CUSTOMER.search(text)
    return match and (match[1] or match[2])


def for_the_whole_family(filled: Filled, utterance: Utterance) -> Filled | None:
    """Where a command takes a list, "bagels" is every bagel. A word that ends only two names must
    be in the plural."""
    assert filled.ambiguous is not None
    mention, close = filled.ambiguous
    ingredients = utterance.catalogue.ingredients
    family = [
        value.value[0]
        for value in mention.values
        if value.how.endswith(("head", "end")) and value.value[0] not in ingredients
    ]
    is_a_list = any(f.mention is mention and f.slot == "items" for f in filled.used)
    is_plural = utterance.typed(mention).endswith("s")
    if not is_a_list or len(family) < 3 - is_plural or not set(close) & set(family):
        return None
    steps = []
    for step in filled.steps:
        named = step.values.get("items", ())
        others = [item for item in named if (item,) not in (v.value for v in mention.values)]
        items = {"items": tuple(sorted({*others, *family}))} if len(others) < len(named) else {}
        steps.append(replace(step, values={**step.values, **items}))
    used = [filler for filler in filled.used if filler.mention is not mention]
    return replace(filled, steps=steps, used=used, ambiguous=None)


def with_likely_quantity(step: PlainStep, utterance: Utterance) -> PlainStep:
    """A cost that names no quantity is for the one that brings it nearest to the old cost."""
    if step.form.name != "cost" or "per" in step.values:
        return step
    item, cost = utterance.catalogue.items[step.values["item"]], step.values["n"].value
    unit = find_unit(item.unit)
    if not (item.cost and cost):
        return step
    sizes: dict[Amount | None, float] = {None: 1.0}
    if unit and unit.symbol in ("g", "ml"):
        sizes[Amount(1, "kg" if unit.symbol == "g" else "L")] = 1000
    if item.pack:
        sizes[Amount(1, PACKS)] = item.pack
    misses = {per: abs(math.log(cost / size / item.cost)) for per, size in sizes.items()}
    per = min(misses, key=lambda per: misses[per])
    if per is None or misses[per] > math.log(_NEAR) or misses[None] < math.log(_NEAR):
        return step
    return replace(step, values={**step.values, "per": per})


def with_the_last_day_on_sale(step: PlainStep, utterance: Utterance) -> PlainStep:
    """What stops at the end of the month is still sold on its last day."""
    (day,) = step.values.get("days", [None])[:1]
    if step.form.name != "discontinue" or day is None or (day + DAY).day != 1:
        return step
    is_the_end = re.search(r"end of|month.end|末|いっぱい", utterance.text, re.IGNORECASE)
    return replace(step, values={**step.values, "days": (day + DAY,)}) if is_the_end else step
