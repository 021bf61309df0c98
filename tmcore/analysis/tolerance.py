"""A Monte Carlo study of timing, amplitude and phase errors."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np

from .. import checks
from ..cancel import Cancel
from ..displayed import Displayed
from ..errors import InputError
from ..geometry.lobes import Lobes
from ..geometry.of_design import domain_of
from ..kernels import fourier
from ..limits import NOISE_FLOOR
from ..model.design import Design
from ..model.direction import Direction
from ..model.goals import MAX_GOALS
from ..model.progress import OnProgress, Progress
from ..numpy_types import Complexes, Floats, Ints
from .comparison import wanted_sidebands
from .goal_report import GoalReport, decibels
from .masks import report_on
from .metrics import formed_beam, peak_direction
from .patterns import floored_db, powers
from .port_waves import reflects, waves_with
from .reference import received_order, reference_harmonic
from .scanning import rows_at_once
from .spectrum import radiated

PERCENTILES = (5, 50, 95)
MAX_TRIALS = 20_000
MAX_HARMONICS = 12
_ANGLES_DEG = np.linspace(-90, 90, 361)
_PULSES_AT_ONCE = 4000

#: One trial's pattern for each harmonic.
Patterns = dict[int, Lobes]


@dataclass(frozen=True)
class Tolerances(Displayed):
    """The spread of patterns and metrics. Each trial is against its own reference peak."""

    trials: int
    angles_deg: Floats
    #: For each harmonic, the 5th, 50th and 95th percentile at each angle: (3, angles).
    bands_db: dict[int, Floats]
    #: Each trial's SLLs, wanted beams' levels, SBLs and null depths, where it has one.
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
    passing = design.with_hardware(isolation_db=None) if reflects(design) else design
    pulses, count = radiated(passing), design.elements
    # Pulses of one element that meet at an instant are thrown by the same switch.
    instants = np.round(np.append(pulses.start, pulses.start + pulses.duration), 9) % 1
    _, edge = np.unique(np.round(np.tile(pulses.element, 2) + instants, 9), return_inverse=True)
    draws = rng.standard_normal((trials, edge.max() + 1 + 2 * count))
    early, late = np.split(sigmas[0] * draws[:, edge], 2, axis=1)
    duration = np.clip(pulses.duration + late - early, 0, 1)
    start, gain = pulses.start + early, 10 ** (sigmas[1] * draws[:, -count:] / 20)
    turn = np.exp(1j * np.radians(sigmas[2]) * draws[:, -2 * count : -count])
    weights = design.array.weights * gain * turn
    if reflects(design):
        each = zip(start, duration, weights, strict=True)
        periods = (waves_with(design, on, width, weights=fed) for on, width, fed in each)
        return np.stack([period.coefficients(orders) for period in periods], axis=1)
    owner = (pulses.element + count * np.arange(trials)[:, None]).ravel()
    rise, level = np.tile(pulses.rise, trials), np.tile(pulses.level, trials)
    rows = fourier.coefficients(owner, start.ravel(), duration.ravel(), rise, level, orders)
    return rows.reshape(len(orders), trials, count) * weights


def _measures(
    design: Design, main: int, asked: list[int], wanted: list[int]
) -> dict[str, Callable[[Patterns], float | None]]:
    """The figures to take of each trial, in dB, by name."""

    def sll(order: int, patterns: Patterns) -> float | None:
        lobes = patterns[order]
        if report := formed_beam(design, order):
            return report_on(lobes, report.goal, lobes.peak.power or 1.0, 1.0).sll_db
        return None if lobes.sidelobe is None else decibels(lobes.sidelobe.power / lobes.peak.power)

    def level(order: int, at: Direction | None, against: int, patterns: Patterns) -> float | None:
        lobes, scale = patterns[order], patterns[against].peak.power
        if scale == 0 or lobes.peak.power <= NOISE_FLOOR * patterns[main].peak.power:
            return None
        return decibels((lobes.peak.power if at is None else lobes.power_at(*at)) / scale)

    def over_mask(report: GoalReport, patterns: Patterns) -> float:
        lobes = patterns[report.goal.harmonic]
        found = report_on(lobes, report.goal, lobes.peak.power or 1.0, 1.0)
        return max(excess for excess in (found.over_db, found.under_db) if excess is not None)

    measures: dict[str, Callable[[Patterns], float | None]] = {}
    for order in (main, *wanted):
        name, report = f"h = {order:+d}" if order else "h = 0", formed_beam(design, order)
        measures["SLL" if order == main else f"SLL of {name}"] = partial(sll, order)
        shape = report.goal.shape if report else "sum"
        aims = report.goal.directions if report else [peak_direction(design, order)]
        for aim in filter(None, aims):
            if shape == "difference":
                measures[f"Null of {name} at {aim}"] = partial(level, order, aim, order)
            elif order != main or aim.angle_deg:
                measures[f"Level of {name} at {aim.rounded(1)}"] = partial(level, order, aim, main)
        if report and shape == "mask":
            measures[f"Beyond the mask of {name}"] = partial(over_mask, report)
    for order in asked[1:]:
        measures[f"SBL {order:+d}"] = partial(level, order, None, main)
    nulls = [(received_order(design), jammer.direction) for jammer in design.scenario.jammers]
    for order, at in [*nulls, *((null.harmonic, null.direction) for null in design.goals.nulls)]:
        name = "Null" if order == main else f"Null of h = {order:+d}"
        measures[f"{name} at {at}"] = partial(level, order, at, order)
    return measures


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
    """Study by Monte Carlo trials how random errors spread a design's patterns and figures.

    The errors are Gaussian, and constant within a trial. Each trial is measured exactly, against
    its own peak.

    Parameters
    ----------
    design : Design
        The design.
    timing : float, default 0.0
        The standard deviation of each switching edge's error, in periods.
    amplitude_db : float, default 0.0
        That of each element's gain error, in dB.
    phase_deg : float, default 0.0
        That of each element's phase error, in degrees.
    trials : int, default 1000
        The number of trials.
    harmonics : iterable of int, default (1, 2)
        Orders to study besides the reference harmonic, the wanted beams and the nulls.
    phi_deg : float, default 0.0
        On a planar array, the cut that the bands lie in, in degrees. The figures are over the whole
        visible disc.
    seed : int, default 0
        The same seed repeats a run.
    progress : callable, optional
        Is called a few times a second with a `Progress`.
    cancel : threading.Event, optional
        Once it is set, the study reports on the trials that it has made.

    Returns
    -------
    Tolerances
        ``spread()`` gives each figure's 5th, 50th and 95th percentile, and ``bands_db`` each
        harmonic's at ``angles_deg``. ``samples_db`` has every trial's figures.

    Raises
    ------
    InputError
        If every element is off, or an argument is out of range.

    Examples
    --------
    >>> import tmcore as tm
    >>> study = tm.tolerance_study(tm.preset("chebyshev-16"), phase_deg=2, trials=50)
    >>> low, median, high = study.spread()["SLL"]
    >>> -30 < low < median < high
    True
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
    asked = list(dict.fromkeys([main, *checks.harmonic_orders(harmonics).tolist()]))
    checks.integer("the number of harmonics", len(asked), 1, MAX_HARMONICS)
    wanted = wanted_sidebands(design)[:MAX_GOALS]
    nulled = [received_order(design), *(null.harmonic for null in design.goals.nulls)]
    orders = list(dict.fromkeys([*asked, *wanted, *nulled]))
    rng = np.random.default_rng(checks.integer("seed", seed, low=0))
    phi_deg = design.array.check_phi("the cut's φ", phi_deg)
    measures = _measures(design, main, asked, wanted)

    curves, done = [], 0
    samples: dict[str, list[float]] = {name: [] for name in measures}
    batch = int(np.clip(_PULSES_AT_ONCE // max(len(design.pulses), design.array.aperture), 1, 100))
    batch = max(1, min(batch, rows_at_once(design) // len(orders)))
    while done < trials and not (done and cancel is not None and cancel.is_set()):
        size = min(batch, trials - done)
        rows = _perturbed(design, np.array(orders), sigmas, size, rng).reshape(-1, design.elements)
        lobes = domain_of(design).scan(rows)
        scale = np.array([max(pattern.peak.power, 1e-300) for pattern in lobes[:size]])
        power = powers(design, rows, _ANGLES_DEG, phi_deg).reshape(len(orders), size, -1)
        curves.append(floored_db(power / scale[:, None]).astype(np.float32))
        for trial in range(size):
            patterns = dict(zip(orders, lobes[trial::size], strict=True))
            for name, measure in measures.items():
                if (level_db := measure(patterns)) is not None:
                    samples[name].append(level_db)
        done += size
        if progress:
            progress(Progress(done / trials))

    bands = np.percentile(np.concatenate(curves, axis=1), PERCENTILES, axis=1).astype(np.float64)
    by_order = {order: bands[:, index] for index, order in enumerate(orders)}
    samples_db = {name: np.array(levels) for name, levels in samples.items()}
    return Tolerances(done, _ANGLES_DEG.copy(), by_order, samples_db, done < trials, phi_deg)
