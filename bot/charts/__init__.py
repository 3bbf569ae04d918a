"""Charts, drawn only when someone asks for the picture."""
