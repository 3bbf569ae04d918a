"""Messages as Slack delivers them: channel mentions and pasted commands; and exports."""

import pytest
from python_calamine import CalamineWorkbook

from bot.language.catalogue import catalogue_of
from bot.language.parser import Message
from bot.language.wrapping import unwrapped
from bot.origin import Origin
from bot.slack.markup import escape, typed_text
from storage.exporting import EXPORTS

DAILY = 'schedule "status" daily 15:00'
WRAPPED = [
    "`{}`",
    "```{}```",
    "```\n{}\n```",
    '"{}"',
    "“{}”",
    "'{}'",
    "‘{}’",
    "「{}」",
    "『{}』。",
    "> {}",
    "*{}*",
    "_{}_",
    "> *`{}`*",
]


@pytest.fixture
def ask(slack, settle):
    def ask(text):
        slack.api.posts.clear()
        slack.dm(text)
        settle()
        return slack.post(0)

    return ask


def test_a_pasted_command_is_read_without_its_wrapping(bakery, ask):
    known = catalogue_of(bakery.assistant.business())
    for wrapping in WRAPPED:
        for text in ("export items", DAILY, "購読"):
            assert Message(wrapping.format(text), known).text == text, wrapping
            assert typed_text("<@UBOT> " + escape(wrapping.format(text)), "UBOT") == text, wrapping
    for text in ("`/shikomi status`", "> “status”"):
        assert "No sales yet" in ask(text).text
    assert bakery.ok("「購読」をお願いします").kind == "schedule"
    ask("```date,item,sold\n2027-01-12,抹茶,4```")
    assert "2027-01-12,抹茶,4," in bakery.export("sales")


@pytest.mark.parametrize(
    "text",
    [
        '"Main" forecast "Bun"',
        "「本店」の「抹茶」",
        "`a` and `b`",
        '"date","item"\n"1","2"',
        "*",
        "``",
    ],
)
def test_marks_that_do_not_wrap_the_whole_stay(text):
    assert unwrapped(text) == text


def test_posts_go_to_the_channel_that_was_named(slack, bakery, ask):
    for text, scheduled in {
        "subscribe to <#C2>": "weekly report|order",
        "<#C2|>で購読": "weekly report|order",
        f"{DAILY} <#C2|kitchen>": "status",
        "post plan tomorrow in <#C2> every day at 15:00": "plan tomorrow",
        "毎日15時に明日の計画を<#C2|厨房>に投稿": "明日の計画",
        "<#C2> に毎週月曜7時に発注を投稿して": "発注",
    }.items():
        assert "#c2" in ask(text).text, text
        stored = bakery.ok("schedules")
        assert set(stored.column("channel")) == {"C2"}
        assert "|".join(stored.column("text")) == scheduled
        bakery.ok("unsubscribe #C2")
        assert not bakery.ok("schedules").rows
    bakery.load("date,item,mean,sd,shop\n2027-01-15,抹茶,70,4,Station")
    bakery.assistant.answer("set channel to Station", Origin(channel="C2"))
    ask("subscribe <#C2>")
    assert bakery.ok("schedules").column("text") == ['"Station" weekly report', '"Station" order']
    ask(f"{DAILY} <#C2>")
    bakery.at("2027-01-13T15:00")
    assert slack.said("No sales yet").channel == "C2"


def test_a_channel_that_will_not_do_is_refused_with_the_reason(slack, bakery, ask):
    slack.api.archived.add("C1")
    for text, reason in {
        "subscribe <#CELSEWHERE>": "I am not in #celsewhere",
        "subscribe <#GPRIVATE|>": "I am not in that channel",
        f"{DAILY} <#CSHARED>": "shared with another organisation",
        "subscribe <#C1>": "archived",
        "subscribe <#C2> <#C1>": "one channel at a time",
        "subscribe #kitchen": "did not link “#kitchen”",
        f"{DAILY} #order": "did not link “#order”",
        "毎日15時に明日の計画を#厨房に投稿": "「#厨房」",
        'schedule "status" <#C2>': "at what time",
        "could you show tomorrow's plan in <#C2>?": "only for scheduled posts",
        "set channel <#C2> to main": "only for scheduled posts",
    }.items():
        assert reason in ask(text).text, text
    assert "only in Slack" in bakery.ask("subscribe #C2").text
    assert not bakery.ok("schedules").rows
    slack.command("subscribe", channel="CELSEWHERE")
    assert "cannot post there until" in slack.wait(lambda: slack.api.responses)[0].text


def test_a_name_with_a_hash_is_no_channel(bakery):
    bakery.load("item,price\nBun #A,100\n#C4,100")
    for name in ("Bun #A", "#C4"):
        assert bakery.ok(f"schedule forecast {name} daily 15:00").rows[-1]["text"].endswith(name)


def test_an_export_in_slack_is_a_sheet_that_imports_unchanged(slack, bakery, ask, tmp_path):
    names = ["=1+1", "''-x", "{=A1}", "007", "1.50", "2027-01-05", "<r>a&b</r>", "TRUE", "_x0041_"]
    bakery.load("item,stock,cost\n" + "\n".join(f"{n},1.234,{0.1 + 0.2}" for n in names))
    bakery.load("date,item,sold,made,price,promo,run\n2027-01-05,=1+1,1.909,3,16.5,yes,1便")
    bakery.load("date,temperature,rain\n2027-01-05,-1.5,0")
    for table in EXPORTS:
        before, post = bakery.export(table), ask(f"export {table}")
        file = slack.api.uploads[-1]
        assert file.name == f"{table}.xlsx"
        again = bakery.load(file.data, file.name).totals
        assert (again["table"], again["added"], again["changed"]) == (table, 0, 0)
        assert bakery.export(table) == before
        (tmp_path / file.name).write_bytes(file.data)
    rows = CalamineWorkbook.from_path(tmp_path / "items.xlsx").get_sheet_by_index(0).to_python()
    assert {"=1+1", "{=A1}", "007", "<r>a&b</r>"} <= {row[0] for row in rows}
    ask(post.buttons["As CSV"]["value"])
    assert slack.api.uploads[-1].data.decode("utf-8-sig") == before
    ask(ask("売上をエクスポート").buttons["CSVで受け取る"]["value"])
    assert [file.name for file in slack.api.uploads[-2:]] == ["sales.xlsx", "sales.csv"]


def test_an_export_is_csv_at_the_terminal_and_when_too_long_for_a_sheet(bakery, monkeypatch):
    assert bakery.ok("export items").reply.files[0].filename == "items.csv"
    assert bakery.ok("export items as xlsx").reply.files[0].filename == "items.xlsx"
    monkeypatch.setattr("engine.services.exports.MOST_SHEET_ROWS", 3)
    answer = bakery.ok("export items as excel")
    assert answer.reply.files[0].filename == "items.csv"
    assert "comes as CSV" in answer.text
