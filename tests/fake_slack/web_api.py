"""The Web API methods that the bot may call, with Slack's errors."""

import itertools
import json
import time
from dataclasses import dataclass, field

from bot.slack.manifest import SCOPES
from tests.fake_slack.block_kit import check_blocks, check_view, need, walk, words

BOT, TEAM = "UBOT", "T1"
GROUP_DMS = ("CGROUP", "CGROUPSHARED")  # their ids look like any channel's
SHARED = ("CSHARED", "CGROUPSHARED")  # with another organisation


class Refused(Exception):
    """Slack answers ok: false with this error, and these fields beside it."""

    def __init__(self, error, **fields):
        super().__init__(error)
        self.fields = fields


@dataclass
class Post:
    channel: str
    ts: str
    thread: str | None
    body: dict

    @property
    def text(self):
        return words(self.body.get("blocks", []))

    @property
    def table(self):
        (table,) = (block for block in self.body["blocks"] if block["type"] == "table")
        return [[cell["text"] for cell in row] for row in table["rows"]]

    @property
    def buttons(self):
        parts = walk(self.body.get("blocks", []))
        return {part["text"]["text"]: part for part in parts if part.get("type") == "button"}


@dataclass
class File:
    name: str
    length: int
    data: bytes | None = None
    channel: str | None = None
    thread: str | None = None


