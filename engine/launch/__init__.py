"""New items: how they will sell, and whether they will last."""
