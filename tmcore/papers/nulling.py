"""Poli et al., "Adaptive Nulling in Time-Modulated Linear Arrays with Minimum Power Losses"."""

from .entries import Case, Preset

TOPIC = "Adaptive nulling"
PRESETS: list[Preset] = []
CASES: list[Case] = []
