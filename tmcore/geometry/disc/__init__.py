"""Patterns over the whole visible disc, against u + jv."""
