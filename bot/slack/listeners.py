"""Bolt's listeners. Each turns a payload into a request, and hands it to the desk."""

import json
import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from slack_bolt import Ack, App, BoltContext

from bot.assistant import voice_of
from bot.failures import log_failure, reply_to_failure
from bot.messages.voice import Voice
from bot.reply import Reply
from bot.slack import views
from bot.slack.blocks import OPEN, SAY, section
from bot.slack.desk import Desk
from bot.slack.drafts import Draft, load_draft, save_draft
from bot.slack.manifest import COMMAND
from bot.slack.markup import typed_text
from bot.slack.outcomes import CALL_ERRORS, cause_of
from bot.slack.requests import Request
from bot.slack.uploads import file_stubs, pasted_cells
from storage.settings import Settings

_FROM_A_PERSON = (None, "file_share", "thread_broadcast")
# Where a form's answer goes.
_PLACE = ("channel", "conversation", "thread", "source", "response_url")
_OF_A_FORM = ("type", "callback_id", "title", "submit", "close", "private_metadata")
Payload = dict[str, Any]


def listen(app: App, desk: Desk) -> None:
    def refusal() -> Reply:
        return Reply("error", voice_of(desk.assistant.business())("slack.outsider"))

    @app.event("app_mention")
    @app.event("message")
    def on_message(event: Payload, body: Payload, context: BoltContext) -> None:
        direct = event.get("channel_type") == "im"
        if event.get("bot_id") or event.get("subtype") not in _FROM_A_PERSON or "user" not in event:
            return
        if event["type"] == "message" and not direct:
            return
        channel, thread = (
            event["channel"],
            event.get("thread_ts") or (None if direct else event["ts"]),
        )
        request = Request(
            typed_text(event.get("text", ""), context.bot_user_id),
            channel,
            event["user"],
            f"{channel}:{thread or ''}",
            thread,
            shared=bool(body.get("is_ext_shared_channel")) and not direct,
            files=file_stubs(event.get("files")),
            pasted=pasted_cells(event),
        )
        # The key is the message and not the event, since an edit comes as a new event.
        desk.take(f"{channel}:{event['ts']}", request)

    @app.command(COMMAND)
    def on_command(ack: Ack, command: Payload, context: BoltContext) -> None:
        channel, user = command["channel_id"], command["user_id"]
        text = typed_text(command.get("text", ""), context.bot_user_id)
        conversation = f"{channel}:{'' if channel.startswith('D') else user}"
        desk.take(
            command["trigger_id"],
            Request(text, channel, user, conversation, response_url=command.get("response_url")),
        )
        ack()

    @app.action(re.compile(f"^{SAY}:"))
    def on_button(ack: Ack, body: Payload, action: Payload) -> None:
        desk.take(body["trigger_id"], _pressed(body, action))
        ack()

    @app.action(re.compile(f"^{OPEN}:"))
    def on_form_button(ack: Ack, body: Payload, action: Payload) -> None:
        request = _pressed(body, action)
        trigger, user = body["trigger_id"], request.user
        try:
            view = desk.client.views_open(trigger_id=trigger, view=views.waiting())["view"]
        except CALL_ERRORS as error:
            log_failure(error)
            text = _voice(desk)("slack.no_form", cause=cause_of(error))
            desk.take(trigger, Request(text, user, user, kind="notice"))
            ack()
            return

        def fill() -> None:
            origin = desk.origin(request, None)
            reply = desk.assistant.answer(request.text, origin) if origin else refusal()
            place = {name: getattr(request, name) for name in _PLACE}
            if reply.form and views.page_count(reply.form) > 1:
                draft = Draft(reply.form, reply.language)
                save_draft(desk.db, view["id"], draft, desk.assistant.now().date())
            desk.client.views_update(view_id=view["id"], view=views.modal(reply, place))

        def show(failure: Reply) -> None:
            desk.client.views_update(view_id=view["id"], view=views.modal(failure, {}))

        _submit(desk, view["id"], fill, show)
        ack()

    @app.view(views.FORM)
    def on_form(ack: Ack, body: Payload, view: Payload) -> None:
        kept, (values, files) = json.loads(view["private_metadata"]), views.submitted(view)
        if kept.get("pages", 1) > 1:
            draft = _with_this_page(desk, view)
            if draft is None or kept["page"] < kept["pages"] - 1:
                ack(response_action="update", view=_turned(desk, view, draft, 1))
                return
            values = draft.values
        text = kept["text"]
        if kept["joins"]:
            text = f"{text} {', '.join(filter(None, values.values()))}"
        place = {name: kept.get(name) for name in _PLACE}
        user = body["user"]["id"]
        desk.take(
            view["id"], Request(text, **place, user=user, values=values, files=file_stubs(files))
        )
        ack()

    @app.action(views.BACK)
    def on_previous_page(ack: Ack, body: Payload) -> None:
        def turn() -> None:
            page = _turned(desk, view, _with_this_page(desk, view), -1)
            desk.client.views_update(view_id=view["id"], view=page)

        def show(failure: Reply) -> None:
            desk.client.views_update(view_id=view["id"], view=_with_failure(view, failure))

        view = body["view"]
        _submit(desk, view["id"], turn, show)
        ack()

    @app.event("app_home_opened")
    def on_home(event: Payload) -> None:
        def publish() -> None:
            origin = desk.origin(Request("", event["user"], event["user"]), None)
            replies = desk.assistant.home(origin) if origin else [refusal()]
            show(*replies)

        def show(*replies: Reply) -> None:
            desk.client.views_publish(user_id=event["user"], view=views.home_view(replies))

        if event.get("tab") == "home":
            _submit(desk, f"home:{event['user']}", publish, show)

    @app.event(re.compile(".*"))
    def on_any_other_event() -> None:
        """An event with no listener would go unacknowledged, and Slack would send it again."""

    @app.error
    def on_error(error: Exception) -> None:
        log_failure(error)  # Bolt's own handler would log the payload


