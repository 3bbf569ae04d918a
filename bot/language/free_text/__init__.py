"""The learned layer: free text → plain commands, with a confidence. See docs/language.md."""
