"""Numbers and curves computed from a design."""
