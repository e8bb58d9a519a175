"""A result as warnings, sentences and tables. Terminals, pages and notebooks only render these."""
