"""Timing that a design's clock and switches can run: rounding to it, and searching in it."""
