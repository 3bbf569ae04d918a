"""How many of each item to make."""
