"""How much to buy: one order at a time, or by a standing rule."""
