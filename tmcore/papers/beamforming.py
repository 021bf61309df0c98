"""Poli et al., "Harmonic Beamforming in Time-Modulated Linear Arrays"."""

from .entries import Case, Preset

TOPIC = "Harmonic beamforming"
PRESETS: list[Preset] = []
CASES: list[Case] = []
