"""A strict stand-in for Slack on loopback: the Web API over HTTP, and Socket Mode."""

from tests.fake_slack.server import APP_TOKEN, BOT, BOT_TOKEN, TEAM, FakeSlack

__all__ = ["APP_TOKEN", "BOT", "BOT_TOKEN", "TEAM", "FakeSlack"]
