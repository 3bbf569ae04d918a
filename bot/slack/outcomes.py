"""What a failed call to Slack means: whether it may have worked, and whether it may work later."""

from http.client import HTTPException
from socket import gaierror

import httpx
from slack_sdk.errors import SlackApiError

from jobs.certificates import certificate_fault
from storage.notes import Note

CALL_ERRORS = (SlackApiError, OSError, HTTPException, httpx.HTTPError)
_OUTCOME_UNKNOWN = ("fatal_error", "internal_error", "request_timeout")
_NOT_NOW = (
    "ratelimited",
    "rate_limited",
    "service_unavailable",
    "team_added_to_org",
    "org_login_required",  # these three while a workspace moves into an organisation
    "migration_in_progress",
)


def error_code(error: Exception) -> str | None:
    """Such as not_in_channel. None if Slack gave none, as when a proxy answers with a page."""
    if not isinstance(error, SlackApiError) or not isinstance(error.response.data, dict):
        return None
    code = error.response.data.get("error")
    return code if isinstance(code, str) and code.isidentifier() else None


def may_have_arrived(error: Exception) -> bool:
    """Whether Slack may have acted on the call, so that making it again could double a post."""
    if isinstance(error, SlackApiError):
        status, code = error.response.status_code, error_code(error)
        return status >= 500 or code in _OUTCOME_UNKNOWN or (status == 200 and code is None)
    never_left = isinstance(getattr(error, "reason", error), ConnectionRefusedError | gaierror)
    return not (never_left or certificate_fault(error))


def may_pass(error: Exception) -> bool:
    """Whether trying again later could work."""
    if isinstance(error, SlackApiError):
        is_busy = error.response.status_code == 429 or error_code(error) in _NOT_NOW
        return is_busy or may_have_arrived(error)
    if isinstance(error, httpx.HTTPStatusError):
        return error.response.status_code in (408, 429) or error.response.is_server_error
    return isinstance(error, CALL_ERRORS)


def cause_of(error: Exception) -> str:
    """A few words that are safe to show and to log: no address, token or user's text."""
    if isinstance(error, SlackApiError | httpx.HTTPStatusError):
        return error_code(error) or f"HTTP {error.response.status_code}"
    reason = getattr(error, "reason", error)
    return certificate_fault(error) or getattr(reason, "strerror", None) or type(reason).__name__


def untrusted(error: Exception) -> Note | None:
    """What to say, if the error is a certificate's fault."""
    fault = certificate_fault(error)
    return Note("slack.certificate", cause=fault) if fault else None
