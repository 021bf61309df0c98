"""Li et al., "A Novel Electronic Beam Steering Technique in Time Modulated Antenna Arrays"."""

from .entries import Case, Preset

TOPIC = "Beam steering"
PRESETS: list[Preset] = []
CASES: list[Case] = []
