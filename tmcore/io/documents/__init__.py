"""TMA Lab's own JSON formats."""
