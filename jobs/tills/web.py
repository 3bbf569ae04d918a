"""Requests to a till's server. No fault quotes a request or a reply, which may hold a secret."""

import random
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event
from typing import Any

import httpx
from pydantic import SecretStr

from jobs.certificates import certificate_fault, tls_context
from storage.notes import Refusal

FIRST_WAIT = 1.0  # seconds; it doubles with each try
_TRIES, _LONGEST_WAIT, _TIMEOUT = 5, 120, 60


class Unauthorized(Refusal):
    """The credentials were not accepted."""


class Web:
    def __init__(self, client: httpx.Client, stopping: Event) -> None:
        self._client, self._stopping = client, stopping

    def json(self, method: str, url: str, credentials: list[str], **request: Any) -> Any:
        """Waits out rate limits and passing faults. `credentials` names the settings in use."""
        for tried in range(_TRIES):
            if self._stopping.is_set():
                raise Refusal("tills.stopped")
            wait = FIRST_WAIT * 2**tried * random.uniform(0.5, 1)
            try:
                response = self._client.request(method, url, **request)
            except (httpx.HTTPError, httpx.InvalidURL) as error:
                if fault := certificate_fault(error):
                    raise Refusal("tills.certificate", cause=fault) from None
                refusal = Refusal("tills.unreachable", cause=type(error).__name__)
                if tried:
                    raise refusal from None
            else:
                if response.is_success:
                    return response.json()
                refusal = _refusal(response.status_code, credentials)
                if (asked := response.headers.get("Retry-After", "")).isdecimal():
                    wait = max(wait, int(asked))
                if wait > _LONGEST_WAIT or not (
                    response.is_server_error or response.status_code == 429
                ):
                    raise refusal
            if tried < _TRIES - 1:
                self._stopping.wait(wait)
        raise refusal


def _refusal(status: int, credentials: list[str]) -> Refusal:
    if status == 401:
        return Unauthorized("tills.refused", names=credentials, status=str(status))
    if status in (403, 429):
        return Refusal("tills.forbidden" if status == 403 else "tills.rate_limited")
    return Refusal("tills.http_error", status=str(status))


@contextmanager
def connected(stopping: Event) -> Iterator[Web]:
    with httpx.Client(verify=tls_context(), timeout=_TIMEOUT) as client:
        yield Web(client, stopping)


@contextmanager
def reading_replies() -> Iterator[None]:
    try:
        yield
    except (LookupError, ValueError, TypeError, AttributeError, ArithmeticError):
        raise Refusal("tills.unreadable") from None


def setting(name: str, value: SecretStr | str | None) -> str:
    """Fit to go in a header or an address."""
    text = (value.get_secret_value() if isinstance(value, SecretStr) else value or "").strip()
    if not (text and text.isascii() and text.isprintable() and " " not in text):
        raise Refusal("tills.bad_setting", name=name)
    return text
