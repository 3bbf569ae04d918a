"""Keeps the facts. Internal: docs/interface.md lists what is public."""
