"""Maneiro-Catoira et al., on the single-sideband time-modulated phased array."""

from .entries import Case, Preset

TOPIC = "Single sideband"
PRESETS: list[Preset] = []
CASES: list[Case] = []
