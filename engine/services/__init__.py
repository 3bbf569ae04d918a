"""A module for each thing that a user can ask for.

A service loads the shop, applies the business's rules, runs the models, and returns a result.
It chooses no words: it speaks through a `Note` or a `Refusal`.
"""
