"""Scores a file of messages against their right readings, through the whole product.

Usage: python -m benchmarks.phrasings FILE.tsv...
"""

import sys
import tempfile
from collections import Counter
from pathlib import Path

from tests.phrases import judge, phrase_shop, read_phrases


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        shop = phrase_shop(Path(folder))
        for path in sys.argv[1:]:
            verdicts: Counter[str] = Counter()
            for phrase in read_phrases(Path(path)):
                verdict, answer = judge(shop, phrase)
                verdicts[verdict] += 1
                if verdict != "right":
                    print(verdict, phrase["message"], phrase["kind"], answer.text[:110], sep=" | ")
            print(path, dict(verdicts))


if __name__ == "__main__":
    main()
