"""The thin layer between storage and the models: it loads a shop, and stores what was fitted."""
