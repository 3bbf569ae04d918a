"""The manifest from which each business creates its own Slack app."""

import json

COMMAND = "/shikomi"
SCOPES = (
    "app_mentions:read",
    "channels:read",
    "chat:write",
    "commands",
    "files:read",
    "files:write",
    "groups:read",
    "im:history",
    "mpim:read",
    "users:read",
)
# They tell whether outsiders can read a channel or a group DM. The bot runs without them.
SHARING_SCOPES = ("channels:read", "groups:read", "mpim:read")


def manifest_json(url: str | None = None) -> str:
    """For Socket Mode, or with `url`, for `serve --http`."""
    address = {"request_url": url} if url else {}
    manifest = {
        "display_information": {
            "name": "Shikomi",
            "description": "How much to make, and how much to order",
            "background_color": "#1f4e79",
        },
        "features": {
            "bot_user": {"display_name": "shikomi", "always_online": True},
            "app_home": {
                "home_tab_enabled": True,
                "messages_tab_enabled": True,
                "messages_tab_read_only_enabled": False,
            },
            "slash_commands": [
                {
                    "command": COMMAND,
                    "description": "Ask for a plan or a forecast",
                    "usage_hint": "plan Friday",
                    "should_escape": True,
                    **({"url": url} if url else {}),
                }
            ],
        },
        "oauth_config": {"scopes": {"bot": SCOPES}},
        "settings": {
            "event_subscriptions": {
                "bot_events": ["app_home_opened", "app_mention", "message.im"],
                **address,
            },
            "interactivity": {"is_enabled": True, **address},
            "socket_mode_enabled": not url,
            "org_deploy_enabled": False,
            "token_rotation_enabled": False,
        },
    }
    return json.dumps(manifest, indent=2)
