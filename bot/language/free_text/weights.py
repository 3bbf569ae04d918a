"""The three linear models, as plain arrays. Features are known by their CRC-32."""

import zlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

FILE = Path(__file__).with_name("weights.npz")
GROUP_SIZES = (1.0, 0.7, 0.6, 0.4)  # of the groups of a message's features


def hashed(features: Iterable[str]) -> np.ndarray:
    return np.array([zlib.crc32(feature.encode()) for feature in features], dtype=np.uint32)


def crossed(conditions: np.ndarray, features: np.ndarray) -> np.ndarray:
    """A key for each feature under each condition."""
    return (conditions[:, None] * np.uint32(2654435761) + features).ravel()


def places(keys: np.ndarray, wanted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where the wanted keys stand among the sorted `keys`, and whether they are there at all."""
    at = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
    return at, keys[at] == wanted


@dataclass(frozen=True, eq=False)
class Linear:
    keys: np.ndarray
    weights: np.ndarray

    def score(self, keys: np.ndarray, values: np.ndarray | float = 1.0) -> float:
        at, known = places(self.keys, keys)
        return float((self.weights[at] * known * values).sum())


@dataclass(frozen=True, eq=False)
class CommonWords:
    """English words and short runs of Japanese that shops use with no item of that name."""

    keys: np.ndarray

    def __contains__(self, word: object) -> bool:
        return bool(places(self.keys, hashed([str(word)]))[1][0])


@dataclass(frozen=True, eq=False)
class Intents:
    """For each feature, the few forms that it bears on: those from `starts[n]` to the next."""

    forms: np.ndarray
    keys: np.ndarray
    rarity: np.ndarray
    starts: np.ndarray
    columns: np.ndarray
    weights: np.ndarray
    bias: np.ndarray

    def margins(self, groups: Sequence[np.ndarray]) -> dict[str, float]:
        rows, values = scaled(self.keys, self.rarity, groups)
        counts = (self.starts[rows + 1] - self.starts[rows]).astype(int)
        cells = np.repeat(self.starts[rows] - (np.cumsum(counts) - counts), counts)
        cells = cells + np.arange(len(cells))
        weights = self.weights[cells] * np.repeat(values, counts)
        totals = np.bincount(self.columns[cells], weights, len(self.forms)) + self.bias
        return dict(zip(self.forms.tolist(), totals.tolist(), strict=True))


def scaled(
    keys: np.ndarray, rarity: np.ndarray, groups: Sequence[np.ndarray]
) -> tuple[np.ndarray, np.ndarray]:
    """The known features' rows, and their values: rarer ones count for more."""
    rows, values = [], []
    for group, size in zip(groups, GROUP_SIZES, strict=True):
        at, known = places(keys, group)
        own = rarity[at[known]].astype(float)
        rows.append(at[known])
        values.append(size * own / max(float(np.sqrt((own**2).sum())), 1e-9))
    return np.concatenate(rows), np.concatenate(values)


@dataclass(frozen=True, eq=False)
class Models:
    intents: Intents
    slots: Linear
    ranker: Linear
    common: CommonWords

    def arrays(self) -> dict[str, np.ndarray]:
        return {
            f"{model}.{name}": array
            for model, parts in vars(self).items()
            for name, array in vars(parts).items()
        }

    @classmethod
    def of(cls, arrays: Mapping[str, np.ndarray]) -> "Models":
        def part(model: str) -> dict[str, np.ndarray]:
            own = {k.split(".")[1]: arrays[k] for k in arrays if k.startswith(model)}
            return {k: v.astype(np.float32) if v.dtype == np.float16 else v for k, v in own.items()}

        slots, ranker = (Linear(**part(name)) for name in ("slots", "ranker"))
        return cls(Intents(**part("intents")), slots, ranker, CommonWords(**part("common")))


@cache
def shipped() -> Models:
    with np.load(FILE) as arrays:
        return Models.of(arrays)
