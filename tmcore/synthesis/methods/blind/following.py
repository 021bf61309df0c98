"""Following jammers that have moved, with a few readings.

A plane wave that moves turns each element's field by a known phase, whatever that element's error.
So once the learned rows are split into plane waves, each jammer has two unknowns and not 2N.
"""

import math
from dataclasses import replace
from functools import reduce

import numpy as np

from ....numpy_types import Complexes, Floats, Ints
from ..nulling.programme import CarrierModel
from .estimate import Estimate, Evidence
from .probing import Read, gather, unseen_by

# A direction holds a jammer if the learned rows span this much of its plane wave.
_SPANNED = 0.85
_READINGS_A_JAMMER = 8


def _real_rows(waves: list[Complexes], count: int) -> Floats:
    return np.array([part for wave in waves for part in (wave.real, wave.imag)]).reshape(-1, count)


def jammed_points(spanned: Floats) -> Ints:
    """Where on the grid the learned rows hold a plane wave."""
    padded = np.concatenate([[0.0], spanned, [0.0]])
    return np.flatnonzero((spanned > _SPANNED) & (spanned >= padded[:-2]) & (spanned > padded[2:]))


def _plane_waves(carrier: CarrierModel, estimate: Estimate) -> list[tuple[float, Complexes]]:
    """Each jammer's sine, and its field at the elements, errors included; strongest first."""
    from scipy.optimize import nnls

    sizes, rows = estimate.principal()
    nominal, spanned = carrier.spanned(rows)
    inside, peaks = nominal @ rows.T, jammed_points(spanned)
    chosen: list[int] = []
    for peak in peaks[np.argsort(-spanned[peaks])]:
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
            float(carrier.sines[chosen[index]]),
            math.sqrt(powers[index]) * inside[chosen[index]] @ rows,
        )
        for index in np.argsort(-powers)
        if powers[index] > 0
    ]


def _found_again(
    carrier: CarrierModel,
    sine: float,
    wave: Complexes,
    probes: Floats,
    powers: Floats,
    rest: Floats,
) -> Complexes:
    """The moved wave that, with the `rest`, best explains some readings."""
    positions = carrier.design.array.positions
    own = np.maximum(powers - rest, 0.02 * powers)
    steps, step = carrier.sines - sine, carrier.sines[1] - carrier.sines[0]
    for _ in range(2):
        moved = wave * np.exp(2j * np.pi * np.outer(steps, positions))
        unit = np.abs(moved @ probes.T) ** 2 + 1e-300
        gains = np.sum(own * unit / powers**2, axis=1) / np.sum((unit / powers) ** 2, axis=1)
        misfit = np.sum(np.log(powers / (rest + gains[:, None] * unit)) ** 2, axis=1)
        # Of moves that explain the readings alike, the one that keeps the power.
        best = int(
            (misfit * (1 + 0.1 * np.abs(np.log(gains + 1e-300))) + 1e-4 * np.abs(steps)).argmin()
        )
        steps = steps[best] + np.linspace(-step, step, 41)
    return math.sqrt(gains[best]) * moved[best]


def relocate(
    carrier: CarrierModel,
    evidence: Evidence,
    read: Read,
    earlier: Estimate,
    durations: Floats,
    rng: np.random.Generator,
) -> Estimate | None:
    """An estimate for where the jammers are now; None if they were not plane waves."""
    count = len(durations)
    if not len(earlier.jamming) or not (found := _plane_waves(carrier, earlier)):
        return None
    waves = [wave for _, wave in found]
    for index, (sine, wave) in enumerate(found):
        others = _real_rows(waves[:index] + waves[index + 1 :], count)
        known = np.vstack([others, evidence.signal.real])
        signs = rng.choice([-1.0, 1.0], (_READINGS_A_JAMMER, len(durations)))
        gather(evidence, read, unseen_by(known, durations, signs))
        probes, powers = (
            evidence.probes[-_READINGS_A_JAMMER:],
            evidence.powers[-_READINGS_A_JAMMER:],
        )
        rest = evidence.predicted(replace(earlier, jamming=others), probes)
        waves[index] = _found_again(carrier, sine, wave, probes, powers, rest)
    moved = replace(earlier, jamming=np.zeros((0, count)))
    return evidence.fitted(reduce(Estimate.with_wave, waves, moved))
