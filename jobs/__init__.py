"""Decides when things happen. Internal: docs/interface.md lists what is public."""
