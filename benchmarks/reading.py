"""How long it takes to read a message, in a shop of 2,000 made-up items."""

import csv
import itertools
import tempfile
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.report import show, timed
from bot.language.catalogue import catalogue_of
from bot.language.free_text.learned import Background
from bot.language.free_text.weights import FILE
from bot.language.parser import Message
from bot.language.reading import Catalogue
from bot.language.tokens import Unclear
from bot.messages.voice import Voice
from bot.understanding import understand
from storage.names import name_key
from storage.notes import Refusal
from tests.shop import Shop
from training.examples import FOLDER

ITEMS = 2000


def column(path: Path, name: str) -> list[str]:
    with path.open(encoding="utf-8") as file:
        dialect = {"delimiter": "\t", "quoting": csv.QUOTE_NONE} if path.suffix == ".tsv" else {}
        return [row[name] for row in csv.DictReader(file, **dialect)]


def read(text: str, catalogue: Catalogue) -> None:
    with suppress(Unclear, Refusal):
        understand(Message(text, catalogue), Background(None, None, dict, Voice("en")))


def main() -> None:
    """The names are the examples' items, in several sizes, so that many are alike."""
    plain = sorted({name for path in FOLDER.glob("*/items.csv") for name in column(path, "item")})
    plain = list({name_key(name): name for name in plain}.values())
    names = (f"{name} {size}".strip() for size in ("", "L2", "XL", "S2") for name in plain)
    texts = [
        t for path in sorted(FOLDER.glob("*/messages.tsv")) for t in column(path, "message")[::50]
    ]
    with tempfile.TemporaryDirectory() as folder:
        shop = Shop(Path(folder) / "reading.db")
        shop.load(
            "\n".join(["item,price", *(f'"{n}",300' for n in itertools.islice(names, ITEMS))])
        )
        catalogue = catalogue_of(shop.assistant.business())
    first, *rest = (1000 * timed(partial(read, text, catalogue))[1] for text in texts)
    times = [first, *np.quantile(rest, [0.5, 0.95, 1])]
    show(
        f"Reading {len(texts)} messages against {len(catalogue.items):,} items",
        ["The first, which loads the weights", "Median", "95th percentile", "Slowest", "Weights"],
        [[*(f"{ms:.0f} ms" for ms in times), f"{FILE.stat().st_size / 1e6:.1f} MB"]],
    )


if __name__ == "__main__":
    main()
