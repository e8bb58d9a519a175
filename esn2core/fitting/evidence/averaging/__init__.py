"""The posterior of the skewing direction and the shape, and the intervals that come from it."""
