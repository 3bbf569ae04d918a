"""A sales history becomes a demand distribution for each item and day."""
