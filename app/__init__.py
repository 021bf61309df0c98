"""The TMA Lab dashboard."""
