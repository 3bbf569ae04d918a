"""set place, the form for the first products, and the demo."""

import re

from bot.language.commands import Question, Set
from bot.language.reading import Reading
from bot.language.start_commands import SetPlace, ShowDemo, StartForm
from bot.language.tokens import Unclear
from storage.notes import Note

_TOWN = re.compile(
    r"\s*(?:(?:to|as|is)\s|[=:をは])?\s*(?P<town>.*?)"
    r"(?:\s*(?:[にへで](?:設定|変更|変え|登録|お願い|して|する)[ぁ-ん下願]*|に|です)"
    r"|,? please)?[\s.。!]*",
    re.IGNORECASE,
)


def place(reading: Reading, _last: Question | None) -> SetPlace | Set | None:
    """With coordinates or "none" in place of a town, it is the same as `set location`."""
    word = reading.find("field.location")[0]
    is_told = reading.take("set") or reading.says("を.+に|は.+です")
    if not is_told or reading.find("help"):
        return None
    reading.use(word)
    # A shop is often named after its town, so after the word it counts only with "at".
    shop, end = reading.part(0, word.start).take_shop(), len(reading.text)
    if shop is None and (at := re.search(r"\sat\s", reading.text[word.end :], re.IGNORECASE)):
        end = word.end + at.start()
        shop = reading.part(end, len(reading.text)).take_shop()
    match = _TOWN.fullmatch(reading.text, word.end, end)
    assert match
    said = reading.part(*match.span("town"))
    meant = [token for token in said.tokens if not token.droppable]
    if re.search(r"\d", match["town"]) or (meant and all(token.has("none") for token in meant)):
        if not word.has("set"):
            return None
        numbers = " ".join(str(token.value.value) for token in said.find("amount"))
        value = None if said.take("none") else numbers
        said.take("amount")
        return Set(field="location", value=value, shop=shop)
    if not match["town"]:
        raise Unclear(Note("place.which_town"))
    reading.take_text(word.end, end)
    return SetPlace(town=match["town"].strip("\"'「」『』"), shop=shop)


def start_form(reading: Reading, _last: Question | None) -> StartForm:
    reading.take("start_form")
    return StartForm(shop=reading.take_shop())


def demo(reading: Reading, _last: Question | None) -> ShowDemo:
    reading.take("demo")
    return ShowDemo()
