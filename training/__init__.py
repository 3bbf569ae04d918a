"""Trains the learned layer of bot/language from the examples. `make retrain` runs it."""
