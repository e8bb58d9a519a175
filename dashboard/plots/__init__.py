"""Arrays in, a picture out. Nothing here knows of widgets or visitors."""
