"""An optional OpenAI-compatible chat endpoint, for messages that the local layers cannot read.

It is sent the message, the date, the items' names and the list of plain commands, and no figure of
the shop's. What it answers is only ever read by the strict grammar.
"""

import json
import logging
import time
from dataclasses import dataclass

import httpx

from bot.language.commands import Forget
from bot.language.free_text.forms import forms
from bot.language.parser import Message
from bot.language.reading import Catalogue
from bot.language.tokens import Unclear
from jobs.certificates import certificate_fault, tls_context
from storage.notes import Refusal

log = logging.getLogger("shikomi")

_MOST_BYTES = 100_000
_MOST_COMMANDS = 10
_INSTRUCTIONS = """\
A shop's staff wrote the message that follows. Answer with the plain commands that it means, one on
each line, and nothing else. If it means none of them, answer: none
In the patterns, [ ] is optional and < > may repeat, with commas. Write names in double quotes, days
as 2027-01-31 or as 2027-01-01 to 2027-01-07, and times as 14:30.
Today is {today:%A} {today}.

Commands:
{patterns}

Items:
{items}"""


@dataclass(frozen=True)
class LanguageModel:
    url: str
    model: str
    key: str | None = None
    seconds: float = 10.0

    def plain_commands(self, text: str, catalogue: Catalogue) -> list[str]:
        """None unless every line of its answer is a plain command."""
        try:
            answer = self._ask(text, catalogue)
            lines = [line.strip(" `") for line in answer.strip().splitlines() if line.strip(" `")]
            if len(lines) > _MOST_COMMANDS or "none" in lines:
                return []
            messages = [Message(line, catalogue) for line in lines]
            if any(isinstance(message.parse().command, Forget) for message in messages):
                return []  # it is not in the log, so could not wait for a yes
            return (
                [m.text for m in messages] if all(m.is_plain and m.tokens for m in messages) else []
            )
        except (Unclear, Refusal):
            return []
        except (
            httpx.HTTPError,
            httpx.InvalidURL,
            ValueError,
            LookupError,
            TypeError,
            AttributeError,
        ) as error:
            fault = certificate_fault(error)
            cause = f"its certificate is not trusted ({fault})" if fault else type(error).__name__
            log.warning("the language model gave no answer: %s", cause)
            return []

    def _ask(self, text: str, catalogue: Catalogue) -> str:
        instructions = _INSTRUCTIONS.format(
            today=catalogue.today,
            patterns="\n".join(form.pattern for form in forms().values()),
            items="\n".join(item.name for item in catalogue.items.values()),
        )
        messages = [{"role": "system", "content": instructions}, {"role": "user", "content": text}]
        url = self.url.rstrip("/").removesuffix("/chat/completions")
        url += "/v1" * (httpx.URL(url).path == "/") + "/chat/completions"
        deadline, body = time.monotonic() + self.seconds, b""
        with httpx.stream(
            "POST",
            url,
            json={"model": self.model, "messages": messages, "temperature": 0},
            headers={"Authorization": f"Bearer {self.key}"} if self.key else {},
            timeout=self.seconds,
            verify=tls_context(),
        ) as response:
            response.raise_for_status()
            for chunk in response.iter_bytes():
                body += chunk
                if len(body) > _MOST_BYTES or time.monotonic() > deadline:
                    raise httpx.ReadTimeout("too long")
        return json.loads(body)["choices"][0]["message"]["content"]
