"""One visitor's state: the point, the options, the link, a saved file and the data."""
