"""The one judge: a design against all of its goals, on the exact metrics."""

import math
from collections.abc import Iterator
from dataclasses import replace

from ..geometry.of_design import domain_of
from ..limits import FLOOR_DB
from ..model.beam_goal import BeamGoal
from ..model.design import Design
from ..model.direction import Direction
from ..model.goals import HARMLESS, Goals, NullGoal
from ..model.requirement import Requirement
from .bounds import worst_sideband
from .goal_report import decibels
from .masks import beam_report
from .metrics import analyze, beam, sideband_level_db
from .power import switch_count
from .reasons import of_rounding, reason_for
from .reference import received_order, reference, useful_orders
from .runnable import faults
from .scanning import harmonic_lobes

# A beam must peak within this share of its main region's half width, and of the narrowest beam.
_SHARE_OF_REGION, _SHARE_OF_BEAM = 0.1, 0.15
# A jammer that arrives this far under the signal is harmless, even if it is over the noise.
_UNDER_SIGNAL_DB = 40.0
#: Nulls on jammers are of use only if the signal stays inside the half-power beam.
SIGNAL_LEVEL, SIGNAL_IN_BEAM_DB = "Level towards the signal", -3.0


def judge(design: Design, goals: Goals | None = None) -> tuple[Requirement, ...]:
    """Hold a design to its goals, on the exact metrics.

    Parameters
    ----------
    design : Design
        The design.
    goals : Goals, optional
        Goals to use in place of the design's own.

    Returns
    -------
    tuple of Requirement
        Each limit, beside what the design achieves. Then, as missed ones, whatever its hardware
        cannot run.

    Examples
    --------
    >>> import tmcore as tm
    >>> (row,) = tm.judge(tm.preset("chebyshev-16"), tm.Goals(sll_db=-35))
    >>> row.outcome, round(row.margin, 1)
    ('missed', -5.0)
    """
    goals = goals or design.goals
    rows = [
        replace(
            row, reason=row.reason or reason_for(design, goals, row) or of_rounding(design, row)
        )
        for row in requirements(design, goals)
    ]
    return (*_blaming_leak(design, goals, rows), *faults(design))


def _blaming_leak(design: Design, goals: Goals, rows: list[Requirement]) -> list[Requirement]:
    """Where the same pulses meet a goal on switches that do not leak."""
    isolation_db = design.hardware.isolation_db
    if isolation_db is None or all(row.met for row in rows):
        return rows
    tight = requirements(design.with_hardware(isolation_db=None), goals)
    met = {(row.name, row.source) for row in tight if row.met}
    reason = f"With these pulses, the isolation of {isolation_db:g} dB stands in the way."
    return [
        replace(row, reason=reason) if not row.met and (row.name, row.source) in met else row
        for row in rows
    ]


def requirements(design: Design, goals: Goals) -> tuple[Requirement, ...]:
    """The verdict on the goals alone, without the reasons, which a search has no use for."""
    if goals.is_empty:
        return ()
    goals.check_for(design.array)
    found = reference(design)
    if found is None:
        return (Requirement.exact("Radiated power", 0.0, None, "%", at_least=True),)
    counts_unwanted = goals.max_loss_percent is not None or goals.other_sbl_db is not None
    if counts_unwanted and goals.useful_harmonics != design.goals.useful_harmonics:
        design = design.with_goals(goals)
    rows = [
        replace(row, source=("beams", index))
        for index, goal in enumerate(goals.beams)
        for row in beam_rows(design, goal)
    ]
    rows += [
        replace(_null_row(design, null), source=("nulls", index))
        for index, null in enumerate(goals.nulls)
    ]
    rows += [replace(row, source=key) for key, row in _limit_rows(design, goals, found.order)]
    return tuple(rows)


def pointing_tolerance(design: Design, goal: BeamGoal) -> float:
    """How far in sin θ a beam's peak may lie from its direction."""
    narrowest = 0.886 * domain_of(design).resolution
    return min(_SHARE_OF_REGION * math.radians(goal.half_width_deg), _SHARE_OF_BEAM * narrowest)


