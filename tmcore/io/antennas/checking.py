"""The ports' patterns side by side, each step with what it finds wrong."""

from dataclasses import replace

import numpy as np

from ...errors import InputError, Question
from ...model.array import AntennaArray
from ...numpy_types import Complexes, Floats, Ints
from ..elements.solver_text import WATTS_OF_A_VOLT
from ..tables.column import listing
from . import compacting, pairing, powers
from .files import Files
from .phase_centres import FARTHEST_CENTRE, centres, likeliest_places, referred_to
from .port import FarField, Port


class Findings:
    """All that is wrong is told at once. A user may trust the files despite a `doubt`."""

    def __init__(self) -> None:
        self.notes: list[str] = []
        self.faults: list[tuple[str, str]] = []

    def fault(self, line: str, answer: str = "") -> None:
        if line:
            self.faults.append((line, answer))

    def doubt(self, line: str) -> None:
        self.fault(line, "trust")

    def settle(self, trust: bool) -> None:
        left = [(line, answer) for line, answer in self.faults if not (trust and answer == "trust")]
        if not left:
            self.notes += [f"Trusted, although {line}." for line, _ in self.faults]
            return
        lines, answers = zip(*left, strict=True)
        message = lines[0]
        if len(lines) > 1:
            numbered = (f"({number}) {line}" for number, line in enumerate(lines, 1))
            message = f"the files have {len(lines)} faults: {'. '.join(numbered)}"
        raise Question(message, *dict.fromkeys(answers)) if all(answers) else InputError(message)


def stacked(ports: list[Port]) -> FarField:
    """Each field for a unit wave, so that its square is a realised gain. Unstated, that is 1 W."""
    first = ports[0]
    for port in ports:
        if not port.far_field.has_grid_of(first.far_field):
            raise InputError(f"{port.label} is not on the same grid of angles as {first.label}")
        if not port.far_field.values.any():
            raise InputError(f"{port.label} radiates nothing")
        if port.drive.ohms == 0 and len(ports) > 1:
            raise InputError(
                f"in {port.label} the other ports have no load, so they are shorted: give each "
                "an LD card of its resistance, such as 50 Ω"
            )
    scales = [np.complex64(np.sqrt(WATTS_OF_A_VOLT) / (port.drive.wave or 1)) for port in ports]
    values = [port.far_field.values * scale for port, scale in zip(ports, scales, strict=True)]
    return compacting.to_the_horizon(replace(first.far_field, values=np.array(values)))


def smoothed(stack: FarField, ports: list[Port], elements: Floats, findings: Findings) -> FarField:
    """With each phase referred to its element. Differences of height stay in the fields."""
    stated = pairing.stated_places(ports)
    if stated is None:
        places, is_shared = likeliest_places(stack, elements)
        point = "one point for them all" if is_shared else "each element's own place"
        findings.notes.append(f"By their slopes, the phases refer to {point}.")
        smooth = referred_to(stack, places)
        errors = centres(smooth)
    else:
        here = elements + np.mean(stated - elements, axis=0)
        is_local = np.array([[port.is_local] for port in ports])
        smooth = referred_to(stack, here - np.where(is_local, stated, 0.0))
        errors = centres(smooth) + here - stated
    distances = np.hypot(errors[:, 0], errors[:, 1] if len(stack.phis_deg) else 0.0)
    far = [
        f"{ports[n].label} ({distances[n]:.2f} λ)"
        for n in np.flatnonzero(distances > FARTHEST_CENTRE)
    ]
    if far:
        hint = "; the order, the spacing or the phases' sign may be wrong" if stated is None else ""
        findings.doubt(f"the phase centres lie far from the elements, for {listing(far, 6)}{hint}")
    return smooth


def in_order(
    array: AntennaArray, ports: list[Port], findings: Findings
) -> tuple[AntennaArray, Ints]:
    """Each element's pattern. If the places do not agree, the files' own serve the other checks."""
    places, given = pairing.stated_places(ports), np.arange(len(ports))
    if len(ports) != len(array):
        line = f"the design has {len(array):,} elements, but there are {len(ports):,} patterns"
        if places is None:
            raise InputError(line)
    elif places is None:
        return array, given
    else:
        order, line = pairing.by_place(array, places, findings.notes)
        if not line:
            return array, order
    findings.fault(line, "take_layout")
    return pairing.layout_of(ports), given


def checked_scattering(
    files: Files,
    order: Ints,
    cross_powers: Complexes | None,
    ohms: float | None,
    findings: Findings,
) -> Complexes | None:
    """In the elements' order, and against the resistance that the patterns' ports had."""
    if (network := files.scattering) is None:
        return None
    numbers, line = pairing.by_name(files.ports, network, findings.notes)
    findings.fault(line)
    numbers = None if numbers is None else numbers[order]
    if numbers is not None and ohms is None:
        ohms = powers.port_ohms(network, numbers, files.ports, cross_powers)
    ohms = ohms or powers.USUAL_OHMS
    if not np.allclose(network.ohms, ohms):
        findings.notes.append(f"The S matrix was referred to the patterns' ports, of {ohms:g} Ω.")
    matrix, line = powers.made_passive(network.against(ohms), network.label, findings.notes)
    findings.fault(line)
    if numbers is None or line:
        return None
    matrix = matrix[np.ix_(numbers, numbers)]
    findings.doubt(powers.current_fault([files.ports[n] for n in order], matrix, network.label))
    return matrix


def levelled(
    ports: list[Port],
    whole: bool,
    radiated: Complexes,
    matrix: Complexes | None,
    findings: Findings,
) -> tuple[float | None, Complexes]:
    """The factor that makes gains of the patterns' powers, if known; and the cross powers."""
    mean, notes = float(radiated.diagonal().real.mean()), findings.notes
    scale = 1.0 if all(port.drive.wave for port in ports if not port.drive.fault) else None
    is_of_a_watt = whole and powers.PLAUSIBLE[0] < mean < powers.PLAUSIBLE[1]
    if scale is None and is_of_a_watt and all(port.hertz for port in ports):
        scale = 1.0
        notes.append("The files do not state the incident power, which was taken to be 1 W.")
    if whole:
        findings.doubt(powers.power_fault(ports, radiated, matrix, scale is not None))
    lossless = None if matrix is None else powers.accepted(matrix)
    most = 1.0 if lossless is None else float(lossless.diagonal().real.mean())
    if not whole and scale and lossless is not None:
        notes.append("The patterns are one cut, so the power is that of antennas without loss.")
        return scale, lossless
    if not whole:
        notes.append("One cut stands for the whole sphere, as if alike all around the x axis.")
        radiated = radiated if scale is None else radiated / max(mean, 1.0)
    if scale is None and lossless is not None:
        notes.append("The patterns' level is relative, and was set as for antennas without loss.")
        return most / mean, radiated
    if scale is None:
        notes.append("The patterns' level is relative, so the gain leaves out mismatch and loss.")
    elif whole and lossless is not None and mean < 0.9 * most:
        notes.append(
            f"The antennas radiate {100 * mean / most:.0f}% of the power that they accept."
        )
    return scale, radiated
