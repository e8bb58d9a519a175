"""Widgets and layout pieces that the views share."""
