"""Stage 4: rows go into the database."""
