"""Between Slack's markup and plain text."""

import re

from bot.language.wrapping import unwrapped


def escape(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def typed_text(text: str, bot_user: str | None) -> str:
    """What the person typed, without the mention of us. Markup is parsed first, unescaped last."""
    text = re.sub(rf"<@{re.escape(bot_user or '')}(\|[^>]*)?>", " ", text)
    text = re.sub(r"<(@[UW]\w+|#[CG]\w+)(\|[^>]*)?>", r"\1", text)
    text = re.sub(r"<!(here|channel|everyone)(\|[^>]*)?>", " ", text)
    text = re.sub(r"<(?:[^>|]*\|)?([^>]*)>", lambda link: link[1], text)
    text = unwrapped(text.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&")).strip()
    return re.sub(r"^[/@]shikomi\s+", "", text)  # pasted along with the command
