"""Modals and the Home tab."""

import json
from collections.abc import Sequence
from typing import Any

from bot.messages.voice import Voice
from bot.reply import Field, Form, Reply
from bot.slack.blocks import Block, blocks, plain, section

FORM = "form"


def waiting() -> Block:
    """Opened at once, since the right to open a modal lasts three seconds."""
    return {"type": "modal", "title": plain("Shikomi"), "blocks": [section("…")]}


def modal(reply: Reply, place: dict[str, Any]) -> Block:
    """The reply's form, or if it has none, what it says."""
    if reply.form is None:
        return waiting() | {"blocks": blocks(reply, tables=False)}
    form: Form = reply.form
    say = Voice(reply.language)
    return {
        "type": "modal",
        "callback_id": FORM,
        "title": plain(form.title, 24),
        "submit": plain(say("forms.submit")),
        "close": plain(say("forms.cancel")),
        "private_metadata": json.dumps(
            {"text": form.submit, "joins": form.joins, **place}, ensure_ascii=False
        ),
        "blocks": [section(form.hint)] * bool(form.hint) + [_input(field) for field in form.fields],
    }


def _input(field: Field) -> Block:
    options = [{"text": plain(choice, 75), "value": choice} for choice in field.choices]
    element: Block = {
        "number": {"type": "number_input", "is_decimal_allowed": True, "min_value": "0"},
        "text": {"type": "plain_text_input", "max_length": 200},
        "choice": {"type": "static_select", "options": options},
        "files": {"type": "file_input", "max_files": 10},
    }[field.kind]  # type: ignore[assignment]
    element |= {"action_id": "value"} | ({"initial_value": field.initial} if field.initial else {})
    optional = field.kind != "files" and not field.initial
    return {
        "type": "input",
        "block_id": field.key,
        "label": plain(field.label, 150),
        "element": element,
        "optional": optional,
    }


def submitted(view: dict[str, Any]) -> tuple[dict[str, str], list[dict[str, Any]]]:
    """A form's values by field, and its files."""
    states = {key: block["value"] for key, block in view["state"]["values"].items()}
    values = {
        key: state.get("value") or (state.get("selected_option") or {}).get("value") or ""
        for key, state in states.items()
    }
    return values, [file for state in states.values() for file in state.get("files") or []]


def home_view(replies: Sequence[Reply]) -> Block:
    parts = [[*blocks(reply, tables=False), {"type": "divider"}] for reply in replies]
    return {"type": "home", "blocks": [block for part in parts for block in part][:-1]}
