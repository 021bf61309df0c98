"""What real switches and controllers do to a design."""

from collections.abc import Iterable

import numpy as np

from ... import checks
from ...analysis.interference import null_depths_db
from ...analysis.metrics import analyze, sideband_level_db
from ...analysis.spectrum import waveforms
from ...errors import InputError
from ...model.clock import on_clock
from ...model.design import Design
from ...model.origin import Origin
from ...model.pulses import Pulses
from ...numpy_types import Bools


def quantize(design: Design, ticks: int, *, min_ticks: int = 1) -> Design:
    """Round the timing to a clock of `ticks` a period, with no pulse or gap under `min_ticks`."""
    origin = Origin("quantize", {"ticks": ticks, "min_ticks": min_ticks})
    return design.replace(pulses=on_clock(design.pulses, ticks, min_ticks), origin=origin)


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
    """The design as imperfect switches would run it, again as ordinary pulses.

    `rise` replaces every pulse's rise time. An open switch passes a field `isolation_db` under a
    closed one's, in phase with it. Failed elements are given by their numbers, from 1; a
    multi-level one that is stuck on holds the level that it has at time 0.
    """
    settings = {"stuck_on": list(stuck_on), "stuck_off": list(stuck_off)}
    on, off = _chosen(design, settings["stuck_on"]), _chosen(design, settings["stuck_off"])
    if (on & off).any():
        raise InputError(f"element {(on & off).argmax() + 1} cannot be stuck both on and off")
    pulses = design.pulses
    held = np.where(pulses.on_off | off, 1.0, waveforms(design, [0.0])[:, 0])
    pulses = _with_steady_rows(pulses, ~(on | off)[pulses.element], on | off, held, on)
    if rise is not None:
        pulses = pulses.replace(rise=checks.number("the rise time (periods)", rise, 0, 1))
    if isolation_db is not None:
        leak = 10 ** (checks.level_below_peak("the isolation", isolation_db) / 20)
        # An on/off element has one switch for all its pulses; otherwise each pulse is a path.
        paths = np.zeros(design.elements, dtype=np.complex128)
        np.add.at(paths, pulses.element, pulses.complex_levels)
        floor = leak * np.where(pulses.on_off, 1.0, paths)
        leaky = np.abs(floor) > 1e-12 * leak
        lowered = pulses.replace(level=pulses.level * (1 - leak))
        pulses = _with_steady_rows(lowered, np.ones(len(pulses), dtype=bool), leaky, floor, leaky)
    origin = Origin("impair", {"rise": rise, "isolation_db": isolation_db, **settings})
    return design.replace(pulses=pulses, origin=origin)


def hardware_cost(ideal: Design, real: Design) -> dict[str, tuple[float | None, float | None]]:
    """The headline figures before and after, by name and unit."""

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
