"""The machinery shared by the methods that shape harmonic patterns under limits."""
