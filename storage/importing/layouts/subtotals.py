"""Lines that are the sum of others, whatever they are called."""

import numpy as np
import pandas as pd

from storage.importing.layouts.contents import as_numbers
from storage.importing.layouts.header_words import words_of
from storage.importing.records import Records, is_blank, matches
from storage.names import name_key

_MOST_LINES = 200_000  # more than any report with subtotals has


def skip_subtotals(records: Records) -> None:
    """ "Food Total" is one only if its figure says so, since "Total yoghurt" is an item."""
    cells = records.cells
    figure = next((name for name in ("sold", "made", "leftover") if name in cells), None)
    if not figure or "item" in records.implied or not 2 <= len(cells) <= _MOST_LINES:
        return
    if not (in_place_of_a_date := matches(cells["date"], _says_total)).all():
        records.skip(in_place_of_a_date, "totals")
        cells = records.cells
    labelled = matches(cells["item"], _says_total)
    names = cells["item"].to_numpy()
    if "shop" in cells and (of_a_shop := matches(cells["shop"], _says_total)).any():
        labelled, names = labelled | of_a_shop, names + "\n" + cells["shop"].to_numpy()
    suspects = labelled | matches(cells["item"], is_blank)
    if "category" in cells:
        suspects |= cells["item"].to_numpy() == cells["category"].to_numpy()
    values = np.nan_to_num(as_numbers(cells[figure].to_numpy()))
    found = _sums_of_neighbours(values, suspects, labelled) if suspects.any() else suspects
    # A name is one thing throughout, so what most of its lines are, all are.
    usually = pd.Series(found).groupby(names).transform("mean").to_numpy() > 0.6
    found = np.where(matches(cells["item"], is_blank), found, usually & suspects)
    found[~found] |= _sums_of_each_day(cells[~found], values[~found])
    records.skip(found, "totals")


def _says_total(text: str) -> bool:
    return len(text) < 60 and not text[:4].isdigit() and words_of(text).has("total")


def _sums_of_neighbours(
    values: np.ndarray, suspects: np.ndarray, labelled: np.ndarray
) -> np.ndarray:
    """Those equal to the plain lines just above them, or just below. One line is enough only for a
    suspect that is called a total."""
    plain = np.concatenate([[0], np.cumsum(values[~suspects])])
    places = np.cumsum(~suspects)  # plain lines so far
    found = np.zeros(len(values), dtype=bool)
    edges = np.unique([0, *places[suspects], len(plain) - 1])
    for n in np.flatnonzero(suspects):
        place, at = places[n], np.searchsorted(edges, places[n])
        for edge in (*edges[max(at - 30, 0) : at], *edges[at + 1 : at + 31]):
            is_enough = labelled[n] or abs(edge - place) > 1
            found[n] |= is_enough and abs(abs(plain[edge] - plain[place]) - values[n]) < 1e-6
    return found


def _sums_of_each_day(cells: pd.DataFrame, values: np.ndarray) -> np.ndarray:
    """An item that is exactly half of each of three days or more, beside two others or more."""
    days = [cells[name].to_numpy() for name in ("date", "shop") if name in cells]
    by_day = pd.Series(values).groupby(days)
    is_half = np.isclose(2 * values, by_day.transform("sum")) & (values > 0)
    is_half &= pd.Series(values > 0).groupby(days).transform("sum").to_numpy() >= 3
    if is_half.sum() < 3:
        return np.zeros(len(values), dtype=bool)
    names = cells["item"].map(name_key).to_numpy()
    own = pd.DataFrame({"half": is_half, "sold": values > 0, "varies": values}).groupby(names)
    halves, lines = own["half"].transform("sum"), own["sold"].transform("sum")
    return (
        (halves >= 3) & (halves >= 0.9 * lines) & (own["varies"].transform("nunique") > 1)
    ).to_numpy()
