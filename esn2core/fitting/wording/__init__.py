"""Writes numbers, sentences and tables as plain text or as HTML."""
