"""Cells to a design, and back."""
