"""The search for the highest maximum of the likelihood."""
