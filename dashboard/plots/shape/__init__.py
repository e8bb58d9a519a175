"""The plots about shape: the leaf, the shape map, the far twin, and det I in each system."""
