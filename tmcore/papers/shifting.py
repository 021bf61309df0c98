"""Poli et al., "Pattern Synthesis in Time-Modulated Linear Arrays through Pulse Shifting"."""

from ..model.array import LinearArray
from ..model.design import Design
from ..synthesis.tapering import apply_taper
from .entries import Case, Preset


def chebyshev() -> Design:
    return apply_taper(Design(LinearArray.uniform(16)), "chebyshev", sll_db=-30)


TOPIC = "Pulse shifting"
PRESETS = [Preset("chebyshev-16", "16 elements, -30 dB Chebyshev", chebyshev)]
CASES: list[Case] = []
