"""The kept designs."""
