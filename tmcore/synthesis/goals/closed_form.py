"""A first guess at the timing that gives each harmonic its beam."""

import numpy as np

from ...model.array import AntennaArray
from ...model.beam_goal import BeamGoal, mask_levels
from ...model.direction import turn
from ...numpy_types import Complexes, Floats
from ..shaping.terms import sine
from ..shaping.variables import Variables, outwardness


def _wanted_excitations(goal: BeamGoal, array: AntennaArray, chirp: float) -> Complexes:
    """An untapered aperture with about the goal's pattern."""
    if array.is_planar:
        return _on_a_plane(goal, *array.centred)
    z = array.x - (array.x.max() + array.x.min()) / 2
    if goal.shape == "mask" and goal.lower:
        return _for_mask(goal, z, chirp)
    total = np.exp(-2j * np.pi * np.outer([sine(a) for a in goal.directions_deg], z)).sum(axis=0)
    if goal.shape == "difference":
        return total * np.sign(z)
    if goal.shape == "flat":
        ((low, high),) = goal.around((goal.flat_half_width_deg + goal.half_width_deg) / 2)
        return total * np.sinc(z * (sine(high) - sine(low)))
    return total


def _on_a_plane(goal: BeamGoal, x: Floats, y: Floats) -> Complexes:
    from scipy.special import j0, jv

    total = sum(np.exp(-2j * np.pi * (x * d.uv.real + y * d.uv.imag)) for d in goal.directions)
    if goal.shape == "difference":
        return total * np.sign(((x + 1j * y) / turn(goal.phi_deg)).real)
    if goal.shape == "flat":
        # The transform of a disc, 2·J1(z) / z.
        z = 2 * np.pi * np.hypot(x, y) * sine((goal.flat_half_width_deg + goal.half_width_deg) / 2)
        return total * (j0(z) + jv(2, z))
    return np.asarray(total)


def _for_mask(goal: BeamGoal, z: Floats, chirp: float) -> Complexes:
    """The transform of the lower mask.

    With a `chirp` of ±1, each stretch of the aperture lights directions in proportion to the power
    that they need, which loads all elements evenly.
    """
    sines = np.linspace(sine(goal.lower[0][0]), sine(goal.lower[-1][0]), 16 + 4 * len(z))
    sizes = 10 ** (mask_levels(goal.lower, np.degrees(np.arcsin(sines)), is_floor=True) / 20)
    places = chirp * np.ptp(z) * (np.cumsum(sizes**2) / max(np.sum(sizes**2), 1e-300) - 0.5)
    turns = np.cumsum(places) * (sines[1] - sines[0])
    return np.sum(sizes * np.exp(2j * np.pi * (turns - np.outer(z, sines))), axis=1)


def closed_form(
    variables: Variables, beams: list[BeamGoal], edge_taper: float, chirp: float
) -> Floats:
    """Durations taper the carrier; centres give the lowest sideband its phases."""
    design = variables.base
    array, pulses, point = design.array, design.pulses, variables.start.copy()

    def put(owned: np.ndarray, values: Floats) -> None:
        point[owned[owned >= 0]] = values[owned >= 0]

    turns = np.angle(array.weights) / (2 * np.pi)
    sizes = 1 - edge_taper * outwardness(design) ** 2
    sidebands = sorted(
        (goal for goal in beams if goal.harmonic), key=lambda goal: abs(goal.harmonic)
    )
    for carrier in (goal for goal in beams if goal.harmonic == 0):
        steers = bool((variables.phases >= 0).any())
        wanted = _wanted_excitations(carrier, array, chirp * steers)
        sizes *= np.abs(wanted) / max(np.abs(wanted).max(), 1e-300)
        put(variables.phases, (np.angle(wanted) / (2 * np.pi) - turns) % 1)
        turns = np.angle(wanted) / (2 * np.pi) if steers else turns
    durations = 0.05 + 0.8 * sizes
    if sidebands:
        order, wanted = (
            sidebands[0].harmonic,
            _wanted_excitations(sidebands[0], array, chirp),
        )
        durations /= abs(order) if len(sidebands) == len(beams) else 1
        signs = np.sin(np.pi * abs(order) * durations) < 0
        centres = (turns - np.angle(wanted) / (2 * np.pi) + signs / 2) / order
        first = np.cumsum(pulses.counts) - pulses.counts
        put(variables.delays, (centres - (pulses.start + pulses.duration / 2)[first]) % 1)
    put(variables.durations, durations)
    return point
