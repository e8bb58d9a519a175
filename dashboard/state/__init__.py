"""One visitor's point, options, link, saved file and data."""
