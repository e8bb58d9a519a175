"""A card is one plot or table with its caption and options, kept in step with the state."""
