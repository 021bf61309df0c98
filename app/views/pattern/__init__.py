"""The harmonic patterns in a cut, still or played through the period."""
