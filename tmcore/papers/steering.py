"""Li et al., "A Novel Electronic Beam Steering Technique in Time Modulated Antenna Arrays"."""

from functools import partial
from typing import Any

from ..analysis.metrics import beam
from ..analysis.patterns import pattern_db
from ..analysis.receiver import receive
from ..model.array import LinearArray
from ..model.design import Design
from ..model.element import ElementPattern
from ..synthesis.methods.steering import optimize_steering, steer
from ..synthesis.result import Result
from .entries import Case, Figure, Preset

_ARRAY = Design(
    LinearArray.uniform(8),
    element=ElementPattern(gain_dbi=6.5),
    carrier_hz=3.25e9,
    modulation_hz=1e5,
)
# For each harmonic: SLL, gain, and the levels at 0°, +θ and -θ.
_TABLES = {
    20: {
        0: "-18.3 5.4 0 -26.7 -26.7",
        1: "-20 3.3 -25.1 -2.1 -25.6",
        -1: "-20 3.3 -25.1 -25.6 -2.1",
    },
    30: {0: "-18.3 5.4 0 -23.7 -23.7", 1: "-20 3.3 -60.6 -2.1 null", -1: "-20 3.3 -60.6 null -2.1"},
}


def _optimised(**control: Any) -> Result:
    return optimize_steering(_ARRAY, 30, sll_db=-20, **control)


def _beam_figures(design: Design, order: int, sll: str, gain: str) -> list[Figure]:
    figures = beam(design, order)
    return [
        Figure(f"h = {order} SLL", sll, figures.sll_db),
        Figure(f"h = {order} gain", gain, figures.gain_dbi, "dBi"),
        Figure(f"h = {order} directivity", "", figures.directivity_dbi, "dBi"),
    ]


def _table(angle: int) -> list[Figure]:
    design, angles, rows = steer(_ARRAY, angle), (0, angle, -angle), []
    for order, line in _TABLES[angle].items():
        sll, gain, *levels = line.split()
        rows += _beam_figures(design, order, sll, gain)
        for at, published, level in zip(
            angles, levels, pattern_db(design, order, angles)[0], strict=True
        ):
            rows.append(Figure(f"h = {order} level at {at}°", published, float(level)))
    return rows


def _third_table() -> list[Figure]:
    design = _optimised().design
    return _beam_figures(design, 0, "-20", "6.5") + _beam_figures(design, 1, "-20", "3.4")


def _directions() -> list[Figure]:
    design = steer(_ARRAY, 30, carrier_deg=10)
    published = {0: "10", 1: "30", -1: "-10"}
    return [
        Figure(f"h = {h} direction", text, beam(design, h).peak_deg, "°")
        for h, text in published.items()
    ]


def _reception() -> list[Figure]:
    reception = receive(steer(_ARRAY, 20), snr_db=[3], bits=20_000)
    return [
        Figure(f"BER of the {source.angle_deg:g}° source on h = {channel.harmonic}", "", ber, "", 4)
        for channel in reception.channels
        for source, ber in zip(reception.sources, channel.ber_by_source[:, 0].tolist(), strict=True)
    ]


TOPIC = "Beam steering"
PRESETS = [
    Preset("steer-20", "8 elements, sideband at 20°", partial(steer, _ARRAY, 20)),
    Preset("steer-30", "8 elements, sideband at 30°", partial(steer, _ARRAY, 30)),
    Preset("steer-30-optimised", "8 elements, most gain at 30°", _optimised, True),
    Preset(
        "steer-10-30", "Carrier at 10°, sideband at 30°", partial(steer, _ARRAY, 30, carrier_deg=10)
    ),
]
_GAIN = "Gain counts the power that open switches absorb, with the paper's 6.5 dBi element."
CASES = [
    Case("steer-20", "Table 1: the sideband at 20°", partial(_table, 20), _GAIN),
    Case("steer-30", "Table 2: the sideband at 30°", partial(_table, 30), _GAIN),
    Case("steer-30-optimised", "Table 3: durations optimised", _third_table),
    Case(
        "steer-10-30",
        "The carrier at 10° and the sideband at 30°",
        _directions,
        "The mirror rule holds for the sines of the angles; the paper applies it to the angles.",
    ),
    Case(
        "receiver",
        "Three BPSK sources at an SNR of 3 dB",
        _reception,
        "A BER of 0.5 is no reception. The paper does not define its SNR, so no figure compares.",
    ),
]
