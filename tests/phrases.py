"""Judges a message against a row of a phrases file. The rows are model-written."""

import csv
import shutil

from tests.shop import Shop, noisy

BREADS = (
    "食パン1斤 食パン2斤 フランスパン クランベリー チョコねじ "
    "クロワッサン 抹茶 ウインナー クロックムッシュ フレンチトースト"
)


def read_phrases(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE, restval=""))


def phrase_shop(folder):
    """The bakery case with a made-up history, on Wednesday 2027-01-13."""
    shop = Shop(folder / "phrases.db")
    shop.load_case("bakery")
    shop.sell({bread: noisy(22, 60, seed) for seed, bread in enumerate(BREADS.split())})
    shop.ok("forecast")
    shop.db.close()
    return shop


def judge(original, phrase):
    """Gives "right", "asked" (a question back or a refusal) or "misread", and the answer."""
    shop = Shop(shutil.copy(original.db.address, original.db.address.with_name("copy.db")))
    answer = shop.ask(phrase["message"], conversation=None)
    shop.db.close()
    dates = sorted(row["date"] for row in answer.rows if "date" in row) or [""]
    right = (
        answer.kind == phrase["kind"]
        and phrase["first date"] in ("", dates[0])
        and phrase["last date"] in ("", dates[-1])
        and (not phrase["item"] or {row.get("item") for row in answer.rows} == {phrase["item"]})
    )
    return "right" if right else "asked" if answer.reply.failed else "misread", answer
