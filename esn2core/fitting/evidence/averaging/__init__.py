"""The averaged likelihood: its grid over the shapes, and the rule for intervals from it."""
