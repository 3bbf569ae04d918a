"""A file becomes checked rows, stored whole or not at all."""
