"""Things that show a design."""
