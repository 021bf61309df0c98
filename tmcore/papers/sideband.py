"""Maneiro-Catoira et al., "Time-Modulated Phased Array Controlled with Nonideal Bipolar Squared
Periodic Sequences"."""

from functools import partial

from ..analysis.metrics import beam
from ..model.array import LinearArray
from ..model.design import Design
from ..synthesis.methods.single_sideband import ssb, ssb_figures
from .entries import Case, Figure, Preset

# Δ and the scan angle from broadside, then as published: 5th harmonic, η_TMA, η_s, η, directivity.
_SCENARIOS = {
    "ssb-ideal": (0.0, 0, ("-14", "0.91", "0.89", "0.81", "11.64")),
    "ssb-047": (0.047, -20, ("-17", "", "", "2.9% less", "11.94")),
    "ssb-069": (0.069, 20, ("-22", "", "", "6.1% less", "12.01")),
    "ssb-080": (0.08, 0, ("-26", "9.35% more", "16.0% less", "8.14% less", "12.03")),
}


def _design(name: str) -> Design:
    delta, angle, _ = _SCENARIOS[name]
    return ssb(Design(LinearArray.uniform(16)), angle, 2 * delta)


def _figures(name: str) -> list[Figure]:
    design, (_, angle, published) = _design(name), _SCENARIOS[name]
    figures, main = ssb_figures(design), beam(design, 1)
    return [
        Figure("5th harmonic", published[0], figures.fifth_db),
        Figure("η_TMA", published[1], figures.harmonic_efficiency, "", 4),
        Figure("η_s", published[2], figures.feed_efficiency, "", 4),
        Figure("η", published[3], figures.efficiency, "", 4),
        Figure("Directivity", published[4], main.directivity_dbi, "dBi", 3),
        Figure("Direction from the axis", str(90 - angle), 90 - (main.peak_deg or 0.0), "°"),
    ]


def _title(name: str) -> str:
    return "Single sideband, Δ = {:g}, beam at {}°".format(*_SCENARIOS[name])


TOPIC = "Single sideband"
PRESETS = [Preset(name, _title(name), partial(_design, name)) for name in _SCENARIOS]
CASES = [Case(name, _title(name), partial(_figures, name)) for name in _SCENARIOS]
