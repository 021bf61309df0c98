"""The timing: bars to drag, and a table of exact values."""
