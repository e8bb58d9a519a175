"""The esn2 dashboard."""
