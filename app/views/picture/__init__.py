"""The array and its waves."""
