"""Turns a result into warnings, sentences and tables, for terminals, pages and notebooks."""
