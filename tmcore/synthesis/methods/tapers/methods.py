"""Designs from a taper and a pulse alignment."""

import math

import numpy as np

from .... import checks
from ....analysis.metrics import beam
from ....analysis.reference import users_marks
from ....analysis.scanning import harmonic_lobes
from ....geometry.of_design import manifold_of
from ....model.array import AntennaArray, LinearArray
from ....model.design import Design
from ....model.origin import Origin
from ....model.planar_array import PlanarArray
from ....numpy_types import Bools, Floats
from ...hardware.rounding import durations_for, is_coded, on_times, runnable, switched_on
from .apertures import SPREADS, planar_taper
from .formulas import taper

ALIGNMENTS = ("start", "centred", "sequential", "random")
TAPER_TARGETS = ("durations", "amplitudes")
_SLOPES_TRIED, _SAME_PHASE_DEG = 32, 20.0


def taper_along(
    array: AntennaArray, name: str, sll_db: float, nbar: int, spread: str | None = None
) -> Floats:
    """A taper's weights, dealt out in the order in which the elements stand."""
    if isinstance(array, PlanarArray):
        return planar_taper(array, name, sll_db, nbar, spread)
    checks.choice("a taper's spread", spread or SPREADS[0], SPREADS)
    return taper(name, len(array), sll_db, nbar)[np.argsort(np.argsort(array.x))]


def is_exact_on(design: Design) -> bool:
    """Whether it is the kind of array that the tapers' levels are worked out for."""
    return manifold_of(design).is_isotropic and not design.array.is_planar


def own_sll_db(array: AntennaArray, name: str) -> float | None:
    """The SLL of a taper that takes no level."""
    plain = array if array.is_planar else LinearArray.uniform(len(array))
    level = beam(Design(plain.with_weights(taper_along(plain, name, -30.0, 4))), 0).sll_db
    return level and max(math.ceil(10 * level) / 10, -100.0)


def _flipped(phases_deg: Floats, chosen: Bools) -> Floats:
    return np.where(chosen, phases_deg + np.where(phases_deg > 0, -180.0, 180.0), phases_deg)


def _is_one_slope(array: AntennaArray, phases_deg: Floats, rival_deg: Floats) -> bool:
    """Whether the elements add up in some direction, and better than with the rival phases."""
    own, rival = (
        harmonic_lobes(Design(array.replace(amplitudes=1.0, phases_deg=each)), 0).peak.power
        for each in (phases_deg, rival_deg)
    )
    return own > max(0.9 * len(array) ** 2, 1.01 * rival)


def _without_signs(array: AntennaArray) -> Floats:
    """The static phases, less each jump of 180° from the slope that most neighbours follow."""
    order, phases = np.argsort(array.x), _flipped(array.phases_deg, array.amplitudes < 0)
    if array.is_planar:
        # Only Bayliss's taper leaves signs here, on one half along x.
        halved = _flipped(phases, array.centred[0] < -1e-9)
        return halved if np.ptp(phases) and _is_one_slope(array, halved, phases) else phases
    gaps, steps = np.diff(array.x[order]), np.diff(phases[order])

    def off_slope(slope: float) -> Floats:
        return np.abs((steps - slope * gaps + 180) % 360 - 180)

    # Only the closest neighbours show a slope without ambiguity.
    slopes = [0.0, *(((steps + 180) % 360 - 180) / gaps)[np.argsort(gaps)[:_SLOPES_TRIED]]]
    slope = min(
        slopes, key=lambda slope: (np.count_nonzero(off_slope(slope) > _SAME_PHASE_DEG), abs(slope))
    )
    negative = np.zeros(len(array), dtype=bool)
    negative[order[1:]] = np.cumsum(off_slope(slope) > 180 - _SAME_PHASE_DEG) % 2
    if not negative.any():
        return phases
    # Of the two signs, the one that leaves the phases nearer to 0.
    choices = (_flipped(phases, negative), _flipped(phases, ~negative))
    return max(choices, key=lambda choice: np.cos(np.radians(choice)).sum())


