import datetime as dt
import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from sqlalchemy.exc import DatabaseError

from jobs.weather import refresh_weather
from jobs.weather_services import Service
from storage.weather import fetch_delay
from tests.bot.test_doctor import findings
from tests.jobs.test_upkeep import upkeep_of
from tests.shop import Shop, days_before, noisy


def met_reply():
    """Hourly for two days, then six-hourly; 1 mm falls in every hour."""
    start = dt.datetime(2027, 1, 12, 15, tzinfo=dt.UTC)
    steps = []
    for hour in [*range(48), *range(48, 127, 6)]:
        data = {"instant": {"details": {"air_temperature": 8, "relative_humidity": 70}}}
        for window in (1, 6) if hour < 48 else (6,) if hour < 126 else ():
            data[f"next_{window}_hours"] = {"details": {"precipitation_amount": window}}
        steps.append({"time": f"{start + dt.timedelta(hours=hour):%FT%TZ}", "data": data})
    return {"properties": {"timeseries": steps}}


def open_meteo_reply(days):
    names = ("temperature_2m_mean", "relative_humidity_2m_mean", "precipitation_sum")
    return {
        "daily": {"time": list(map(str, days))}
        | {name: [5] * (len(days) - 1) + [None] for name in names}
    }


@pytest.fixture
def server():
    class Handler(BaseHTTPRequestHandler):
        def log_message(self, *_):
            pass

        def do_GET(self):
            server.asked.append((self.path, dict(self.headers)))
            status, body = server.replies.pop(0)
            self.send_response(status)
            self.end_headers()
            self.wfile.write(json.dumps(body).encode())

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, server.replies, server.url = [], [], f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def located(shop):
    shop.sell({"Bun": noisy(30, 40)})
    shop.ok("set location 35.33 136.87")
    return shop


def refresh(shop, server, name="met", key=None):
    refresh_weather(shop.assistant.business(), Service(name, server.url, key))


def test_with_no_location_nothing_is_fetched(shop, server):
    shop.sell({"Bun": noisy(30, 40)})
    refresh(shop, server)
    assert server.asked == []


def test_met_norway_is_read_once_a_day_and_credited_and_a_file_wins(located, server):
    located.load("date,shop,temperature\n2027-01-14,main,1")
    server.replies = [(200, met_reply())]
    refresh(located, server)
    refresh(located, server)
    ((path, headers),) = server.asked
    assert path.endswith("compact?lat=35.33&lon=136.87")
    assert headers["User-Agent"].startswith("Shikomi")
    stored = located.export("weather").splitlines()[1:]
    assert stored[:2] == ["2027-01-13,main,8,70,24", "2027-01-14,main,1,,"]
    assert stored[2:] == [f"2027-01-{day},main,8,70,24" for day in (15, 16, 17)]
    assert "MET Norway" in " ".join(located.ok("forecast Friday").notes)


def test_open_meteo_fills_in_the_past(located, server):
    server.replies = [
        (200, open_meteo_reply(days_before(8, dt.date(2027, 1, 20)))),
        (200, open_meteo_reply(days_before(40))),
    ]
    refresh(located, server, "open_meteo", "secret")
    assert "start_date=2026-12-04" in server.asked[1][0]
    assert all(
        headers["X-Api-Key"] == "secret" and "secret" not in path for path, headers in server.asked
    )
    assert len(located.export("weather").splitlines()) == 1 + 46


@pytest.mark.parametrize("failure", [(503, {}), (200, {"properties": None})])
def test_a_failure_means_typical_weather_and_a_later_try(located, server, failure):
    server.replies = [failure, (200, met_reply())]
    refresh(located, server)
    assert "did not answer, so I assumed typical weather" in located.ok("forecast").text
    located.at("2027-01-13T01:05")
    refresh(located, server)
    assert "did not answer" not in " ".join(located.ok("forecast").notes)


