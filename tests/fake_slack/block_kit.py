"""Block Kit's documented limits. The SDK's own models check only some of them."""


class Invalid(Exception):
    pass


def need(condition, why):
    if not condition:
        raise Invalid(why)


def keys(thing, required, optional=""):
    allowed = {"type", *required.split(), *optional.split()}
    need(set(required.split()) <= thing.keys() <= allowed, f"keys of {thing}")


def text(thing, most, kinds=("plain_text", "mrkdwn")):
    keys(thing, "text", "emoji verbatim")
    need(thing["type"] in kinds and 1 <= len(thing["text"]) <= most, f"text {thing}")


def label(thing, most):
    text(thing, most, ("plain_text",))


def options(listed, most):
    need(1 <= len(listed) <= most, "option count")
    for option in listed:
        label(option["text"], 75)
        need(1 <= len(option["value"]) <= 150, "option value")


def element(thing):
    need(1 <= len(thing["action_id"]) <= 255, "action_id")
    if "placeholder" in thing:
        label(thing["placeholder"], 150)
    match thing["type"]:
        case "button":
            keys(thing, "text action_id", "value style")
            label(thing["text"], 75)
            need(1 <= len(thing.get("value", "x")) <= 2000, "button value")
        case "static_select":
            keys(thing, "action_id options", "placeholder initial_option")
            options(thing["options"], 100)
        case "checkboxes" | "radio_buttons":
            keys(thing, "action_id options", "initial_options initial_option")
            options(thing["options"], 10)
        case "plain_text_input":
            keys(thing, "action_id", "placeholder initial_value multiline max_length")
        case "number_input":
            keys(thing, "action_id is_decimal_allowed", "placeholder initial_value min_value")
            whole = thing.get("initial_value", "0").isdigit()
            need(whole or thing["is_decimal_allowed"], "a fraction in a whole number's field")
        case "file_input":
            keys(thing, "action_id", "filetypes max_files")
        case other:
            raise Invalid(f"element {other}")


def table(block):
    keys(block, "rows", "block_id column_settings")
    rows = block["rows"]
    need(1 <= len(rows) <= 100 and all(1 <= len(row) <= 20 for row in rows), "table size")
    cells = [cell for row in rows for cell in row]
    need(all(cell["type"] == "raw_text" and cell["text"] for cell in cells), "empty cell")
    need(sum(len(cell["text"]) for cell in cells) <= 10_000, "table characters")
    need(all(block.get("column_settings", [])), "null column setting")


def check_blocks(blocks, surface="message"):
    need(1 <= len(blocks) <= (50 if surface == "message" else 100), "block count")
    ids = [block["block_id"] for block in blocks if "block_id" in block]
    need(len(ids) == len(set(ids)) and all(len(i) <= 255 for i in ids), "block_id")
    tables = sum(block["type"] == "table" for block in blocks)
    need(tables <= (surface == "message"), "only_one_table_allowed")
    for block in blocks:
        match block["type"]:
            case "section":
                keys(block, "text", "block_id accessory")
                text(block["text"], 3000)
            case "header":
                keys(block, "text", "block_id")
                label(block["text"], 150)
            case "divider":
                keys(block, "", "block_id")
            case "context":
                keys(block, "elements", "block_id")
                need(1 <= len(block["elements"]) <= 10, "context elements")
                for part in block["elements"]:
                    text(part, 3000)
            case "actions":
                keys(block, "elements", "block_id")
                action_ids = [part["action_id"] for part in block["elements"]]
                need(1 <= len(action_ids) == len(set(action_ids)) <= 25, "actions")
                for part in block["elements"]:
                    element(part)
            case "input":
                keys(block, "label element", "block_id optional hint")
                label(block["label"], 2000)
                if "hint" in block:
                    label(block["hint"], 2000)
                element(block["element"])
            case "rich_text":
                keys(block, "elements", "block_id")
                for part in block["elements"]:
                    need(part["elements"] and all(e["text"] for e in part["elements"]), "rich text")
            case "table":
                table(block)
            case other:
                raise Invalid(f"block {other}")


def check_view(view):
    check_blocks(view["blocks"], view["type"])
    need(len(view.get("private_metadata", "")) <= 3000, "private_metadata")
    if view["type"] == "modal":
        for name in {"title", "submit", "close"} & view.keys():
            label(view[name], 24)
        has_input = any(block["type"] == "input" for block in view["blocks"])
        need("title" in view and ("submit" in view or not has_input), "title and submit")


def walk(thing):
    """Every object inside blocks, at any depth."""
    if isinstance(thing, dict):
        yield thing
    if isinstance(thing, dict | list):
        for inner in thing.values() if isinstance(thing, dict) else thing:
            yield from walk(inner)


def words(blocks):
    return "\n".join(part["text"] for part in walk(blocks) if isinstance(part.get("text"), str))
