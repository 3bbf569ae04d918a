"""A shop's forecast, from its own history and what all shops share."""

import numpy as np

from engine.forecast.history import History, Memo, Prediction, fingerprint
from engine.forecast.models import POOLED
from engine.forecast.pooled.chain import Chain
from engine.forecast.pooled.checkpoint import Checkpoint, checkpoint_after
from engine.forecast.pooled.features import Rows, feature_rows
from engine.forecast.pooled.learning import Learned
from engine.forecast.pooled.lesson import Shared, study
from engine.forecast.pooled.peaks import find_peaks
from engine.forecast.pooled.signals import Signals, read_signals
from engine.forecast.pooled.smoothing import Arrays
from engine.forecast.settled_days import LONG, is_enough_to_learn_from, last_settled_day
from engine.threads import in_threads

_SERIES_AT_ONCE = 1000  # bounds the memory
_RECENT = 28
_NEWS = 0.1  # the share of a shop's days with events or promotions that cannot wait for Sunday


def forecast(history: History) -> Prediction:
    """Of any number of shops, with nothing kept from before."""
    known = ~np.isnan(history.sold[:, : (settled := _settled_days(history))])
    is_enough = is_enough_to_learn_from(int(known.any(axis=0).sum()), int(known.sum()))
    shared = study(history.before(settled, 0) if is_enough else history)
    shops = np.unique(history.shop).tolist()
    parts = [forecast_shop(history.of_shop(shop), shared, shop) for shop in shops]
    order = np.argsort(np.argsort(history.shop, kind="stable"))
    extras = {n: np.concatenate([p.extras[n] for p in parts])[order] for n in parts[0].extras}
    return Prediction(
        np.concatenate([p.knots for p in parts])[order], np.full(len(order), POOLED), extras
    )


def forecast_shop(
    history: History, shared: Shared, number: int | None, memo: Memo | None = None
) -> Prediction:
    """`number` is the shop's among those that `shared` was learned from, if it is one of them.

    `memo` saves working through the settled days again. It changes no result.
    """
    history = history.with_lost_sales()
    others = shared.chain.without([] if number is None else [number])
    chain = others if len(others.shop) else None
    if chain is not None:  # a new shop has the chain's weekdays and seasons from its first day
        history = history.between(
            min(history.dates[0], chain.dates[0]), history.dates[history.past - 1]
        )

    def answer(part: int, series: np.ndarray) -> Arrays:
        peaks = find_peaks(history.only(series))
        checkpoint = _checkpoint(peaks.without_them, chain, memo, part)
        signals = read_signals(peaks.without_them, checkpoint, chain)
        found = _extras(signals) | _answers(shared.learned, _rows_ahead(signals), history)
        found["knots"], lift = peaks.lifted(found["knots"])
        return found | {"why_holiday": found["why_holiday"] + lift, "peak": lift > 0}

    # The last part takes what is over, so that a new item leaves the others as they were.
    count = len(history.sold)
    ends = range(_SERIES_AT_ONCE, count - _SERIES_AT_ONCE // 2, _SERIES_AT_ONCE)
    batches = np.split(np.arange(count), ends)
    parts = in_threads(answer, range(len(batches)), batches)
    arrays = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    knots = arrays.pop("knots")
    knots[~(history.sold > 0).any(axis=1)] = 0
    return Prediction(knots, np.full(len(knots), POOLED), arrays)


def _settled_days(history: History) -> int:
    """How many of its days are. Of weekly sales, none is set apart."""
    if history.step > 1 or not len(history.ahead):
        return 0
    last = np.datetime64(last_settled_day(history.ahead[0].item()))
    return int(np.searchsorted(history.dates[: history.past], last, "right"))


def _checkpoint(history: History, chain: Chain | None, memo: Memo | None, part: int) -> Checkpoint:
    """After the settled days; or after every day, while the latest still have much to teach."""
    settled, known = _settled_days(history), ~np.isnan(history.sold)
    marked = ((values[:, : history.past] > 0) & known for values in (history.promo, history.event))
    is_news = any(days[:, settled:].sum() > _NEWS * days.sum() for days in marked)
    if is_news or known[:, :settled].any(axis=0).sum() < LONG:
        return checkpoint_after(history.before(history.past, 0), chain)
    earlier, last_day = history.before(settled, 0), last_settled_day(history.ahead[0].item())
    if memo is None:
        return checkpoint_after(earlier, chain)
    key = f"{last_day} {fingerprint(earlier)} {chain and fingerprint(chain)}"
    return Checkpoint.unpacked(
        memo(
            part,
            key,
            lambda: checkpoint_after(earlier, chain).packed(earlier, np.datetime64(last_day)),
        )
    )


def _rows_ahead(signals: Signals) -> Rows:
    history = signals.history
    series, ahead = np.indices((len(history.sold), len(history.ahead))).reshape(2, -1)
    # A day is forecast from the days before it, even if its own sales are already in.
    origin = np.searchsorted(history.dates[: history.past], history.ahead)[ahead] - 1
    origin = np.where(signals.seen[series, origin.clip(0)] > 0, origin.clip(0), history.past - 1)
    return feature_rows(signals, series, origin, history.past + ahead)


def _answers(learned: Learned, rows: Rows, history: History) -> dict[str, np.ndarray]:
    shape = (-1, len(history.ahead))
    knots = learned.knots(rows).astype(np.float32)
    return {
        "knots": knots.reshape(*shape, knots.shape[1]),
        "why_weekday": rows["weekday_factor"].reshape(shape),
        "why_season": learned.seasonal(rows).astype(np.float32).reshape(shape),
        # With an axis more, so that its fields are never taken for as many days ahead.
        "dependence": np.tile(learned.dependence, (len(rows) // shape[1], 1, 1)),
    }


def _extras(signals: Signals) -> dict[str, np.ndarray]:
    """What `why`, what-ifs and the notes under a forecast need to know."""
    history, effects, sky = signals.history, signals.effects, signals.climate
    past, shop, recent = history.past, history.shop, slice(-_RECENT, None)
    typo = past - 1 - np.argmax(signals.typos[:, ::-1], axis=1)
    known = ~np.isnan(history.sold[:, recent]) & ~signals.typos[:, recent]
    return {
        "usual": signals.own.each[3, :, -1],
        **{f"why_{part}": values for part, values in effects.parts.items()},
        **{f"slope_{name}": effects.slopes[name] for name in effects.evidence},
        **{f"days_{name}": days for name, days in effects.evidence.items()},
        **{name: values[shop, past:] for name, values in vars(sky).items()},
        "weather_known": ~np.isnan(history.weather[shop, past:]).all(axis=2),
        "promo": history.promo[:, past:],
        "typo_date": history.dates[typo],
        "typo": np.where(signals.typos.any(axis=1), history.sold[np.arange(len(typo)), typo], 0),
        "sellouts": (history.capped[:, recent] & known).sum(axis=1),
    }
