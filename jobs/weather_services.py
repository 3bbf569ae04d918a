"""Reads daily weather from MET Norway or Open-Meteo."""

from __future__ import annotations

import datetime as dt
import itertools
import string
from collections import defaultdict
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any
from urllib.parse import quote
from zoneinfo import ZoneInfo

if TYPE_CHECKING:
    from storage.weather import Day

_SECONDS = 20
_FEWEST_HOURS = 17  # of a day, for its mean to stand for the whole
_DAILY = ("temperature_2m_mean", "relative_humidity_2m_mean", "precipitation_sum")


class ServiceFailed(Exception):
    """Its message never holds the address, which may carry a key."""


@dataclass(frozen=True)
class Fetched:
    days: dict[dt.date, Day]
    is_retiring: bool = False  # MET Norway answers 203 from a version that it will withdraw


@dataclass(frozen=True)
class Service:
    name: str = "met"  # or "open_meteo"
    url: str | None = None
    key: str | None = field(default=None, repr=False)
    contact: str = ""

    @property
    def lacks_contact(self) -> bool:
        return self.name == "met" and not self.contact.strip()

    def forecast(self, latitude: float, longitude: float, zone: str) -> Fetched:
        """The days ahead; from Open-Meteo, the last 92 as well."""
        if self.name == "met":
            address = f"{self._base('https://api.met.no')}/weatherapi/locationforecast/2.0/compact"
            rounded = {"lat": round(latitude, 4), "lon": round(longitude, 4)}  # as its terms ask
            return self._read(address, rounded, zone)
        place = {"latitude": latitude, "longitude": longitude, "past_days": 92, "forecast_days": 16}
        return self._read(f"{self._open_meteo('api')}/v1/forecast", place, zone)

    def history(
        self, latitude: float, longitude: float, zone: str, first: dt.date, last: dt.date
    ) -> dict[dt.date, Day]:
        if self.name == "met":
            return {}
        query = {
            "latitude": latitude,
            "longitude": longitude,
            "start_date": first,
            "end_date": last,
        }
        return self._read(f"{self._open_meteo('archive-api')}/v1/archive", query, zone).days

    def _base(self, usual: str) -> str:
        return (self.url or usual).rstrip("/")

    def _open_meteo(self, host: str) -> str:
        if not (self.key or self.url):
            raise ServiceFailed("a business needs OPEN_METEO_API_KEY, or its own server")
        return self._base(f"https://customer-{host}.open-meteo.com")

    def _read(self, address: str, query: dict[str, Any], zone: str) -> Fetched:
        import httpx  # slow to load

        from jobs.certificates import certificate_fault, tls_context

        contact = quote(" ".join(self.contact.split()), safe=string.punctuation + " ")  # ASCII only
        headers = {"User-Agent": f"Shikomi/1 {contact}".strip()}
        if self.name != "met":
            query |= {"timezone": zone, "daily": ",".join(_DAILY)}
            headers |= {"X-Api-Key": self.key} if self.key else {}
        try:
            response = httpx.get(
                address, params=query, headers=headers, timeout=_SECONDS, verify=tls_context()
            )
            if not response.is_success:
                raise ServiceFailed(f"HTTP {response.status_code}")
            if self.name == "met":
                days = _met_days(response.json(), ZoneInfo(zone))
                return Fetched(days, is_retiring=response.status_code == 203)
            return Fetched(_open_meteo_days(response.json()))
        except (httpx.HTTPError, httpx.InvalidURL, ValueError, LookupError, TypeError) as error:
            raise ServiceFailed(certificate_fault(error) or type(error).__name__) from None


def _open_meteo_days(body: dict[str, Any]) -> dict[dt.date, Day]:
    columns = [[None if v is None else float(v) for v in body["daily"][name]] for name in _DAILY]
    return {
        dt.date.fromisoformat(date): (temperature, humidity, rain)
        for date, temperature, humidity, rain in zip(body["daily"]["time"], *columns, strict=True)
        if (temperature, humidity, rain) != (None, None, None)
    }


def _met_days(body: dict[str, Any], zone: ZoneInfo) -> dict[dt.date, Day]:
    """Steps are one hour, then six. Their rain windows overlap, so each step takes only its own."""
    hours = defaultdict(list)
    for step, following in itertools.pairwise(body["properties"]["timeseries"]):
        start, end = (dt.datetime.fromisoformat(s["time"]) for s in (step, following))
        length, now = int((end - start).total_seconds() // 3600), step["data"]["instant"]["details"]
        window = 1 if length == 1 and "next_1_hours" in step["data"] else 6
        rain = (
            step["data"]
            .get(f"next_{window}_hours", {})
            .get("details", {})
            .get("precipitation_amount", 0)
        )
        for hour in range(length):
            day = (start + dt.timedelta(hours=hour)).astimezone(zone).date()
            hours[day].append((now["air_temperature"], now["relative_humidity"], rain / window))
    days: dict[dt.date, Day] = {}
    for day, found in hours.items():
        if len(found) >= _FEWEST_HOURS:
            temperature, humidity, rain = (sum(v) / len(found) for v in zip(*found, strict=True))
            days[day] = round(temperature, 1), round(humidity), round(24 * rain, 1)
    return days
