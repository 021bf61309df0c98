"""The design's figures and goals, as text."""
