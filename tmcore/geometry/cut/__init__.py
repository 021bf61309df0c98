"""Patterns in one plane through broadside, against sin θ."""