def _submit(desk: Desk, key: str, work: Callable[[], None], show: Callable[[Reply], None]) -> None:
    """Work on a modal or on Home, where `show` puts any failure."""

    def guarded() -> None:
        try:
            work()
        except Exception as error:
            show(reply_to_failure(error, _voice(desk)))

    desk.workers.submit(key, guarded)


def _voice(desk: Desk) -> Voice:
    """For a failure, which may be the database's."""
    try:
        return voice_of(desk.assistant.business())
    except Exception as error:
        log_failure(error)
        return Voice(Settings.language)


def _with_failure(view: Payload, failure: Reply) -> Payload:
    """The same page, so that what is typed on it stays."""
    blocks = [block for block in view["blocks"] if block.get("block_id") != "failure"]
    said = section(failure.headline) | {"block_id": "failure"}
    return {name: view[name] for name in _OF_A_FORM} | {"blocks": [said, *blocks]}


def _with_this_page(desk: Desk, view: Payload) -> Draft | None:
    """Adds what is typed on the page to the form's draft."""
    draft = load_draft(desk.db, view["id"])
    if draft is not None:
        draft = replace(draft, values=draft.values | views.submitted(view)[0])
        save_draft(desk.db, view["id"], draft, desk.assistant.now().date())
    return draft


def _turned(desk: Desk, view: Payload, draft: Draft | None, step: int) -> Payload:
    if draft is None:
        return views.modal(Reply("error", voice_of(desk.assistant.business())("forms.expired")), {})
    kept = json.loads(view["private_metadata"])
    return views.form_page(draft, kept["page"] + step, {name: kept.get(name) for name in _PLACE})


def _pressed(body: Payload, action: Payload) -> Request:
    """A button on the Home tab or in a modal has no channel, so its answer goes to the person."""
    user, message = body["user"]["id"], body.get("message") or {}
    channel = (body.get("channel") or {}).get("id") or user
    thread = message.get("thread_ts") or (None if channel.startswith("D") else message.get("ts"))
    source = f"{channel}:{message['ts']}" if "ts" in message else None
    # A message that only they see is not sent back to us. It answered their slash command.
    is_ephemeral = not message and channel.startswith(("C", "G"))
    return Request(
        action["value"],
        channel,
        user,
        f"{channel}:{user if is_ephemeral else thread or ''}",
        thread,
        response_url=body.get("response_url"),
        source=source,
    )
