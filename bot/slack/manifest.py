"""The manifest from which each business creates its own Slack app."""

import json

COMMAND = "/shikomi"
SCOPES = (
    "app_mentions:read",
    "chat:write",
    "commands",
    "files:read",
    "files:write",
    "im:history",
    "users:read",
)


def manifest_json() -> str:
    manifest = {
        "display_information": {
            "name": "Shikomi",
            "description": "How much to make, and how much to order",
            "background_color": "#1f4e79",
        },
        "features": {
            "bot_user": {"display_name": "shikomi", "always_online": True},
            "app_home": {
                "home_tab_enabled": False,
                "messages_tab_enabled": True,
                "messages_tab_read_only_enabled": False,
            },
            "slash_commands": [
                {
                    "command": COMMAND,
                    "description": "Ask for a plan or a forecast",
                    "usage_hint": "plan Friday",
                    "should_escape": False,
                }
            ],
        },
        "oauth_config": {"scopes": {"bot": SCOPES}},
        "settings": {
            "event_subscriptions": {"bot_events": ["app_mention", "message.im"]},
            "interactivity": {"is_enabled": True},
            "socket_mode_enabled": True,
            "org_deploy_enabled": False,
            "token_rotation_enabled": False,
        },
    }
    return json.dumps(manifest, indent=2)
