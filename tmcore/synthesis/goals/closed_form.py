"""A first guess at the timing that gives each harmonic its beam."""

import numpy as np

from ...geometry.domain import Domain
from ...geometry.manifold import Manifold
from ...geometry.of_design import domain_of
from ...model.beam_goal import BeamGoal, mask_levels
from ...model.direction import sine, turn
from ...numpy_types import Complexes, Floats
from ..shaping.variables import Variables, outwardness

# A mask's floor is not made up for where the elements have fallen under this share of their field.
_FADED = 0.3


def wanted_excitations(goal: BeamGoal, domain: Domain, chirp: float) -> Complexes:
    """An untapered aperture with about the goal's pattern."""
    manifold = domain.manifold.centred
    along = ((manifold.x + 1j * manifold.y) / turn(goal.cut_deg or 0.0)).real
    if goal.shape == "mask" and goal.lower:
        return _for_mask(goal, manifold, chirp * float(np.ptp(along)))
    total = manifold.relative_steering([each.uv for each in goal.directions]).conj().sum(axis=0)
    if goal.shape == "difference":
        return total * np.sign(along)
    if goal.shape == "flat":
        from scipy.special import hyp0f1

        ((low, high),) = goal.around((goal.flat_deg + goal.half_width_deg) / 2)
        z = np.pi * np.hypot(manifold.x, manifold.y) * (sine(high) - sine(low))
        # The transform of the flat top: sin z / z on a line, and 2·J1(z) / z on a plane.
        return total * hyp0f1(domain.dimensions / 2 + 1, -(z**2) / 4)
    return total


def _for_mask(goal: BeamGoal, manifold: Manifold, sweep: float) -> Complexes:
    """The transform of the lower mask, with the phases of a chirp.

    The chirp spreads the mask's power evenly over `sweep` wavelengths of the aperture.
    """
    count = 20 + round(8 * manifold.array.aperture)
    sines = np.linspace(sine(goal.lower[0][0]), sine(goal.lower[-1][0]), count)
    sizes = 10 ** (mask_levels(goal.lower, np.degrees(np.arcsin(sines)), is_floor=True) / 20)
    sources = sweep * (np.cumsum(sizes**2) / max(np.sum(sizes**2), 1e-300) - 0.5)
    fields = sizes * np.exp(2j * np.pi * np.cumsum(sources) * (sines[1] - sines[0]))
    places = sines * turn(goal.cut_deg or 0.0)
    element = manifold.element_field(places)
    element = np.maximum(element, _FADED * element.max() or 1.0)
    return manifold.adjoint((fields / element**2)[None], places)[0]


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
    if carrier := next((goal for goal in beams if goal.harmonic == 0), None):
        steers = bool((variables.phases >= 0).any())
        wanted = wanted_excitations(carrier, domain_of(design), chirp if steers else 0.0)
        sizes *= np.abs(wanted) / max(np.abs(wanted).max(), 1e-300)
        put(variables.phases, (np.angle(wanted) / (2 * np.pi) - turns) % 1)
        turns = np.angle(wanted) / (2 * np.pi) if steers else turns
    durations = 0.05 + 0.8 * sizes
    if sidebands:
        order = sidebands[0].harmonic
        wanted = wanted_excitations(sidebands[0], domain_of(design), chirp)
        if carrier is None:
            durations /= abs(order)
        signs = np.sin(np.pi * abs(order) * durations) < 0
        centres = (turns - np.angle(wanted) / (2 * np.pi) + signs / 2) / order
        put(variables.delays, (centres - pulses.centres[pulses.first_rows]) % 1)
    put(variables.durations, durations)
    return point
