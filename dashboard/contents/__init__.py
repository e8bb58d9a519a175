"""What each card shows, from a state and with no widgets. `registry.py` finds it by name."""
