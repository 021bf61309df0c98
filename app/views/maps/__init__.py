"""A planar array's patterns over all directions."""