def beam_rows(design: Design, goal: BeamGoal) -> list[Requirement]:
    """The requirements of one beam, on a design that radiates."""
    report, name = beam_report(design, goal), f"h = {goal.harmonic}"
    figures = beam(design, goal.harmonic)
    if figures.level_db is None:
        return [Requirement.exact(f"{name} level", goal.level_db or -100.0, None, at_least=True)]
    rows = []
    if goal.shape in ("sum", "multi"):
        rows.append(_pointing_row(design, goal, report.directions))
    if goal.sll_db is not None:
        rows.append(_sll_row(design, goal.harmonic, f"{name} SLL", goal.sll_db, report.sll_db))
    hpbw_deg = report.hpbw_deg if goal.shape == "sum" else figures.widest_deg

    def add(
        label: str, limit: float | None, figure: float | None, unit: str, at_least: bool = False
    ) -> None:
        if limit is not None:
            rows.append(Requirement.exact(f"{name} {label}", limit, figure, unit, at_least))

    if report.ripple_db is not None:
        add("ripple", goal.ripple_db, report.ripple_db, "dB")
    if report.null_db is not None:
        add("null", goal.null_db, report.null_db, "dB")
    if goal.upper:
        add("over its upper mask", 0.0, report.over_db, "dB")
    if goal.lower:
        add("under its lower mask", 0.0, report.under_db, "dB")
    add("beamwidth", goal.hpbw_deg, hpbw_deg, "°")
    add("first-null beamwidth", goal.fnbw_deg, report.fnbw_deg, "°")
    if goal.harmonic:
        add("level", goal.level_db, report.level_db, "dB", at_least=True)
    add("gain", goal.min_gain_dbi, report.gain_dbi, "dBi", at_least=True)
    is_pointed = goal.shape not in ("sum", "multi") or rows[0].met
    if is_pointed or not _is_on_another_lobe(design, goal, report.directions):
        return rows
    return [_of_another_lobe(row) for row in rows]


def _is_on_another_lobe(design: Design, goal: BeamGoal, peaks: tuple[Direction, ...]) -> bool:
    pairs = zip(peaks, goal.directions, strict=True)
    return any(domain_of(design).lobes_across(peak.uv - aim.uv) > 1 for peak, aim in pairs)


def _of_another_lobe(row: Requirement) -> Requirement:
    """The shape of some other lobe shows nothing of the beam that is asked for."""
    if not (row.met and row.name.endswith(("SLL", "ripple", "beamwidth"))):
        return row
    reason = "There is no beam in its direction to measure."
    return replace(row, achieved=None, absent=False, reason=reason)


def _sll_row(
    design: Design, order: int, name: str, limit_db: float, sll_db: float | None
) -> Requirement:
    if sll_db is None and beam(design, order).widest_deg is None:
        reason = "The pattern has no beam, so it has no sidelobes to measure."
        return Requirement(name, limit_db, None, reason=reason)
    return Requirement.exact(name, limit_db, sll_db)


def _pointing_row(design: Design, goal: BeamGoal, peaks: tuple[Direction, ...]) -> Requirement:
    """Of several beams, the one that uses most of its tolerance, which grows towards the axis."""
    tolerance, name = pointing_tolerance(design, goal), f"h = {goal.harmonic} pointing error"

    def allowed(angle: float) -> float:
        sine = abs(math.sin(math.radians(angle)))
        outer, inner = (math.degrees(math.asin(min(1.0, sine + s * tolerance))) for s in (1, -1))
        return max(round(max(outer - abs(angle), abs(angle) - inner), 2), 0.01)

    pairs = zip(peaks, goal.directions, strict=True)
    errors = [(allowed(aim.angle_deg), aim.degrees_to(peak)) for peak, aim in pairs]
    limit, error = max(errors, key=lambda pair: pair[1] / pair[0])
    row = Requirement(name, limit, error, "°")
    if row.met and beam(design, goal.harmonic).widest_deg is None:
        return replace(row, achieved=None, reason="The pattern has no beam to point.")
    return row


