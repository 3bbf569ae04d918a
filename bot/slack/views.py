"""Modals and the Home tab."""

import json
from collections.abc import Sequence
from typing import Any

from bot.messages.voice import Voice
from bot.phone import shortened
from bot.reply import Field, Form, Reply
from bot.slack.blocks import Block, blocks, plain, section
from bot.slack.drafts import Draft

FORM, BACK = "form", "back"
PAGE_FIELDS = 50  # a modal holds 100 blocks


def waiting() -> Block:
    """Opened at once, since the right to open a modal lasts three seconds."""
    return {"type": "modal", "title": plain("Shikomi"), "blocks": [section("…")]}


def modal(reply: Reply, place: dict[str, Any]) -> Block:
    """The reply's form, or if it has none, what it says."""
    if reply.form is None:
        return waiting() | {"blocks": blocks(reply, tables=False)}
    return form_page(Draft(reply.form, reply.language), 0, place)


def page_count(form: Form) -> int:
    return max(-(-len(form.fields) // PAGE_FIELDS), 1)


def form_page(draft: Draft, page: int, place: dict[str, Any]) -> Block:
    form, say, pages = draft.form, Voice(draft.language), page_count(draft.form)
    send = form.button or say("forms.submit")
    shown = [section(form.hint)] if form.hint else []
    if pages > 1:
        shown.append(section(say("forms.page", page=page + 1, pages=pages, button=send)))
    if page:
        back = {"type": "button", "action_id": BACK, "text": plain(say("forms.back"))}
        shown.append({"type": "actions", "elements": [back]})
    for field in form.fields[page * PAGE_FIELDS : (page + 1) * PAGE_FIELDS]:
        shown.append(_input(field, draft.values.get(field.key, field.initial)))
    kept = {"text": form.submit, "joins": form.joins, "page": page, "pages": pages, **place}
    return {
        "type": "modal",
        "callback_id": FORM,
        "title": plain(form.title, 24),
        "submit": plain(send if page == pages - 1 else say("forms.next"), 24),
        "close": plain(say("forms.cancel")),
        "private_metadata": json.dumps(kept, ensure_ascii=False),
        "blocks": shown,
    }


def _input(field: Field, value: str) -> Block:
    options = [{"text": plain(choice, 75), "value": choice} for choice in field.choices]
    element: Block = {
        "number": {"type": "number_input", "is_decimal_allowed": True, "min_value": "0"},
        "whole": {"type": "number_input", "is_decimal_allowed": False, "min_value": "0"},
        "text": {"type": "plain_text_input", "max_length": 200},
        "choice": {"type": "static_select", "options": options},
        "files": {"type": "file_input", "max_files": 10},
    }[field.kind]  # type: ignore[assignment]
    element |= {"action_id": "value"} | ({"initial_value": value} if value else {})
    optional = field.kind != "files" and not field.initial
    return {
        "type": "input",
        "block_id": field.key,
        "label": plain(shortened(field.label, 150)),
        "element": element,
        "optional": optional,
    } | ({"hint": plain(field.hint, 2000)} if field.hint else {})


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
