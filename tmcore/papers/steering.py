"""Li et al., "A Novel Electronic Beam Steering Technique in Time Modulated Antenna Arrays"."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from ..analysis.metrics import beam
from ..analysis.patterns import pattern_db
from ..analysis.receiver import receive
from ..model.antennas import Dipoles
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
# For h = 0, 1 and -1: SLL, gain, and the levels at 0°, +θ and -θ.
_SIMULATED = {
    20: ("-18.3 5.4 0 -26.7 -26.7", "-20 3.3 -25.1 -2.1 -25.6", "-20 3.3 -25.1 -25.6 -2.1"),
    30: ("-18.3 5.4 0 -23.7 -23.7", "-20 3.3 -60.6 -2.1 null", "-20 3.3 -60.6 null -2.1"),
}
# The same figures as the prototype gave them, for Tables 1, 2 and 3.
_MEASURED = (
    ("-17.5 5.0 0 -25.8 -25.8", "-19.3 3.2 -28.2 -1.8 -24.3", "-19.2 3.1 -25.2 -31.7 -1.9"),
    ("-17.3 4.9 0 -27.5 -20.6", "-19.5 3.2 -24.7 -1.7 -32.9", "-20.1 3.0 -23.8 -25.8 -1.9"),
    ("-20.7 6.0 0 -22.4 -28.4", "-19.4 3.2 -25.9 -2.8 -26.4", "-19.4 3.0 -23.7 -22.6 -3.0"),
)


def _optimised(**control: Any) -> Result:
    return optimize_steering(_ARRAY, 30, sll_db=-20, **control)


def _beam_figures(design: Design, order: int, sll: str, gain: str) -> list[Figure]:
    figures = beam(design, order)
    return [
        Figure(f"h = {order} SLL", sll, figures.sll_db),
        Figure(f"h = {order} gain", gain, figures.gain_dbi, "dBi"),
        Figure(f"h = {order} directivity", "", figures.directivity_dbi, "dBi"),
    ]


def _table(design: Design, angle: int, lines: Iterable[str]) -> list[Figure]:
    angles, rows = (0, angle, -angle), []
    for order, line in zip((0, 1, -1), lines, strict=True):
        sll, gain, *levels = line.split()
        rows += _beam_figures(design, order, sll, gain)
        for at, published, level in zip(
            angles, levels, pattern_db(design, order, angles)[0], strict=True
        ):
            rows.append(Figure(f"h = {order} level at {at}°", published, float(level)))
    return rows


def _simulated(angle: int) -> list[Figure]:
    return _table(steer(_ARRAY, angle), angle, _SIMULATED[angle])


def _measured() -> list[Figure]:
    designs = ((20, steer(_ARRAY, 20)), (30, steer(_ARRAY, 30)), (30, _optimised().design))
    return [
        replace(figure, name=f"Table {number}, {kind}: {figure.name}")
        for number, ((angle, design), lines) in enumerate(zip(designs, _MEASURED, strict=True), 1)
        for kind, antennas in (("ideal", None), ("coupled", Dipoles(ground=0.25)))
        for figure in _table(design.replace(antennas=antennas), angle, lines)
        if figure.published
    ]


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
    Case("steer-20", "Table 1: the sideband at 20°", partial(_simulated, 20), _GAIN),
    Case("steer-30", "Table 2: the sideband at 30°", partial(_simulated, 30), _GAIN),
    Case("steer-30-optimised", "Table 3: durations optimised", _third_table),
    Case(
        "steer-measured",
        "Tables 1 to 3 as measured, beside ideal elements and coupled dipoles",
        _measured,
        "Our wire dipoles are not the paper's printed ones, so this is no fit.",
    ),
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
