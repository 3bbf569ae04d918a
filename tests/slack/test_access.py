import json
import logging
import time

import httpx
import pytest
from slack_sdk.signature import SignatureVerifier

from bot.config import Config
from bot.slack.serving import running
from tests.fake_slack import BOT_TOKEN, FakeSlack
from tests.fake_slack.block_kit import walk
from tests.shop import Shop, noisy, run

SALES = "date,item,sold\n2027-01-12,抹茶,4"


def test_an_outsider_gets_no_data_and_changes_nothing_by_any_route(slack, bakery):
    slack.mention("plan Friday")
    plan, before = slack.post(0), bakery.export("sales")
    slack.mention("plan Friday", "UOUT")
    slack.dm("", "UOUT", files=[slack.file("s.csv", SALES)])
    slack.command("export items", "UOUT")
    slack.click(plan, "Accept", "UOUT")
    slack.click(plan, "Change", "UOUT")
    slack.event({"type": "app_home_opened", "user": "UOUT", "tab": "home"})
    slack.wait(lambda: len(slack.api.posts) == 5 and len(slack.api.views) == 2 and slack.api.homes)
    shown = [post.text for post in slack.api.posts[1:]] + [
        str(slack.api.views[1]),
        str(slack.api.homes),
    ]
    assert all("only answer members" in text and "抹茶" not in text for text in shown)
    assert bakery.export("sales") == before


def test_a_question_in_a_shared_channel_is_answered_in_private(slack):
    slack.mention("plan Friday", channel="CSHARED")
    assert slack.post(0).channel == slack.wait(lambda: slack.api.uploads)[0].channel == "DUADMIN"


def test_settings_are_for_admins_and_those_they_name(slack):
    for number, text in enumerate(("set price 抹茶 240", "subscribe", "add manager @USTAFF")):
        slack.dm(text, "USTAFF")
        assert "for managers" in slack.post(number).text
    slack.event(
        slack.message("", "UADMIN", type="message", channel="DUADMIN", channel_type="im")
        | {"text": "add manager <@USTAFF|s>"}
    )
    slack.said("besides the workspace's admins: ustaff")
    slack.dm("set price 抹茶 240", "USTAFF")
    slack.dm("log", "USTAFF")
    assert "ustaff" in slack.said("latest changes").table[1][1]


def test_the_token_goes_to_no_other_host_and_into_no_log(slack, bakery, caplog):
    caplog.set_level(logging.WARNING)
    other = FakeSlack()
    elsewhere = other.file("s.csv", SALES)
    slack.downloads["/files/moved"] = elsewhere["url_private_download"]
    slack.dm(
        "",
        files=[elsewhere, {"id": "F9", "name": "moved", "url_private": f"{slack.url}/files/moved"}],
    )
    assert all("outside Slack" in slack.post(n).text for n in (0, 1))
    other.close()
    slack.scopes.remove("files:read")
    slack.dm("", files=[slack.file("s.csv", SALES)])
    assert "files:read" in slack.post(2).text
    slack.faults["chat.postMessage"].append("restricted_action")
    slack.dm("forecast 抹茶 Friday")
    slack.wait(lambda: "SlackApiError" in caplog.text)
    assert BOT_TOKEN not in caplog.text
    assert "抹茶" not in caplog.text


@pytest.mark.slow
def test_five_hundred_items_with_awkward_names_stay_plain_and_within_limits(fake, shop):
    names = [
        "<!channel>",
        "*a*",
        "$x$",
        "=1+1",
        "@here",
        "長" * 190,
        *(f"item {n}" for n in range(494)),
    ]
    shop.sell({name: noisy(90 if n < 6 else 9, 10, n) for n, name in enumerate(names)})
    asked = [
        "forecast",
        "plan Friday",
        "what if demand is up 9%",
        "why",
        "accuracy",
        "order",
        "status",
        "weekly report",
        "stock",
        "export sales",
    ]
    with running(shop.assistant, Config()):
        for text in asked:
            fake.dm(text)
        fake.post(len(asked) - 1)
        fake.fill_in(
            (fake.dm("closing form"), fake.post(len(asked)))[1], "Enter leftovers", {"*a*": "2"}
        )
        fake.event({"type": "app_home_opened", "user": "UADMIN", "tab": "home"})
        fake.said("*a*, Wed 13 Jan: 2 left")
    assert {"<!channel>", "*a*", "$x$", "=1+1"} <= {row[0] for row in fake.post(1).table}
    assert not any("went wrong" in post.text for post in fake.api.posts)
    assert all(part.get("type") != "mrkdwn" for post in fake.api.posts for part in walk(post.body))


def test_http_takes_only_signed_and_recent_requests(fake, bakery, monkeypatch):
    monkeypatch.setenv("SLACK_SIGNING_SECRET", "made-up")
    body = json.dumps(
        fake.event_payload(fake.message("help", "UADMIN", type="app_mention", channel="C1"))
    )

    def send(secret, age):
        stamp = str(int(time.time()) - age)
        signature = SignatureVerifier(secret).generate_signature(timestamp=stamp, body=body)
        headers = {
            "X-Slack-Request-Timestamp": stamp,
            "X-Slack-Signature": signature,
            "Content-Type": "application/json",
        }
        return httpx.post(f"{url}/slack/events", content=body, headers=headers).status_code

    with running(bakery.assistant, Config(), ("127.0.0.1", 0)) as port:
        url = f"http://127.0.0.1:{port}"
        assert httpx.get(f"{url}/health").status_code == 200
        assert [send("wrong", 0), send("made-up", 600), send("made-up", 0), send("made-up", 0)] == [
            401,
            401,
            200,
            200,
        ]
    assert len(fake.api.posts) == 1


@pytest.mark.parametrize(("scope", "status"), [(None, 0), ("files:write", 1)])
def test_doctor(fake, scope, status):
    fake.scopes = [name for name in fake.scopes if name != scope]
    result = run("doctor")
    assert result.returncode == status
    assert (scope or "SLACK_APP_TOKEN works") in result.stdout


@pytest.mark.sqlite_only
def test_a_backup_opens_whole(bakery, tmp_path):
    assert run("backup", tmp_path / "copies" / "a.db").returncode == 0
    assert Shop(tmp_path / "copies" / "a.db").export("items") == bakery.export("items")
    assert "the database itself" in run("backup", bakery.db.address).stderr