def apply_taper(
    design: Design,
    name: str = "chebyshev",
    *,
    sll_db: float = -30.0,
    nbar: int = 4,
    to: str = "durations",
    alignment: str = "start",
    seed: int = 0,
    spread: str | None = None,
) -> Design:
    r"""Replace a design's amplitudes and switching with a taper.

    A negative weight adds 180° to a static phase, and an earlier taper's signs are removed. The
    steering phases, the rise time and the goals stay.

    The weights are those of `taper`, dealt out in the order of the elements. So `sll_db` holds only
    for equally spaced isotropic elements; on others, `optimize_joint` can reach it.

    Parameters
    ----------
    design : Design
        The design.
    name : str, default "chebyshev"
        ``uniform``, ``chebyshev``, ``taylor``, ``villeneuve``, ``bayliss``, ``kaiser``,
        ``binomial``, ``hann``, ``hamming``, ``blackman``, ``triangular`` or ``cosine``.
    sll_db : float, default -30.0
        The sidelobe level, in dB, for ``chebyshev``, ``taylor``, ``villeneuve``, ``bayliss`` and
        ``kaiser``.
    nbar : int, default 4
        The number of nearly equal sidelobes plus one, for ``taylor``, ``villeneuve`` and
        ``bayliss``.
    to : str, default "durations"
        Whether the weights become the ``durations`` or the static ``amplitudes``.
    alignment : str, default "start"
        Where the pulses lie in the period, as in `align`.
    seed : int, default 0
        For the ``random`` alignment.
    spread : str, optional
        On a planar array, ``separable`` along x and y, or ``radial``. Without it, whichever suits
        the array's outline.

    Returns
    -------
    Design
        The tapered design.

    Raises
    ------
    InputError
        If an argument is out of range.

    Notes
    -----
    The carrier's excitation is the static weight times the duration, so either can carry the taper:

    .. math::

        a_{0n} = w_n \tau_n

    References
    ----------
    W. H. Kummer, A. T. Villeneuve, T. S. Fong and F. G. Terrio, "Ultra-Low Sidelobes from
    Time-Modulated Arrays", IEEE Transactions on Antennas and Propagation 11, 633–639, 1963.
    doi:10.1109/TAP.1963.1138102

    Examples
    --------
    >>> import tmcore as tm
    >>> design = tm.apply_taper(tm.Design(tm.LinearArray.uniform(16)), "chebyshev", sll_db=-30)
    >>> round(tm.analyze(design).sideband_loss_percent, 1)
    24.2
    """
    weights = taper_along(design.array, name, sll_db, nbar, spread)
    in_time = checks.choice("a taper's target", to, TAPER_TARGETS) == "durations"
    sizes, ones = np.abs(weights), np.ones(len(weights))
    phases = _flipped(_without_signs(design.array), weights < 0)
    tapered = design.replace(
        array=design.array.replace(amplitudes=ones if in_time else sizes, phases_deg=phases),
        useful_harmonics=users_marks(design) | {0} if users_marks(design) else (),
    )
    durations = durations_for(design, sizes) if in_time else ones
    tapered = switched_on(tapered, np.zeros(len(ones)), durations)
    settings = {"name": name, "sll_db": -abs(sll_db), "nbar": nbar, "to": to}
    if design.array.is_planar:
        settings["spread"] = spread
    origin = Origin("taper", {**settings, "alignment": alignment}, seed)
    return align(tapered, alignment, seed=seed).replace(origin=origin)


def align(design: Design, alignment: str, *, seed: int = 0) -> Design:
    """Delay each element's whole waveform by a simple rule, which leaves the carrier as it is.

    Parameters
    ----------
    design : Design
        The design.
    alignment : str
        The first pulse begins at 0 (``start``), sits mid-period (``centred``), begins where the
        previous element's on-time ends (``sequential``), or begins anywhere (``random``).
    seed : int, default 0
        For the ``random`` alignment.

    Returns
    -------
    Design
        The aligned design.

    Raises
    ------
    InputError
        If the alignment is unknown.
    """
    checks.choice("the alignment", alignment, ALIGNMENTS)
    pulses = design.pulses
    first = pulses.first_rows
    on_time = on_times(design) if is_coded(design) else pulses.on_time
    if alignment == "centred":
        starts = (1 - pulses.duration[first]) / 2
    elif alignment == "sequential":
        starts = np.cumsum(on_time) - on_time
    elif alignment == "random":
        starts = np.random.default_rng(checks.integer("seed", seed, low=0)).random(len(first))
    else:
        starts = np.zeros(len(first))
    offsets = pulses.start - pulses.start[first][pulses.element]
    aligned = design.with_pulses(start=starts[pulses.element] + offsets)
    return runnable(aligned).replace(origin=Origin("align", {"alignment": alignment}, seed))
