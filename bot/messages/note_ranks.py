"""Which notes are worth a reader's attention, by the key of their wording."""

from enum import IntEnum
from fnmatch import fnmatchcase


class NoteRank(IntEnum):
    ALWAYS = 0  # never hidden, however many there are
    WARNING = 1  # about this answer, so it shows each time that it is true
    BAD_SALES = 2  # these three are about the shop, so they are not repeated from day to day
    ADVICE = 3
    TIP = 4
    BACKGROUND = 5  # only under Details

    @property
    def is_standing(self) -> bool:
        return NoteRank.WARNING < self < NoteRank.BACKGROUND


# A key's own entry wins over a pattern. A key that is not here is ADVICE, or after a change ALWAYS.
_KEYS = {
    # How a message or a file was read, doubts on what was just stored, and where an answer went.
    NoteRank.ALWAYS: """
        language.* files.* records.* slack.*
        forecast.weekly plan.assumed_floor plan.each_day what_if.snow_as_rain
        what_if.far_from_usual launch.latest_stores launch.usual_day launch.no_category
        launch.impossible_d launch.stores_like_yours today.no_times today.no_times_or_hours
    """,
    NoteRank.WARNING: """
        common.no_font owner.adjusted_note owner.service_missed owner.short_day_note
        owner.under_minimum plan.kitchen_closed plan.limit_counts_parts plan.part_too_late
        forecast.closed forecast.far forecast.first_event forecast.gaps forecast.part_day
        forecast.refitting forecast.resting_named menus.no_figure menus.not_yet menus.season_ends
        accuracy.unforeseen
        today.held_* today.no_forecast today.old today.oversold today.preorders today.shelf_unknown
        plan.idle_limit plan.keeps_in_total plan.needs_ingredients plan.past_maximum plan.timed_out
        order.minimums_dropped order.needs_costs order.outside_budget order.usual_budget
        launch.from_* outlook.by_rates outlook.settled outlook.too_early what_if.same_order
    """,
    NoteRank.BAD_SALES: "forecast.seems_closed forecast.silent forecast.stale forecast.typo",
    NoteRank.TIP: """
        forecast.new_price forecast.new_price_untold forecast.no_sd forecast.own_figures
        forecast.resting forecast.sellouts launch.would_add menus.from_*
        order.holding_unused order.on_order order.ruled order.standing_budget order.weekly
        owner.estimate_* owner.leaning_* plan.keeps today.not_the_days
    """,
    NoteRank.BACKGROUND: """
        accuracy.from_* accuracy.sold_out
        forecast.all_own forecast.credit_* forecast.model forecast.model_for
        forecast.no_past_weather forecast.no_weather forecast.spread_evenly
        forecast.through_recipes forecast.typical_weather forecast.weather_soon
        launch.from_launches order.before_closing order.for_the_kitchen order.near_best
        plan.best plan.coarse plan.day_by_day plan.held_by_quantities plan.near_best plan.not_held
        owner.off_the_list plan.shop_limits policy.method* settings.event_learns
        what_if.nothing_stored
        today.curve
    """,
}
RANKS = {key: rank for rank, keys in _KEYS.items() for key in keys.split()}


def rank_of(key: str, unlisted: NoteRank = NoteRank.ADVICE) -> NoteRank:
    if key in RANKS:
        return RANKS[key]
    return next((rank for pattern, rank in RANKS.items() if fnmatchcase(key, pattern)), unlisted)