def null_depth_db(design: Design, null: NullGoal) -> float | None:
    """A harmonic's level in the null's direction, against its own peak; None if it has vanished."""
    if beam(design, null.harmonic).level_db is None:
        return None
    lobes = harmonic_lobes(design, null.harmonic)
    return decibels(lobes.power_at(*null.direction) / lobes.peak.power)


def _null_row(design: Design, null: NullGoal) -> Requirement:
    name = f"h = {null.harmonic} null" if null.harmonic else "Null"
    row = Requirement(f"{name} at {null.direction}", null.depth_db, null_depth_db(design, null))
    reason = f"h = {null.harmonic} radiates nothing, so there is no peak to measure against."
    return replace(row, reason=reason) if row.achieved is None else row


def jammer_nulls(design: Design, depth_db: float | str | None) -> list[NullGoal]:
    """The null that each jammer needs: `depth_db`, or else what makes it harmless."""
    if reference(design) is None or depth_db is None:
        return []
    order, scenario = received_order(design), design.scenario
    lobes = harmonic_lobes(design, order)
    signal = lobes.power_at(*scenario.signal.direction)
    tolerated_db = max(
        scenario.noise_db, scenario.signal.power_db + decibels(signal) - _UNDER_SIGNAL_DB
    )

    def depth(power_db: float) -> float:
        needed = round(tolerated_db - power_db - decibels(lobes.peak.power), 1)
        return max(min(needed, 0.0), FLOOR_DB) if depth_db == HARMLESS else float(depth_db)

    return [
        NullGoal(each.angle_deg, depth(each.power_db), order, each.phi_deg)
        for each in scenario.jammers
    ]


def _limit_rows(
    design: Design, goals: Goals, main: int
) -> Iterator[tuple[tuple[str, int | None], Requirement]]:
    for null in jammer_nulls(design, goals.jammer_null_db):
        yield ("jammer_null_db", None), _null_row(design, null)
    if goals.jammer_null_db is not None and design.scenario.jammers:
        angle_deg, phi_deg = design.scenario.signal.direction
        level = null_depth_db(
            design, NullGoal(angle_deg, harmonic=received_order(design), phi_deg=phi_deg)
        )
        row = Requirement.exact(SIGNAL_LEVEL, SIGNAL_IN_BEAM_DB, level, at_least=True)
        yield ("jammer_null_db", None), row
    if goals.sll_db is not None:
        sll_db = beam(design, main).sll_db
        yield ("sll_db", None), _sll_row(design, main, "SLL", goals.sll_db, sll_db)
    if goals.hpbw_deg is not None:
        width = beam(design, main).widest_deg
        yield ("hpbw_deg", None), Requirement.exact("Beamwidth", goals.hpbw_deg, width, "°")
    if goals.min_gain_dbi is not None:
        gains = [beam_report(design, goal).gain_dbi for goal in goals.beams]
        name = "Gain of the weakest beam" if len(gains) > 1 else "Gain"
        gain = min(gains, default=beam(design, main).gain_dbi)
        row = Requirement.exact(name, goals.min_gain_dbi, gain, "dBi", at_least=True)
        yield ("min_gain_dbi", None), row
    if goals.max_loss_percent is not None:
        loss = analyze(design, ()).loss_percent
        row = Requirement.exact("Loss", goals.max_loss_percent, loss, "%")
        yield ("max_loss_percent", None), row
    if goals.max_switches is not None:
        count = switch_count(design)
        yield ("max_switches", None), Requirement.exact("Switches", goals.max_switches, count, "")
    # Beside a wanted sideband, a reader may take a level to be against that.
    against = ""
    if useful_orders(design) != (main,):
        against = f"h = {main}" if main else "the carrier"
    for index, (order, limit) in enumerate(goals.sbl_db):
        row = Requirement.exact(f"SBL{order}", limit, sideband_level_db(design, [order]))
        yield ("sbl_db", index), replace(row, against=against)
    if goals.other_sbl_db is not None:
        worst = worst_sideband(design, unwanted=True)
        name = "Other harmonics" if goals.beams else "Worst SBL"
        row = Requirement.exact(name, goals.other_sbl_db, None if worst is None else worst.level_db)
        yield ("other_sbl_db", None), replace(row, against=against)
