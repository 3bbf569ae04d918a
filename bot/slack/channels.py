"""Whether scheduled posts can go to a channel."""

from slack_sdk import WebClient
from slack_sdk.errors import SlackApiError

from bot.slack.outcomes import CALL_ERRORS, cause_of, error_code
from storage.notes import Note, Refusal


def postable_channel(client: WebClient, channel: str) -> str:
    """Its name, to show. Refuses one that we cannot post in, or that outsiders can read."""
    try:
        found = client.conversations_info(channel=channel)["channel"]
    except CALL_ERRORS as error:
        if error_code(error) == "channel_not_found":  # a private one, seen from outside
            raise Refusal("slack.not_invited", channel=Note("slack.that_channel")) from None
        if isinstance(error, SlackApiError) and error_code(error) == "missing_scope":
            raise Refusal("slack.cannot_see", scope=error.response.get("needed", "-")) from None
        raise Refusal("slack.no_look_up", cause=cause_of(error)) from None
    name = f"#{found.get('name') or channel}"
    if found.get("is_ext_shared") or found.get("is_pending_ext_shared"):
        raise Refusal("slack.outsiders_there", channel=name)
    if found.get("is_archived"):
        raise Refusal("slack.archived", channel=name)
    if found.get("is_member") is False:
        raise Refusal("slack.not_invited", channel=name)
    return name
