"""Numbers as people and spreadsheets write them: １２, 1,260, 3,5, ¥252, 4個, ▲2."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from storage.importing.source import Mark
from storage.names import tidy

_CURRENCY = r"(?:[¥$€£₩\\]|円|원|元|₹|₽|jpy|usd|eur|gbp|chf)"
_NUMBER = re.compile(
    rf"(?P<sign>[-+−–▲△]?) ?{_CURRENCY}? ?(?P<inner>[-−]?)"
    r"(?P<digits>\d(?:[\d.,'’]| (?=\d{3}))*|[.,]\d+)(?P<power>e[-+]?\d{1,2})?"
    rf" ?{_CURRENCY}?(?P<unit>/? ?[^\W\d]{{1,12}}|%|°[cf])?(?P<after>-?)",
    re.IGNORECASE,
)
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
LARGEST = 1e12


@dataclass(frozen=True)
class WrittenNumber:
    """A number whose decimal mark is not yet known."""

    digits: str
    power: str
    negative: bool
    unit: str | None

    @property
    def ambiguous(self) -> bool:
        """1,234 and 1.234 are each either about one or about a thousand."""
        return bool(_EITHER.fullmatch(self.digits)) and not self.power

    @property
    def mark(self) -> Mark | None:
        """The decimal mark that this number proves its file uses."""
        marks = re.findall("[.,]", self.digits)
        if not marks or self.ambiguous:
            return None
        last_is_decimal = marks.count(marks[-1]) == 1
        return "." if (marks[-1] == ".") == last_is_decimal else ","

    def value(self, mark: Mark) -> float:
        """Raises ValueError unless thousands marks stand between groups of three."""
        whole, _, fraction = self.digits.partition(mark)
        groups = re.split(r"[.,'’ ]", whole)
        if groups[1:] and not (
            re.fullmatch(r"[1-9]\d{0,2}", groups[0]) and all(len(g) == 3 for g in groups[1:])
        ):
            raise ValueError(self.digits)
        size = float(f"{''.join(groups)}.{fraction}{self.power}")
        if size > LARGEST:
            raise ValueError(self.digits)
        return -size if self.negative else size


def read_number(text: str) -> WrittenNumber:
    """Raises ValueError for anything else."""
    text = tidy(text).lstrip("'")
    text = re.sub(r"(?<=\d)(個?) ?\((完売|売切|売り切れ)\)$", r"\2", text)
    bracketed = text.startswith("(") and text.endswith(")")  # an accountant's minus
    match = _NUMBER.fullmatch(text[1:-1] if bracketed else text)
    if not match:
        raise ValueError(text)
    negative = bool(bracketed or match["sign"] not in "+" or match["inner"] or match["after"])
    return WrittenNumber(match["digits"], match["power"] or "", negative, match["unit"])


def proven_mark(numbers: Iterable[WrittenNumber]) -> Mark | None:
    """The mark that most numbers prove. The others then fail, each with its line."""
    marks = [number.mark for number in numbers]
    points, commas = marks.count("."), marks.count(",")
    return None if points == commas == 0 else "." if points >= commas else ","
