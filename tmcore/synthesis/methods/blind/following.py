"""Following jammers that have moved, with a few readings.

A plane wave that moves turns each element's field by a known phase, whatever that element's error.
So once the learned rows are split into plane waves, each jammer has two unknowns and not 2N.
"""

import math
from dataclasses import replace
from functools import reduce

import numpy as np

from ....numpy_types import Complexes, Floats
from .estimate import Estimate, Evidence
from .probing import Read, gather, unseen_by
from .waves import PlaneWaves

_READINGS_A_JAMMER = 8


def _real_rows(waves: list[Complexes], count: int) -> Floats:
    return np.array([part for wave in waves for part in (wave.real, wave.imag)]).reshape(-1, count)


def _jammers(waves: PlaneWaves, estimate: Estimate) -> list[tuple[complex, Complexes]]:
    """Each jammer's place, and its field at the elements, errors included; strongest first."""
    from scipy.optimize import nnls

    (sizes, rows), nominal = estimate.principal(), waves.units
    inside = nominal @ rows.T
    chosen: list[int] = []
    for peak in waves.spanned_by(rows):
        # Real durations cannot tell a wave from its mirror image, or from a grating copy.
        twins = (nominal[chosen] @ nominal[peak], nominal[chosen] @ nominal[peak].conj())
        if not (np.abs(twins) > 0.9).any():
            chosen.append(peak)
    if not chosen:
        return []
    # Each wave's share of the form, weighted so that a weak row counts as much as a strong one.
    scaled = inside[chosen] / sizes
    shapes = np.array([np.outer(wave, wave.conj()).real.ravel() for wave in scaled])
    powers = nnls(shapes.T, np.eye(len(rows)).ravel())[0]
    return [
        (
            complex(waves.mesh.places[chosen[index]]),
            math.sqrt(powers[index]) * inside[chosen[index]] @ rows,
        )
        for index in np.argsort(-powers)
        if powers[index] > 0
    ]


def _found_again(
    waves: PlaneWaves,
    place: complex,
    wave: Complexes,
    probes: Floats,
    powers: Floats,
    rest: Floats,
) -> Complexes:
    """The moved wave that, with the `rest`, best explains some readings."""
    own = np.maximum(powers - rest, 0.02 * powers)
    steps = waves.mesh.places - place
    for _ in range(2):
        moved = wave * waves.domain.manifold.phases(steps)
        unit = np.abs(moved @ probes.T) ** 2 + 1e-300
        gains = np.sum(own * unit / powers**2, axis=1) / np.sum((unit / powers) ** 2, axis=1)
        misfit = np.sum(np.log(powers / (rest + gains[:, None] * unit)) ** 2, axis=1)
        # Of moves that explain the readings alike, the one that keeps the power.
        best = int(
            (misfit * (1 + 0.1 * np.abs(np.log(gains + 1e-300))) + 1e-4 * np.abs(steps)).argmin()
        )
        steps = steps[best] + waves.mesh.step * waves.domain.offsets(41)
    return math.sqrt(gains[best]) * moved[best]


def relocate(
    plane_waves: PlaneWaves,
    evidence: Evidence,
    read: Read,
    earlier: Estimate,
    durations: Floats,
    rng: np.random.Generator,
) -> Estimate | None:
    """An estimate for where the jammers are now; None if they were not plane waves."""
    count = len(durations)
    if not len(earlier.jamming) or not (found := _jammers(plane_waves, earlier)):
        return None
    waves = [wave for _, wave in found]
    for index, (place, wave) in enumerate(found):
        others = _real_rows(waves[:index] + waves[index + 1 :], count)
        known = np.vstack([others, evidence.signal.real])
        signs = rng.choice([-1.0, 1.0], (_READINGS_A_JAMMER, len(durations)))
        gather(evidence, read, unseen_by(known, durations, signs))
        probes = evidence.probes[-_READINGS_A_JAMMER:]
        powers = evidence.powers[-_READINGS_A_JAMMER:]
        rest = evidence.predicted(replace(earlier, jamming=others), probes)
        waves[index] = _found_again(plane_waves, place, wave, probes, powers, rest)
    moved = replace(earlier, jamming=np.zeros((0, count)))
    return evidence.fitted(reduce(Estimate.with_wave, waves, moved))
