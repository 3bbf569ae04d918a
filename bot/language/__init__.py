"""Text in English or Japanese becomes a typed command."""
