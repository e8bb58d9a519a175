"""The files that a visitor can download from the page."""