@dataclass
class WebApi:
    url: str
    socket_url: str
    channels: set = field(
        default_factory=lambda: {"C1", "C2", "CSHARED", *GROUP_DMS}
    )  # those the bot is a member of
    users: dict = field(
        default_factory=lambda: {
            "UADMIN": {"is_admin": True},
            "USTAFF": {},
            "UGUEST": {"is_restricted": True},
            "USINGLE": {"is_restricted": True, "is_ultra_restricted": True},  # one channel only
            "UOUT": {"team_id": "T2", "is_admin": True},
        }
    )
    scopes: list = field(default_factory=lambda: list(SCOPES))
    archived: set = field(default_factory=set)
    response_urls: dict = field(default_factory=dict)  # name → channel
    posts: list = field(default_factory=list)
    responses: list = field(default_factory=list)  # sent to a response_url
    signs: list = field(default_factory=list)  # statuses, and lines that only one person sees
    uploads: list = field(default_factory=list)
    views: list = field(default_factory=list)
    homes: dict = field(default_factory=dict)
    files: dict = field(default_factory=dict)
    shared: dict = field(default_factory=dict)  # file id → what files.info says of it
    triggers: dict = field(default_factory=dict)
    numbers: itertools.count = field(default_factory=lambda: itertools.count(1))

    def new_ts(self):
        return f"1800000000.{next(self.numbers):06d}"

    def member_of(self, channel):
        if channel in self.users:
            return "D" + channel
        if channel not in self.channels and channel[1:] not in self.users:
            raise Refused("not_in_channel" if channel.startswith("C") else "channel_not_found")
        if channel in self.archived:
            raise Refused("is_archived")
        return channel

    def require(self, scope):
        if scope not in self.scopes:
            raise Refused("missing_scope", needed=scope, provided=",".join(self.scopes))

    def auth_test(self, _):
        return {"user_id": BOT, "bot_id": "B1", "team_id": TEAM, "team": "Komugi", "url": self.url}

    def apps_connections_open(self, _):
        return {"url": self.socket_url}

    def chat_postMessage(self, body):
        channel = self.member_of(body["channel"])
        check_message(body)
        post = Post(channel, self.new_ts(), body.get("thread_ts"), body)
        self.posts.append(post)
        return {"channel": channel, "ts": post.ts}

    def chat_postEphemeral(self, body):
        self.member_of(body["channel"])
        need(body["user"] in self.users and body["text"], "an ephemeral message")
        self.signs.append(("ephemeral", body["text"]))
        return {"message_ts": self.new_ts()}

    def assistant_threads_setStatus(self, body):
        self.member_of(body["channel_id"])
        need(body["thread_ts"], "a status needs a thread")
        self.signs.append(("status", body["status"]))
        return {}

    def users_list(self, _):
        self.require("users:read")
        ours = {user: facts for user, facts in self.users.items() if "team_id" not in facts}
        return {"members": [{"id": user, **facts} for user, facts in ours.items()]}

    def conversations_info(self, body):
        """A public channel (C) can be looked up from outside it, and a private one (G) cannot."""
        channel = body["channel"]
        is_mpim = channel in GROUP_DMS
        scopes = {"C": "channels:read", "G": "groups:read", "D": "im:read"}
        if channel[0] not in scopes:
            raise Refused("channel_not_found")
        self.require("mpim:read" if is_mpim else scopes[channel[0]])
        if is_mpim or channel[0] != "C":
            self.member_of(channel)
        return {
            "channel": {
                "id": channel,
                "name": channel.lower(),
                "is_mpim": is_mpim,
                "is_archived": channel in self.archived,
                "is_member": channel in self.channels,
                "is_ext_shared": channel in SHARED,
            }
        }

    def conversations_history(self, body):
        if body["channel"] in self.users:
            raise Refused("channel_not_found")
        if not body["channel"].startswith("D"):
            self.require("channels:history")
        posts = (post for post in self.posts if post.channel == body["channel"])
        return {
            "messages": [{"ts": post.ts, "metadata": post.body.get("metadata")} for post in posts]
        }

    conversations_replies = conversations_history

    def respond(self, name, body):
        check_message(body)
        need(sum(post.ts == name for post in self.responses) < 5, "response_url used up")
        self.responses.append(Post(self.response_urls[name], name, None, body))

    def files_getUploadURLExternal(self, body):
        need(int(body["length"]) > 0, "empty file")
        file_id = f"F{next(self.numbers)}"
        self.files[file_id] = File(body["filename"], int(body["length"]))
        return {"file_id": file_id, "upload_url": f"{self.url}/upload/{file_id}"}

    def files_completeUploadExternal(self, body):
        listed = json.loads(body["files"])
        need(body["channel_id"][0] in "CDG", "an upload needs a channel id")
        for entry in listed:
            file = self.files[entry["id"]]
            need(file.data is not None and len(file.data) == file.length, "upload length")
            file.channel, file.thread = self.member_of(body["channel_id"]), body.get("thread_ts")
            self.uploads.append(file)
        return {"files": listed}

    def files_info(self, body):
        if file := self.files.get(body["file"]):
            return {"file": {"shares": {"private": {file.channel: []}} if file.channel else {}}}
        if body["file"] not in self.shared:
            raise Refused("file_not_found")
        return {"file": self.shared[body["file"]]}

    def users_info(self, body):
        if body["user"] not in self.users:
            raise Refused("user_not_found")
        user = {"id": body["user"], "team_id": TEAM, "name": body["user"].lower()}
        user |= {"is_restricted": False, "is_ultra_restricted": False}
        return {"user": user | self.users[body["user"]]}

    def views_open(self, body):
        given = self.triggers.pop(body["trigger_id"], None)
        if given is None or time.monotonic() - given > 3:
            raise Refused("exchanged_trigger_id" if given is None else "expired_trigger_id")
        return self.views_update({"view_id": f"V{next(self.numbers)}", "view": body["view"]})

    def views_update(self, body):
        check_view(body["view"])
        self.views.append(body["view"] | {"id": body["view_id"]})
        return {"view": self.views[-1]}

    def views_publish(self, body):
        check_view(body["view"])
        self.homes[body["user_id"]] = body["view"]
        return {}


def check_message(body):
    need(1 <= len(body["text"]) <= 4000, "text length")
    need("<" not in body["text"], "unescaped text")
    check_blocks(body["blocks"])
