"""A first guess at the timing that gives each harmonic its beam."""

import numpy as np

from ...model.beam_goal import BeamGoal, mask_levels
from ...numpy_types import Complexes, Floats
from ..shaping.terms import sine
from ..shaping.variables import Variables, outwardness


def _wanted_excitations(goal: BeamGoal, positions: Floats, chirp: float) -> Complexes:
    """An untapered aperture with about the goal's pattern."""
    z = positions - (positions.max() + positions.min()) / 2
    if goal.shape == "mask" and goal.lower:
        return _for_mask(goal, z, chirp)
    total = np.exp(-2j * np.pi * np.outer([sine(a) for a in goal.directions_deg], z)).sum(axis=0)
    if goal.shape == "difference":
        return total * np.sign(z)
    if goal.shape == "flat":
        ((low, high),) = goal.around((goal.flat_half_width_deg + goal.half_width_deg) / 2)
        return total * np.sinc(z * (sine(high) - sine(low)))
    return total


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
        wanted = _wanted_excitations(carrier, array.positions, chirp * steers)
        sizes *= np.abs(wanted) / max(np.abs(wanted).max(), 1e-300)
        put(variables.phases, (np.angle(wanted) / (2 * np.pi) - turns) % 1)
        turns = np.angle(wanted) / (2 * np.pi) if steers else turns
    durations = 0.05 + 0.8 * sizes
    if sidebands:
        order, wanted = (
            sidebands[0].harmonic,
            _wanted_excitations(sidebands[0], array.positions, chirp),
        )
        durations /= abs(order) if len(sidebands) == len(beams) else 1
        signs = np.sin(np.pi * abs(order) * durations) < 0
        centres = (turns - np.angle(wanted) / (2 * np.pi) + signs / 2) / order
        first = np.cumsum(pulses.counts) - pulses.counts
        put(variables.delays, (centres - (pulses.start + pulses.duration / 2)[first]) % 1)
    put(variables.durations, durations)
    return point
