"""A Monte Carlo study of timing, amplitude and phase errors."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from .. import checks
from ..cancel import Cancel
from ..displayed import Displayed
from ..errors import InputError
from ..kernels import fourier
from ..limits import FLOOR_DB, NOISE_FLOOR
from ..model.design import Design
from ..model.progress import OnProgress, Progress
from ..numpy_types import Complexes, Floats, Ints
from .interference import source_directions
from .patterns import radiate
from .reference import reference_harmonic
from .scanning import rows_at_once, scan

PERCENTILES = (5, 50, 95)
MAX_TRIALS = 20_000
MAX_HARMONICS = 12
_ANGLES_DEG = np.linspace(-90, 90, 361)
_PULSES_AT_ONCE = 4000


@dataclass(frozen=True)
class Tolerances(Displayed):
    """The spread of patterns and metrics. Each trial is against its own reference peak."""

    trials: int
    angles_deg: Floats
    #: For each harmonic, the 5th, 50th and 95th percentile at each angle: (3, angles).
    bands_db: dict[int, Floats]
    #: Each trial's SLL, SBL per harmonic and null depth per jammer, where it has one.
    samples_db: dict[str, Floats]
    stopped: bool
    #: The cut that the bands lie in.
    phi_deg: float = 0.0

    def spread(self) -> dict[str, tuple[float, ...]]:
        """The 5th, 50th and 95th percentile of each metric."""
        return {
            name: tuple(np.percentile(values, PERCENTILES).tolist())
            for name, values in self.samples_db.items()
            if len(values)
        }


def _perturbed(
    design: Design, orders: Ints, sigmas: Floats, trials: int, rng: np.random.Generator
) -> Complexes:
    """Excitations with fresh errors, as (orders, trials, elements)."""
    pulses, count = design.pulses, design.elements
    # Pulses of one element that meet at an instant are thrown by the same switch.
    instants = np.round(np.append(pulses.start, pulses.start + pulses.duration), 9) % 1
    _, edge = np.unique(np.round(np.tile(pulses.element, 2) + instants, 9), return_inverse=True)
    draws = rng.standard_normal((trials, edge.max() + 1 + 2 * count))
    early, late = np.split(sigmas[0] * draws[:, edge], 2, axis=1)
    duration = np.clip(pulses.duration + late - early, 0, 1)
    owner = (pulses.element + count * np.arange(trials)[:, None]).ravel()
    rise, level = np.tile(pulses.rise, trials), np.tile(pulses.complex_levels, trials)
    rows = fourier.coefficients(
        owner, (pulses.start + early).ravel(), duration.ravel(), rise, level, orders
    )
    gain = 10 ** (sigmas[1] * draws[:, -count:] / 20)
    turn = np.exp(1j * np.radians(sigmas[2]) * draws[:, -2 * count : -count])
    return rows.reshape(len(orders), trials, count) * design.array.weights * gain * turn


def _db(ratio: Floats) -> Floats:
    return 10 * np.log10(np.maximum(ratio, 10 ** (FLOOR_DB / 10)))


def tolerance_study(
    design: Design,
    *,
    timing: float = 0.0,
    amplitude_db: float = 0.0,
    phase_deg: float = 0.0,
    trials: int = 1000,
    harmonics: Iterable[int] = (1, 2),
    phi_deg: float = 0.0,
    seed: int = 0,
    progress: OnProgress | None = None,
    cancel: Cancel | None = None,
) -> Tolerances:
    """Draw Gaussian errors with these standard deviations, and measure each trial exactly.

    `timing` is in periods, and is drawn for each switching edge; the others are drawn for each
    element. An error is constant within a trial. The reference harmonic is always studied. On a
    planar array the figures are over the whole visible disc, and the bands in the cut at `phi_deg`.
    """
    main = reference_harmonic(design)
    if main is None:
        raise InputError("every element is off, so there is nothing to study")
    sigmas = np.array(
        [
            checks.number("the timing error (periods)", timing, 0, 0.5),
            checks.number("the amplitude error (dB)", amplitude_db, 0, 20),
            checks.number("the phase error (degrees)", phase_deg, 0, 180),
        ]
    )
    checks.integer("the number of trials", trials, 1, MAX_TRIALS)
    orders = np.array(list(dict.fromkeys([main, *checks.harmonic_orders(harmonics).tolist()])))
    checks.integer("the number of harmonics", len(orders), 1, MAX_HARMONICS)
    rng = np.random.default_rng(checks.integer("seed", seed, low=0))
    phi_deg, jammers = design.array.check_phi("the cut's φ", phi_deg), design.scenario.jammers
    cut = (_ANGLES_DEG, np.full(len(_ANGLES_DEG), phi_deg))
    angles, phis = np.hstack([cut, source_directions(jammers)])

    curves, peaks, sidelobes, done = [], [], [], 0
    batch = int(np.clip(_PULSES_AT_ONCE // max(len(design.pulses), design.array.aperture), 1, 100))
    if design.array.is_planar:
        batch = max(1, min(batch, rows_at_once(design) // len(orders)))
    while done < trials and not (done and cancel is not None and cancel.is_set()):
        size = min(batch, trials - done)
        rows = _perturbed(design, orders, sigmas, size, rng).reshape(-1, design.elements)
        lobes = scan(design, rows)
        tops = np.array([pattern.peak.power for pattern in lobes]).reshape(len(orders), size)
        scale = np.maximum(tops[0], 1e-300)
        power = np.abs(radiate(design, rows, angles, phis)).reshape(len(orders), size, -1) ** 2
        curves.append(_db(power / scale[:, None]).astype(np.float32))
        peaks.append(tops / scale)
        sidelobes += [p.sidelobe.power / p.peak.power for p in lobes[:size] if p.sidelobe]
        done += size
        if progress:
            progress(Progress(done / trials))

    levels, shown = np.concatenate(curves, axis=1), len(_ANGLES_DEG)
    samples = {"SLL": _db(np.array(sidelobes))}
    for order, ratios in zip(orders[1:], np.hstack(peaks)[1:], strict=True):
        samples[f"SBL {order:+d}"] = _db(ratios[ratios > NOISE_FLOOR])
    for index, jammer in enumerate(jammers):
        samples[f"Null at {jammer.direction}"] = levels[0, :, shown + index].astype(np.float64)
    bands = np.percentile(levels[..., :shown], PERCENTILES, axis=1)
    by_order = {
        int(order): bands[:, index].astype(np.float64) for index, order in enumerate(orders)
    }
    return Tolerances(done, _ANGLES_DEG.copy(), by_order, samples, done < trials, phi_deg)
