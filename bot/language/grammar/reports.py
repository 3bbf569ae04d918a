"""The plain forms of the reports."""

import datetime as dt

from bot.language.commands import Question, ShowSales
from bot.language.dates import LONGEST, take_dates
from bot.language.grammar import Grammar
from bot.language.reading import Reading
from bot.language.report_commands import (
    ExportLast,
    ShowCover,
    ShowOpenOrders,
    ShowProducts,
    ShowRanking,
    ShowTakings,
    ShowTrends,
)
from engine.days import each_day
from engine.services.ranking import RankBy
from storage.notes import Refusal

_RANKED_BY: dict[str, RankBy] = {"waste": "waste", "profit": "profit", "table.sales": "sales"}


def products(reading: Reading, _last: Question | None) -> ShowProducts | None:
    reading.take("table.items")
    shop = reading.take_shop()
    if reading.family("cue") or any(not word.has("category") for word in reading.unused()):
        return None  # "items" is filler in most messages
    return ShowProducts(shop=shop, items=reading.take_items())


def open_orders(reading: Reading, _last: Question | None) -> ShowOpenOrders | None:
    reading.take("open_orders", "all_shops")
    command = ShowOpenOrders(shop=reading.take_shop(), items=reading.take_items())
    return None if reading.unused() or reading.find("cue.order") else command


def cover(reading: Reading, _last: Question | None) -> ShowCover:
    reading.take("cover")
    return ShowCover(shop=reading.take_shop(), items=reading.take_items())


def takings(reading: Reading, _last: Question | None) -> ShowTakings:
    reading.take("takings", "all_shops", "in_total")
    against_last_year = reading.take("against_last_year")
    shop = reading.take_shop()
    return ShowTakings(
        shop=shop,
        dates=_take_past_dates(reading) if against_last_year else _take_whole_period(reading),
        items=reading.take_items(),
        against_last_year=against_last_year,
    )


def ranking(reading: Reading, _last: Question | None) -> ShowRanking | None:
    by = next((by for tag, by in _RANKED_BY.items() if reading.take(tag)), None)
    if by is None and reading.find("best_sellers"):
        return None
    reading.take("rank", "all_shops")
    shop, dates = reading.take_shop(), _take_past_dates(reading)
    return ShowRanking(shop=shop, by=by or "sales", dates=dates, items=reading.take_items())


def trends(reading: Reading, _last: Question | None) -> ShowTrends:
    reading.take("trend", "all_shops")
    return ShowTrends(shop=reading.take_shop(), items=reading.take_items())


def past_sales(reading: Reading, _last: Question | None) -> ShowSales | None:
    """Of days to come, "sales" asks for a forecast."""
    today = reading.catalogue.today
    if not reading.take("past_sales"):
        if not reading.says(r"""^(at ("[^"]+"|\S+) )?sales\b""") or reading.find("next"):
            return None
        ahead = take_dates(_copy_of(reading))
        if ahead and ahead[0] >= today and ahead[-1] > today and not _names_this_period(reading):
            return None
        reading.take("table.sales")
    reading.take("all_shops", "in_total")
    shop, dates = reading.take_shop(), _take_past_dates(reading)
    command = ShowSales(shop=shop, dates=dates, items=reading.take_items())
    return None if reading.unused() else command


def export_last(reading: Reading, _last: Question | None) -> ExportLast | None:
    if not reading.take("last", "last_answer"):
        return None
    reading.take("export")
    return None if reading.unused() else ExportLast()


def _take_past_dates(reading: Reading) -> tuple[dt.date, ...]:
    return _until_today(reading, take_dates(reading, backwards=not reading.find("next")))


def _take_whole_period(reading: Reading) -> tuple[dt.date, ...]:
    """A week or month that has begun is both the part gone by and the part to come."""
    gone = take_dates(_copy_of(reading), backwards=True) if _names_this_period(reading) else ()
    return tuple(sorted({*gone, *_until_today(reading, take_dates(reading))}))


def _until_today(reading: Reading, dates: tuple[dt.date, ...]) -> tuple[dt.date, ...]:
    today = reading.catalogue.today
    if not reading.open_ended or dates[0] > today:
        return dates
    if (today - dates[0]).days >= LONGEST:
        raise Refusal("language.too_many_days", most=LONGEST)
    return tuple(each_day(dates[0], today))


def _names_this_period(reading: Reading) -> bool:
    today = reading.catalogue.today
    written = [token.value for token in reading.find("date")]
    by_name = any(
        (w.day, w.month, w.year or today.year) == (None, today.month, today.year) for w in written
    )
    is_named = by_name or bool(reading.find("week.0", "month.0"))
    return is_named and not reading.says("rest of|残り")


def _copy_of(reading: Reading) -> Reading:
    copy = Reading(reading.text, reading.tokens, reading.catalogue)
    copy.use(*reading.taken)
    return copy


GRAMMARS = (
    Grammar(("export",), export_last),
    Grammar(("takings",), takings),
    Grammar(("rank",), ranking),
    Grammar(("trend",), trends),
    Grammar(("cover",), cover),
    Grammar(("open_orders",), open_orders),
    Grammar(("table.items",), products),
    Grammar(("table.sales",), past_sales),
)
