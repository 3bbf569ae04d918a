"""Accuracy and speed, each beside its baseline. docs/benchmarks.md has the figures."""
