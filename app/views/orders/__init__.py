"""The line spectrum."""
