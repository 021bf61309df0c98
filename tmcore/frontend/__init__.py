"""What the dashboard uses of the engine beyond its public API. Its imports stop here."""
