import json
from pathlib import Path

import pytest

from tests.shop import CASES, run

NOW = ("--now", "2027-01-13")


def lines(result):
    return [json.loads(line) for line in result.stdout.splitlines()]


def test_import_chat_and_export():
    imported = run(*NOW, "import", *sorted((CASES / "bakery").iterdir()), "--json")
    assert [line["totals"]["table"] for line in lines(imported)] == ["forecast", "items", "recipes"]

    chat = run(
        *NOW, "chat", "--json", "--charts", "out", stdin="plan Friday\n\n食パンの金曜の予測\n2\n"
    )
    plan, question, forecast = lines(chat)
    assert (chat.returncode, chat.stderr) == (0, "")
    assert (plan["kind"], question["kind"], forecast["rows"][0]["item"]) == (
        "plan",
        "clarify",
        "食パン2斤",
    )
    assert Path(plan["charts"][0]).read_bytes()[:4] == b"\x89PNG"

    assert run("export", "recipes").stdout.startswith(
        "\ufeffitem,ingredient,amount\n食パン1斤,小麦粉,143.92"
    )


@pytest.mark.parametrize(
    ("arguments", "status", "advice"),
    [
        (["ask", "plan Friday"], 1, "date, item and sold"),
        (["ask", "help"], 0, "three ways to start"),
        (["import", "missing.csv"], 1, "Check the path"),
        (["--db", ".", "ask", "help"], 1, "cannot open the database"),
        (["--now", "Friday", "ask", "help"], 2, "2027-01-13T06:59"),
        (["export", "secrets"], 2, "sales"),
    ],
)
def test_exit_status_and_advice(arguments, status, advice):
    result = run(*arguments)
    assert result.returncode == status
    assert advice in result.stdout + result.stderr
    assert "Traceback" not in result.stderr


def test_the_database_may_be_named_in_a_dot_env_file(monkeypatch, tmp_path):
    monkeypatch.delenv("SHIKOMI_DB")
    (tmp_path / ".env").write_text("SHIKOMI_DB=named.db\n")
    run("ask", "status")
    assert (tmp_path / "named.db").exists()


def test_the_manifest_asks_for_socket_mode_and_our_events():
    manifest = json.loads(run("manifest").stdout)
    assert manifest["settings"]["socket_mode_enabled"]
    assert {"app_mention", "message.im"} <= set(
        manifest["settings"]["event_subscriptions"]["bot_events"]
    )


def test_the_demo_needs_no_input_and_leaves_the_users_database_alone(tmp_path, monkeypatch):
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    result = run("demo", "--charts", "charts")
    assert (result.returncode, result.stderr) == (0, "")
    assert "Plan for" in result.stdout
    assert "Forecast for" in result.stdout
    assert "£" in result.stdout and "¥" not in result.stdout
    assert {"plan-1.png", "forecast-1.png"} <= {
        path.name for path in (tmp_path / "charts").iterdir()
    }
    assert not (tmp_path / "shop.db").exists()


def test_the_database_is_one_file_once_a_command_has_ended(tmp_path):
    run(*NOW, "import", CASES / "bakery" / "items.csv")
    assert [path.name for path in tmp_path.glob("shop.db*")] == ["shop.db"]


def test_a_backup_needs_a_database_and_overwrites_no_other_file(tmp_path):
    assert "no database" in run("backup", "copy.db").stderr
    (sales := tmp_path / "sales.csv").write_text("date,item,sold\n2027-01-05,Bun,3")
    run(*NOW, "import", sales)
    assert "is not a database" in run("backup", sales).stderr
    assert sales.read_text().startswith("date")
