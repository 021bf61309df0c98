"""Nulling jammers that nobody has located, from readings of the total power alone."""
