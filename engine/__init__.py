"""Forecasts and decides. Internal: docs/interface.md lists what is public."""
