"""One model over all items and shops. docs/methods.md describes it."""
