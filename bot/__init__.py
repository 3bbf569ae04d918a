"""Talks to people. Internal: docs/interface.md lists what is public."""
