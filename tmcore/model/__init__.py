"""Immutable, validated descriptions of a time-modulated array."""
