"""The files that the page hands out."""
