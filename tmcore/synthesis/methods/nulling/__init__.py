"""Adaptive nulling: blind, as in the paper, or direct, for known directions."""
