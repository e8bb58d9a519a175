"""A visitor's data: where they come from, which columns are in use, and their results."""
