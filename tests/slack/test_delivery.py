"""An answer reaches its person once, whatever Slack says to the post. Cases share a running bot,
which is slow to start."""

import pytest

from bot.slack import views
from tests.fake_slack.block_kit import words

ELSEWHERE = "CELSEWHERE"  # the bot is not in it


@pytest.fixture
def after(slack, settle):
    """Asks with these faults in store, and gives the posts, responses and uploads that follow."""

    def ask(act, faults=None):
        api = slack.api
        for shown in (api.posts, api.responses, api.uploads):
            shown.clear()
        for method, queue in (faults or {}).items():
            slack.faults[method].extend(queue.split())
        act()
        settle()
        assert not any(slack.faults.values())
        return api

    return ask


def places(posts):
    return [post.channel for post in posts]


def test_a_form_sent_where_the_bot_is_not_a_member_is_answered(slack, bakery, after):
    bakery.at("2027-01-15")
    offer = after(lambda: slack.command("closing form", channel=ELSEWHERE)).responses[0]
    view = slack.open_form(offer, "Enter leftovers")
    api = after(lambda: slack.submit(view, {"抹茶": "2"}))
    assert ["2 left" in post.text for post in api.responses + api.posts] == [True]
    late = view | {"id": "V0"}  # over half an hour after it was opened
    api = after(lambda: slack.submit(late, {"抹茶": "3"}), {"respond": "expired_url"})
    assert (places(api.posts), api.responses) == (["DUADMIN"], [])
    assert "3 left" in api.posts[0].text


def test_a_button_that_only_the_asker_sees_builds_on_their_command(slack, after, monkeypatch):
    monkeypatch.setattr("bot.charts.canvas.Chart.render", lambda _: b"a chart")
    after(lambda: slack.command("forecast クロワッサン Friday", channel=ELSEWHERE))
    button = {"type": "button", "action_id": "say:0", "value": "and 抹茶?"}
    api = after(lambda: slack.press(button, "UADMIN", channel={"id": ELSEWHERE}))
    assert "Fri 15 Jan: 抹茶" in api.responses[0].text


def test_a_failed_response_url_gives_way_to_a_direct_message(slack, after):
    for fault in ("500", "expired_url", "no_text", "drop_before"):
        api = after(lambda: slack.command("status", channel=ELSEWHERE), {"respond": fault})
        assert (places(api.posts), api.responses) == (["DUADMIN"], []), fault
        assert "No sales yet" in api.posts[0].text
        assert "/invite" in api.posts[0].text


def test_a_refused_answer_and_its_file_go_by_direct_message(slack, after):
    for fault in ("is_archived", "restricted_action", "never_heard_of"):
        api = after(lambda: slack.mention("export items"), {"chat.postMessage": fault})
        assert places(api.posts) == places(api.uploads) == ["DUADMIN"], fault
        assert "Exported" in api.posts[0].text
        assert api.posts[0].thread is api.uploads[0].thread is None
    api = after(
        lambda: slack.mention("export items"), {"files.completeUploadExternal": "access_denied"}
    )
    assert (places(api.posts), places(api.uploads)) == (["C1", "DUADMIN"], ["DUADMIN"])
    # An answer shown in private is not repeated when its file has to wait.
    faults = {"chat.postMessage": "not_in_channel rate_limited"}
    api = after(lambda: slack.command("export items", channel=ELSEWHERE), faults)
    assert (len(api.responses), places(api.posts), len(api.uploads)) == (1, ["DUADMIN"], 1)


def test_an_error_that_may_follow_a_post_never_doubles_it(slack, after):
    for fault in ("late:fatal_error", "late:internal_error", "late:503", "late:200", "fatal_error"):
        api = after(lambda: slack.dm("status"), {"chat.postMessage": fault})
        assert ["No sales yet" in post.text for post in api.posts] == [True], fault


def test_where_a_post_cannot_be_looked_up_its_person_is_told(slack, after):
    api = after(lambda: slack.mention("stock flour 5kg"), {"chat.postMessage": "late:fatal_error"})
    assert places(api.posts) == ["C1", "DUADMIN"]
    assert "may be stored already" in api.posts[1].text
    api = after(lambda: slack.mention("status"), {"chat.postMessage": "is_archived late:500"})
    assert ["No sales yet" in post.text for post in api.posts] == [True, False]
    slack.scopes.append("channels:history")
    for fault in ("fatal_error", "late:fatal_error"):
        api = after(lambda: slack.mention("status"), {"chat.postMessage": fault})
        assert places(api.posts) == ["C1"]


def test_an_error_that_may_follow_an_upload_never_doubles_it(slack, after):
    method = "files.completeUploadExternal"
    for fault in ("late:fatal_error", "late:502", "drop"):
        api = after(lambda: slack.dm("export items"), {method: fault})
        assert (len(api.posts), len(api.uploads)) == (1, 1), fault
    api = after(lambda: slack.dm("export items"), {method: "fatal_error"})
    assert not api.uploads
    assert "did not confirm items.xlsx" in api.posts[1].text


def test_an_error_that_passes_with_time_is_waited_out(slack, after):
    for faults in (
        {"chat.postMessage": "rate_limited ratelimited team_added_to_org service_unavailable"},
        {"files.getUploadURLExternal": "team_added_to_org fatal_error", "upload": "503"},
        {"files.completeUploadExternal": "rate_limited team_added_to_org"},
    ):
        api = after(lambda: slack.mention("export items"), faults)
        assert places(api.posts) == places(api.uploads) == ["C1"], faults
    assert "HTTP 403" in after(lambda: slack.dm("export items"), {"upload": "403"}).posts[1].text


def test_a_failure_in_a_modal_or_on_home_is_shown_there(slack, bakery, after, monkeypatch):
    def broken(*_):
        raise RuntimeError

    bakery.at("2027-01-15")
    monkeypatch.setattr(views, "PAGE_FIELDS", 5)
    offer = after(lambda: slack.dm("closing form")).posts[0]
    second = slack.submit(slack.open_form(offer, "Enter leftovers"), {})
    monkeypatch.setattr("bot.slack.listeners.load_draft", broken)
    kept = slack.press_in(second, "Previous page", {})
    assert "went wrong" in words(kept["blocks"][:1])
    assert kept["blocks"][1:] == second["blocks"]
    api = after(lambda: slack.click(offer, "Enter leftovers"), {"views.open": "expired_trigger_id"})
    assert "Press the button again" in api.posts[0].text
    monkeypatch.setattr("bot.slack.desk.Desk.origin", broken)
    assert "went wrong" in words(slack.open_form(offer, "Enter leftovers")["blocks"])
    slack.event({"type": "app_home_opened", "user": "UADMIN", "tab": "home"})
    assert "went wrong" in words(slack.wait(lambda: slack.api.homes)["UADMIN"]["blocks"])
