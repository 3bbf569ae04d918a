"""Lines that are no sales, and labels that people leave out because they repeat."""

import re

import numpy as np
import pandas as pd

from storage.importing.records import Records, is_blank, matches
from storage.importing.values.kitchen import TO_TASTE
from storage.names import name_key
from storage.notes import Note

TOTAL = re.compile(
    r"[【\[(<■*]*(.{0,12}(合計|小計|総計|累計)|(?!.*(時|度|温|重|圧|設|歩)計$).{0,8}計|全(商品|品|店舗?)|all(items|shops|stores)|"
    r"平均|(grand|sub|daily|weekly|monthly)?-?totals?|sum|(zwischen|tages|gesamt)summe|(일|월|총)?(합계|소계|총계)|(总|合|小)计|總計|итого:?|всего|totale|.{0,12}summe|gesamt|average|sous-?total|total(dujour|général|deldía|day|sales|for.*))[】\])>:*]*"
)
CLOSED = re.compile(r"休み?|(定|店|臨時)?休(業|店)?日?|closed")
DAY_NUMBER = re.compile(r"(\d{1,2})日?(\(.\))?")
NOT_GOODS = re.compile(
    r"[*※]?(有料)?(レジ|紙|ビニール|手提げ?|ポリ|持ち?帰り用?|保冷)(袋|バッグ).{0,8}|袋代?\(?[大中小sml]?\)?"
    r"|.*(値引き?|割引き?|クーポン).{0,6}|送料|カスタム金額|任意の金額|金額入力|部門売り"
    r"|((paper|plastic|carrier|shopping)bag|bag)s?(fee|charge)?(\(.*\))?|.*discount.{0,8}|customamount"
    r"|tips?|gratuity|giftcard|shipping|(delivery|service)(fee|charge)|none|adjustment"
    r"|(来?客|会計)数|客単価|(売上)?目標|予算|前年.{0,4}|天気|(平均|最高|最低)?気温|曜日|売上(高|金額)?|customers|target"
)
_MARKED_DOWN = re.compile(r".+\(\d+(割|%)引き?\)")
_DITTO = ("", "〃", "同上", "′′", '"')
_LABELS = ("date", "item", "shop", "ingredient")


def filled_down(cells: pd.Series) -> pd.Series:
    return (
        cells.where(~matches(cells, lambda text: name_key(text) in _DITTO))
        .ffill()
        .fillna("")
        .astype(object)
    )


def tidy_lines(records: Records, beside: pd.Series | None = None, fills: bool = True) -> None:
    """`beside` is the sheet's first column, where a total's label may be though it is not ours.
    `fills` is whether a blank label may mean the one above."""
    cells = records.cells
    own = [name for name in cells if name not in records.implied]
    blank = pd.DataFrame({name: matches(cells[name], is_blank) for name in own}, cells.index)
    labels = [name for name in _LABELS if name in own]
    totals = np.any([matches(cells[name], is_total) for name in labels], axis=0)
    unlabelled = blank[[name for name in labels if name != "shop"]].any(axis=1).to_numpy()
    if beside is not None and unlabelled.any():
        totals[unlabelled] |= matches(beside.loc[cells.index[unlabelled]], is_total)
    if len(cells) > 1 and not blank.iloc[-1].all():  # a last line of bare sums
        totals |= (cells.index == cells.index[-1]) & blank[labels].all(axis=1).to_numpy()
    headers = np.all(
        [cells[name].to_numpy() == records.headers.get(name) for name in labels], axis=0
    )
    remarks = np.zeros(len(cells), dtype=bool)
    if "date" in own and len(own) > 2:
        lone = blank.drop(columns="date").all(axis=1).to_numpy() & ~blank["date"].to_numpy()
        remarks[lone] = matches(
            cells["date"][lone], lambda text: not re.match(r"\W*(\d+\D+\d|令和)", text)
        )
    reasons = np.select(
        [blank.all(axis=1), totals, headers, remarks],
        ["blank", "totals", "header_again", "remarks"],
        "",
    )
    records.cells, reasons = cells[reasons != "blank"], reasons[reasons != "blank"]
    for reason in ("totals", "header_again", "remarks"):
        records.skip(reasons == reason, reason)
        reasons = reasons[reasons != reason]
    if records.table in ("sales", "forecast", "recipes"):
        _fill_labels(records, ("date", "shop", "item", "category") if fills else ("date", "shop"))
    if records.table == "recipes":
        to_taste = matches(records.cells["amount"], lambda text: TO_TASTE.fullmatch(name_key(text)))
        records.skip(to_taste, "to_taste")
    if records.table == "sales" and "item" not in records.implied:
        _skip_what_is_no_demand(records)


def is_total(text: str) -> bool:
    # Most cells are dates and times, by the ten thousand.
    return not text[-1:].isdigit() and len(text) < 30 and bool(TOTAL.fullmatch(name_key(text)))


def _fill_labels(records: Records, labels: tuple[str, ...]) -> None:
    """Only in a column that never repeats a label on the next line, so that blanks are its
    habit."""
    cells = records.cells = records.cells.copy()
    for name in (name for name in labels if name in cells):
        texts = cells[name].to_numpy()
        gaps = matches(cells[name], lambda text: len(text) < 4 and name_key(text) in _DITTO)
        if not gaps.any() or gaps[0] or ((texts[1:] == texts[:-1]) & ~gaps[1:]).any():
            continue
        if (
            name == "item"
            and "date" in cells
            and (cells["date"].to_numpy()[1:] == cells["date"].to_numpy()[:-1])[gaps[1:]].any()
        ):
            continue
        if name != "category" or gaps.mean() > 0.5:
            cells[name] = filled_down(cells[name])
            records.notes.append(
                Note(
                    "files.filled_down",
                    column=records.headers.get(name, name),
                    count=int(gaps.sum()),
                )
            )


def _skip_what_is_no_demand(records: Records) -> None:
    for name in (name for name in ("sold", "made", "leftover", "item") if name in records.cells):
        records.skip(
            matches(records.cells[name], lambda text: CLOSED.fullmatch(name_key(text))), "closed"
        )
    records.skip(
        matches(records.cells["item"], lambda text: _MARKED_DOWN.fullmatch(name_key(text))),
        "marked_down",
    )
    records.skip(
        matches(records.cells["item"], lambda text: NOT_GOODS.fullmatch(name_key(text))),
        "not_goods",
    )
    figures = [name for name in ("sold", "made", "leftover") if name in records.cells]
    if figures and (nameless := matches(records.cells["item"], is_blank)).any():
        empty = np.all([matches(records.cells[name], is_blank) for name in figures], axis=0)
        records.skip(nameless & empty, "no_figure")
