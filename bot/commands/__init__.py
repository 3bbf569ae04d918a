"""A command becomes a Reply."""
