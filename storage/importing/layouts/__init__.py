"""Stage 2: a sheet becomes records under our column names, still as text."""