@pytest.mark.parametrize(
    ("contact", "agent"),
    [
        ("owner@example.com", "Shikomi/1 owner@example.com"),
        ("店\n<a@example.com>", "Shikomi/1 %E5%BA%97 <a@example.com>"),
        ("", "Shikomi/1"),
    ],
)
def test_the_contact_is_sent_or_else_asked_for_once(shop, server, contact, agent):
    shop.ok("set location 35.331234 136.87")
    shop.at("2027-01-13T09:00")
    server.replies = [(200, met_reply())]
    told = [run_upkeep(shop, Service("met", server.url, contact=contact)) for _ in range(2)]
    ((path, headers),) = server.asked
    assert headers["User-Agent"] == agent and "lat=35.3312&" in path
    assert "2027-01-14,main,8,70,24" in shop.export("weather")
    assert [said.count("SHIKOMI_CONTACT") for said in told] == [0 if contact else 1, 0]


def run_upkeep(shop, service):
    """As after a restart."""
    upkeep, told = upkeep_of(shop, service)
    upkeep.run()
    return " ".join(told)


def test_each_installation_keeps_its_own_time_to_fetch(shop, server, tmp_path):
    shop.ok("set location 35.33 136.87")
    server.replies = [(200, met_reply())] * 2
    delay, asked = fetch_delay(shop.db), []
    for day in (13, 14):
        for seconds in (-30, 0):
            shop.at(dt.datetime(2027, 1, day, 3) + delay + dt.timedelta(seconds=seconds))
            run_upkeep(shop, Service("met", server.url))
            asked.append(len(server.asked))
    assert asked == [0, 1, 1, 2]
    assert {fetch_delay(Shop(tmp_path / f"{n}.db").db) for n in range(2)} != {delay}


def test_a_203_is_used_logged_and_told_once(shop, server, caplog):
    shop.ok("set location 35.33 136.87")
    service, told, troubles = Service("met", server.url, contact="a@example.com"), [], []
    for day, status in ((13, 203), (14, 203), (15, 200)):
        server.replies = [(status, met_reply())]
        shop.at(f"2027-01-{day}T09:00")
        told.append("will withdraw" in run_upkeep(shop, service))
        troubles.append("will withdraw" in findings(shop, "advice"))
        assert "2027-01-16,main,8,70,24" in shop.export("weather")
    assert (told, troubles) == ([True, False, False], [True, True, False])
    assert "HTTP 203" in caplog.text


@pytest.mark.sqlite_only
def test_weather_that_cannot_be_stored_is_not_fetched_on_every_beat(shop, server):
    shop.ok("set location 35.33 136.87")
    shop.at("2027-01-13T04:00")
    fetch_delay(shop.db)
    with shop.db.write() as session:
        session.connection().exec_driver_sql(
            "CREATE TRIGGER full BEFORE INSERT ON weather BEGIN SELECT RAISE(ABORT, 'full'); END"
        )
    server.replies = [(200, met_reply())] * 2
    upkeep, _ = upkeep_of(shop, Service("met", server.url))
    with pytest.raises(DatabaseError):
        upkeep.run()
    upkeep.run()
    assert len(server.asked) == 1


@pytest.mark.parametrize("place", ["136.87 35.33", "35"])
def test_a_bad_location_is_refused(shop, place):
    assert "latitude, then the longitude" in shop.ask(f"set location {place}").text


def test_a_jma_download_imports_as_it_comes(shop):
    lines = [  # the figures are made up
        "ダウンロードした時刻：2027/01/13 10:42:41",
        "",
        ",東京" * 6,
        "年月日,最小相対湿度(％),降水量の合計(mm),降水量の合計(mm),降水量の合計(mm),平均気温(℃),平均気温(℃)",
        ",,,現象なし情報,品質情報,,品質情報",
        "2027/1/5,30,0,1,8,-1.5,8",
        "2027/1/6,31,4.5,0,8,9.9,2",
    ]
    assert "no humidity" in shop.load("\r\n".join(lines).encode("cp932")).text
    assert shop.export("weather").splitlines()[1:] == ["2027-01-05,,-1.5,,0", "2027-01-06,,,,4.5"]
