"""Checks what was typed for a setting, and gives the value to store."""

import re
from collections.abc import Callable
from zoneinfo import available_timezones

from babel import Locale, numbers

from engine.forecast.models import MODELS
from engine.forecast.special_days import is_country
from storage.importing.values.cells import LONGEST_NAME
from storage.names import name_key
from storage.notes import Refusal

_LANGUAGES = {"ja": "ja jp japanese 日本語", "en": "en english 英語"}
_CURRENCIES = {"JPY": "yen 円 日本円 ¥", "EUR": "euro euros ユーロ €", "USD": "米ドル", "GBP": "£"}
_ZONES = {"Asia/Tokyo": "jst 日本 日本時間 東京"}
_COUNTRIES = {"GB": "uk england イギリス", "US": "usa アメリカ"}
_MODELS = {
    "pooled": "default auto 標準 デフォルト",
    "prophet": "プロフェット",
    "weekday": "naive 曜日平均",
}


def check_length(text: str | None) -> None:
    if text is not None and len(text) > LONGEST_NAME:
        raise Refusal("language.too_long", most=LONGEST_NAME)


def _by_nickname(text: str, nicknames: dict[str, str]) -> str | None:
    return next(
        (value for value, names in nicknames.items() if name_key(text) in names.split()), None
    )


def _country(text: str) -> str:
    code = _by_nickname(text, _COUNTRIES) or text.upper().replace("_", "-").replace(" ", "-")
    for language in ("en", "ja"):
        names = {name_key(name): str(c) for c, name in Locale(language).territories.items()}
        code = names.get(name_key(text), code)
    if not is_country(code):
        raise Refusal("settings.bad_country", value=text)
    return code


def _timezone(text: str) -> str:
    typed = (_by_nickname(text, _ZONES) or text).lower().replace(" ", "_")
    zones = sorted(available_timezones())
    found = [zone for zone in zones if zone.lower() == typed]
    found = found or [zone for zone in zones if zone.lower().endswith(f"/{typed}")]
    if len(found) != 1:
        raise Refusal("settings.bad_timezone", value=text)
    return found[0]


def _language(text: str) -> str:
    if language := _by_nickname(text, _LANGUAGES):
        return language
    raise Refusal("settings.bad_language", value=text)


def _currency(text: str) -> str:
    code = _by_nickname(text, _CURRENCIES) or text.upper()
    if not numbers.is_currency(code):
        raise Refusal("settings.bad_currency", value=text)
    return code


def _model(text: str) -> str:
    model = _by_nickname(text, _MODELS) or name_key(text)
    if model not in MODELS:
        raise Refusal("settings.bad_model", value=text, models=list(MODELS))
    return model


def _day_starts(text: str) -> str:
    typed = name_key(text).removeprefix("at").replace("時半", ":30")
    typed = "0" if typed in ("midnight", "none", "なし") else typed
    time = re.fullmatch(r"(?:午前|朝|深夜)?(\d\d?)(?:[:時]([0-5]\d)?分?)?(?:am)?", typed)
    if not time or int(time[1]) > 11:
        raise Refusal("settings.bad_day_starts", value=text)
    return f"{int(time[1]):02}:{time[2] or '00'}"


CHECKS: dict[str, Callable[[str], str]] = {
    "country": _country,
    "timezone": _timezone,
    "language": _language,
    "currency": _currency,
    "model": _model,
    "day_starts": _day_starts,
}
