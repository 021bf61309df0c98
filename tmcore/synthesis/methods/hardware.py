"""What real switches and controllers do to a design."""

from collections.abc import Iterable

import numpy as np

from ... import checks
from ...analysis.interference import null_depths_db
from ...analysis.metrics import analyze, sideband_level_db
from ...analysis.spectrum import waveforms
from ...errors import InputError
from ...model.clock import check_clock, on_clock
from ...model.design import Design
from ...model.hardware import paths_of
from ...model.origin import Origin
from ...model.pulses import Pulses
from ...numpy_types import Bools
from ..hardware.rounding import runnable


def quantize(design: Design, ticks: int, *, min_ticks: int | None = None) -> Design:
    """Round a design's timing to a controller's clock, which becomes that of its hardware.

    A lone pulse keeps its duration and its centre as nearly as it can; of several pulses, each edge
    is rounded.

    Parameters
    ----------
    design : Design
        The design.
    ticks : int
        The clock's ticks in a period.
    min_ticks : int, optional
        The shortest pulse or gap, in ticks. Without it, the hardware's, or else 1.

    Returns
    -------
    Design
        The rounded design.

    Raises
    ------
    InputError
        If an argument is out of range.

    Examples
    --------
    >>> import tmcore as tm
    >>> rounded = tm.quantize(tm.preset("chebyshev-16"), ticks=32)
    >>> (32 * rounded.pulses.duration[:4]).tolist()
    [9.0, 10.0, 15.0, 19.0]
    """
    check_clock(ticks, 1)
    return fitted(design.replace(hardware=design.hardware.clocked(ticks, min_ticks)))


def fitted(design: Design) -> Design:
    """The design rounded to its own hardware's clock and states."""
    hardware = design.hardware
    origin = Origin("quantize", {"ticks": hardware.ticks, "min_ticks": hardware.min_ticks})
    if hardware.states is not None or hardware.ticks is None:
        return runnable(design.replace(origin=origin))
    pulses = on_clock(design.pulses, hardware.ticks, hardware.min_ticks)
    return design.replace(pulses=pulses, origin=origin)


def _chosen(design: Design, numbers: Iterable[int]) -> Bools:
    indices = [
        checks.integer("a failed element's number", n, 1, design.elements) - 1 for n in numbers
    ]
    return np.isin(np.arange(design.elements), indices)


def _with_steady_rows(
    pulses: Pulses, keep: Bools, steady: Bools, levels: np.ndarray, on: Bools
) -> Pulses:
    """The kept rows, and for each `steady` element a row that is always on (or off)."""
    count = int(steady.sum())
    return Pulses(
        element=np.append(pulses.element[keep], np.flatnonzero(steady)),
        start=np.append(pulses.start[keep], np.zeros(count)),
        duration=np.append(pulses.duration[keep], on[steady]),
        level=np.append(pulses.level[keep], np.abs(levels[steady])),
        level_phase_deg=np.append(
            pulses.level_phase_deg[keep], np.degrees(np.angle(levels[steady]))
        ),
        rise=np.append(pulses.rise[keep], np.zeros(count)),
    )


def impair(
    design: Design,
    *,
    rise: float | None = None,
    isolation_db: float | None = None,
    stuck_on: Iterable[int] = (),
    stuck_off: Iterable[int] = (),
) -> Design:
    """Return a design as imperfect switches would run it, again as ordinary pulses.

    That shows what they cost. To design for a leak, give it as the design's `Hardware` instead.

    Parameters
    ----------
    design : Design
        The design.
    rise : float, optional
        Replaces every pulse's rise time, in periods.
    isolation_db : float, optional
        How far under a closed switch's field an open one's is, in dB. It is in phase.
    stuck_on : iterable of int, default ()
        The numbers (from 1) of elements that are stuck on. A multi-level one holds the level that
        it has at time 0.
    stuck_off : iterable of int, default ()
        The numbers of elements that are stuck off.

    Returns
    -------
    Design
        The impaired design.

    Raises
    ------
    InputError
        If an element is stuck both ways, or an argument is out of range.

    Examples
    --------
    >>> import tmcore as tm
    >>> leaky = tm.impair(tm.preset("chebyshev-16"), isolation_db=20)
    >>> round(tm.analyze(leaky).sll_db, 1)
    -26.1
    """
    settings = {"stuck_on": list(stuck_on), "stuck_off": list(stuck_off)}
    on, off = _chosen(design, settings["stuck_on"]), _chosen(design, settings["stuck_off"])
    if (on & off).any():
        raise InputError(f"element {(on & off).argmax() + 1} cannot be stuck both on and off")
    pulses = design.pulses
    held = np.where(pulses.on_off | off, 1.0, waveforms(design.replace(hardware=None), [0.0])[:, 0])
    pulses = _with_steady_rows(pulses, ~(on | off)[pulses.element], on | off, held, on)
    if rise is not None:
        pulses = pulses.replace(rise=checks.number("the rise time (periods)", rise, 0, 1))
    if isolation_db is not None:
        leak = 10 ** (checks.level_below_peak("the isolation", isolation_db) / 20)
        floor = leak * paths_of(pulses)
        leaky = floor != 0
        lowered = pulses.replace(level=pulses.level * (1 - leak))
        pulses = _with_steady_rows(lowered, np.ones(len(pulses), dtype=bool), leaky, floor, leaky)
    origin = Origin("impair", {"rise": rise, "isolation_db": isolation_db, **settings})
    impaired = design.replace(pulses=pulses, origin=origin)
    if isolation_db is None:
        return impaired
    # The leak is in the pulses now, whose levels are therefore no longer the switch's states.
    return impaired.with_hardware(isolation_db=None, states=None)


def hardware_cost(ideal: Design, real: Design) -> dict[str, tuple[float | None, float | None]]:
    """Set a design's headline figures beside those of its rounded or impaired copy.

    Parameters
    ----------
    ideal : Design
        The design as it was made.
    real : Design
        The same after `quantize`, `impair` or the like.

    Returns
    -------
    dict of tuple
        Each figure's two values, by its name and unit, such as ``"SLL (dB)"``.
    """

    def figures(design: Design) -> dict[str, float | None]:
        metrics, jammers = analyze(design, ()), design.scenario.jammers
        nulls = zip(jammers, null_depths_db(design), strict=True)
        return {
            "SLL (dB)": metrics.sll_db,
            "SBL1 (dB)": sideband_level_db(design, [1]),
            "SBL2 (dB)": sideband_level_db(design, [2]),
            "Beamwidth (°)": metrics.widest_deg,
            "Loss (%)": metrics.sideband_loss_percent,
            "Gain (dBi)": metrics.gain_dbi,
            **{f"Null at {jammer.direction} (dB)": depth for jammer, depth in nulls},
        }

    after = figures(real)
    return {name: (value, after.get(name)) for name, value in figures(ideal).items()}
