import json
import signal
import subprocess

import pytest

from bot.slack.markup import typed_text
from tests.shop import SHIKOMI, noisy, run

PNG = b"\x89PNG"


def test_a_mention_is_answered_in_its_thread_with_a_table_and_a_chart(slack):
    asked = slack.mention("plan Friday flour 15kg waste under 2915g")
    post = slack.post(0)
    assert (post.channel, post.thread) == ("C1", asked["ts"])
    assert [row[1] for row in post.table[1:]] == [
        "12",
        "10",
        "15",
        "25",
        "21",
        "42",
        "26",
        "26",
        "25",
        "8",
    ]
    chart = slack.wait(lambda: slack.api.uploads)[0]
    assert (chart.channel, chart.thread, chart.data[:4]) == ("C1", asked["ts"], PNG)


def test_a_dm_is_answered_in_its_own_language_and_can_be_followed_up(slack):
    slack.dm("金曜のクロワッサンの予測")
    slack.dm("抹茶は？")
    assert "クロワッサン 約40個" in slack.post(0).text
    assert "抹茶 約25個" in slack.post(1).text
    assert slack.post(0).thread is None


def test_a_thread_under_a_slash_commands_answer_builds_on_it(slack):
    slack.command("forecast クロワッサン Friday")
    first = slack.post(0)
    slack.wait(lambda: slack.api.uploads)
    slack.command("help")  # the same conversation, so it waits for the first to finish
    slack.post(1)
    slack.mention("and 抹茶?", thread_ts=first.ts)
    assert "Fri 15 Jan: 抹茶" in slack.post(2).text


def test_a_command_from_a_channel_without_the_bot_is_answered_and_its_chart_goes_by_dm(slack):
    slack.command("plan Friday", channel="CELSEWHERE")
    chart = slack.wait(lambda: slack.api.uploads)[0]
    assert "クロワッサン" in slack.api.responses[0].text
    assert chart.channel == "DUADMIN"


def test_a_redelivered_or_edited_mention_is_answered_once(slack):
    event = slack.mention("help")
    slack.event(event, retry=1)
    slack.event(event | {"edited": {"ts": "2"}})
    slack.mention("status", thread_ts=event["ts"])
    assert "No sales yet" in slack.post(1).text


def test_a_retry_that_is_the_only_delivery_is_answered(slack):
    slack.event(slack.message("help", "UADMIN", type="app_mention", channel="C1"), retry=2)
    assert "plan Friday" in slack.post(0).text


def test_bots_edits_and_unknown_events_are_acknowledged_and_ignored(slack):
    slack.dm("help", bot_id="B2")
    slack.event({"type": "message", "subtype": "message_changed", "channel": "DUADMIN", "ts": "1"})
    slack.event({"type": "reaction_added", "user": "UADMIN"})
    slack.dm("status")
    assert "No sales yet" in slack.post(0).text


def test_a_question_back_is_answered_with_a_button(slack):
    slack.mention("食パンの金曜の予測")
    slack.click(slack.post(0), "食パン2斤")
    assert "食パン2斤 約16個" in slack.post(1).text
    assert slack.post(1).thread == slack.post(0).thread


def test_a_channel_can_be_tied_to_a_shop(slack, bakery):
    bakery.load("date,item,mean,sd,shop\n2027-01-15,抹茶,70,4,Station")
    slack.mention("set channel to Station")
    slack.post(0)
    slack.mention("forecast 抹茶 Friday")
    assert "at Station: 抹茶, about 70" in slack.post(1).text


def test_refused_blocks_are_sent_again_without_the_table(slack):
    slack.faults["chat.postMessage"].append("invalid_blocks")
    slack.dm("plan Friday")
    assert "クロワッサン" in slack.post(0).text
    assert all(block["type"] != "table" for block in slack.post(0).body["blocks"])


def test_a_rate_limit_is_waited_out(slack):
    slack.faults["chat.postMessage"].append("429")
    slack.dm("help")
    assert "plan Friday" in slack.post(0).text


def test_a_chart_that_slack_refuses_is_reported(slack):
    slack.faults["files.getUploadURLExternal"].append("missing_scope")
    slack.dm("plan Friday")
    assert "missing_scope" in slack.post(1).text


@pytest.mark.parametrize(
    ("sent", "typed"),
    [
        ("<@UBOT> plan <http://No.5|No.5>", "plan No.5"),
        ("waste &lt; 300g &amp; &amp;lt;", "waste < 300g & &lt;"),
        ("<!here> <@UBOT|shikomi> help", "help"),
    ],
)
def test_markup_becomes_what_was_typed(sent, typed):
    assert typed_text(sent, "UBOT") == typed


def test_the_serve_process_gives_the_terminals_plan_and_stops_cleanly(fake, shop):
    shop.sell({"lamb": noisy(30, 60), "steak": noisy(20, 60, seed=1)})
    terminal = json.loads(run("--now", "2027-01-13", "ask", "plan Friday", "--json").stdout)
    with subprocess.Popen([SHIKOMI, "--now", "2027-01-13", "serve"]) as process:
        try:
            fake.mention("金曜の生産計画")
            quantities = [int(row[1]) for row in fake.post(0).table[1:]]
            chart = fake.wait(lambda: fake.api.uploads)[0]
        finally:
            process.send_signal(signal.SIGTERM)
    assert quantities == [row["make"] for row in terminal["rows"]]
    assert chart.data[:4] == PNG
    assert process.returncode == 0


@pytest.mark.parametrize(
    ("name", "value", "advice"),
    [
        ("SLACK_BOT_TOKEN", "", "SLACK_BOT_TOKEN is not set"),
        ("SLACK_APP_TOKEN", "xoxb-swapped", "should start with xapp-"),
        ("SLACK_BOT_TOKEN", "xoxb-revoked", "refused SLACK_BOT_TOKEN (invalid_auth)"),
        ("SLACK_APP_TOKEN", "xapp-revoked", "refused SLACK_APP_TOKEN (invalid_auth)"),
    ],
)
def test_a_bad_token_is_named_and_never_shown(fake, monkeypatch, name, value, advice):
    monkeypatch.setenv(name, value)
    result = run("serve")
    assert result.returncode == 1
    assert advice in result.stderr
    assert "Traceback" not in result.stderr
    assert not value or value not in result.stderr
