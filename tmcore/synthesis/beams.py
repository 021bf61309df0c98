"""Harmonic beamforming: a pattern of its own on each useful harmonic."""

import math
from concurrent.futures import Executor

import numpy as np

from ..analysis.masks import check_masks
from ..analysis.metrics import analyze, sideband_level_db
from ..arrays import Complexes, Floats
from ..cancel import Cancel
from ..errors import InputError
from ..limits import MAX_HARMONIC
from ..model.beam_spec import BeamGoal, BeamSpec
from ..model.design import Design
from ..model.progress import OnProgress
from ..model.pulses import Pulses
from ..solvers.choice import solver_for
from ..solvers.solver import Solver
from .beam_conflicts import beam_conflicts
from .joint import DEFAULT_PSO
from .result import Requirement, Result
from .running import run
from .shaping import beam_terms
from .shaping.problem import COARSE, ShapingProblem, Stage
from .shaping.terms import Level, Term, at, both_sides, sine
from .shaping.variables import Variables, outwardness

# A beam is on target if its level there is this near its peak's ...
_POINTING_DB = 0.03
# ... which puts the peak within this share of the main region's half width.
_POINTING_SHARE = 0.1
# A ripple or a level is judged as an SLL of this size would be, not against its own small limit.
_SHAPE_SCALE_DB = 10.0
# Harmonics fall as 1/h, so the cap is decided among the lowest few without a goal.
_CAPPED_ORDERS = 4
_CHECKED_ORDERS = 40
# With no floor, free weights win the most useful power by switching a wanted sideband off.
_WEAKEST_BEAM_DB = -20.0


def _level(order: int, regions: list[tuple[float, float]], lowest: bool = False) -> Level:
    return Level((order,), tuple((sine(low), sine(high)) for low, high in regions), lowest)


def _other_orders(spec: BeamSpec, count: int) -> list[int]:
    unused = (h for h in range(MAX_HARMONIC + 1) if h not in spec.useful_harmonics and h)
    return [order for order, _ in zip(unused, range(count), strict=False)]


def _least_level_db(goal: BeamGoal, aperture: float) -> float:
    """The goal's own level, or a floor that falls with its order and the lobes that it covers."""
    if goal.level_db is not None:
        return goal.level_db
    lobes = float(len(goal.directions_deg))
    if goal.shape == "flat":
        ((low, high),) = goal.around(goal.flat_half_width_deg)
        lobes = max(1.0, aperture * (sine(high) - sine(low)))
    return _WEAKEST_BEAM_DB - 10 * math.log10(lobes * goal.harmonic**2)


def _goal_terms(goal: BeamGoal, carrier_top: Level, aperture: float) -> list[Term]:
    order, name = goal.harmonic, f"h={goal.harmonic}"
    top, regions = _level(order, goal.main_regions), goal.main_regions

    def within(label: str, upper: Level, lower: Level, limit_db: float) -> Term:
        return Term(f"{label} {name}", upper, lower, limit_db=limit_db, scale_db=_SHAPE_SCALE_DB)

    terms = []
    if goal.sidelobe_regions:
        terms.append(
            Term(f"SLL {name}", _level(order, goal.sidelobe_regions), top, limit_db=goal.sll_db)
        )
    centre, (low, high) = goal.directions_deg[0], regions[0]
    if goal.shape == "flat":
        flat = _level(order, goal.around(goal.flat_half_width_deg), lowest=True)
        terms.append(within("ripple", top, flat, goal.ripple_db))
    elif goal.shape == "difference":
        terms.append(Term(f"null {name}", at(order, sine(centre)), top, limit_db=goal.null_db))
        halves = (_level(order, [half]) for half in ((low, centre), (centre, high)))
        terms += [within("ripple", top, half, goal.ripple_db) for half in halves]
    else:
        for direction, region in zip(goal.directions_deg, regions, strict=True):
            aim = at(order, sine(direction))
            terms.append(within("direction", _level(order, [region]), aim, _POINTING_DB))
            if goal.shape == "multi":
                terms.append(within("ripple", top, aim, goal.ripple_db))
    if order:
        terms.append(within("level", carrier_top, top, -_least_level_db(goal, aperture)))
    return terms


def _wanted_excitations(goal: BeamGoal, positions: Floats) -> Complexes:
    """An untapered aperture with about the goal's pattern."""
    z = positions - (positions.max() + positions.min()) / 2
    total = np.exp(-2j * np.pi * np.outer([sine(a) for a in goal.directions_deg], z)).sum(axis=0)
    if goal.shape == "difference":
        return total * np.sign(z)
    if goal.shape == "flat":
        ((low, high),) = goal.around((goal.flat_half_width_deg + goal.half_width_deg) / 2)
        return total * np.sinc(z * (sine(high) - sine(low)))
    return total


class _BeamsProblem(ShapingProblem):
    explore = (Stage(COARSE, 3, 300, 60), Stage(COARSE, 4, 2e3, 80), Stage(COARSE, 5, 1e4, 100))
    most_tries = 80
    most_restarts = 32

    def __init__(self, design: Design, spec: BeamSpec) -> None:
        if not design.array.amplitudes.any():
            raise InputError("every static amplitude is 0, so there is nothing to shape")
        self._spec, self._conflicts = spec, beam_conflicts(design, spec)
        everyone = np.ones(design.elements, dtype=bool)
        # Pulses centred on 0, so that a delay is a centre.
        rise = design.pulses.rise[np.cumsum(design.pulses.counts) - 1]
        pulses = Pulses(duration=everyone / 2, start=-0.25, rise=rise)
        variables = Variables(design.replace(pulses=pulses, useful_harmonics=spec.useful_harmonics))
        variables.free_delays(everyone)
        variables.free_durations(everyone)
        if spec.free_amplitudes:
            variables.free_amplitudes()
        if spec.free_phases:
            variables.free_phases()

        carrier = next((goal for goal in spec.beams if goal.harmonic == 0), None)
        carrier_top = _level(0, carrier.main_regions) if carrier else Level((0,))
        terms = [beam_terms.loss_term(spec.useful_harmonics, objective=1.0)]
        for goal in spec.beams:
            terms += _goal_terms(goal, carrier_top, design.array.aperture)
        if spec.other_sbl_db is not None:
            others = Level(both_sides(_other_orders(spec, _CAPPED_ORDERS), variables.mirrored))
            terms.append(Term("other SBL", others, carrier_top, limit_db=spec.other_sbl_db))
        super().__init__(variables, terms)
        self.start = self._closed_form(0.5)

    def _closed_form(self, edge_taper: float) -> Floats:
        """Durations taper the carrier; centres give the lowest sideband its phases."""
        variables, array = self.variables, self.variables.base.array
        point, turns = variables.start.copy(), np.angle(array.weights) / (2 * np.pi)
        sizes = 1 - edge_taper * outwardness(variables.base) ** 2
        goals = sorted(self._spec.beams, key=lambda goal: abs(goal.harmonic))
        if goals[0].harmonic == 0:
            wanted = _wanted_excitations(goals.pop(0), array.positions)
            sizes *= np.abs(wanted) / max(np.abs(wanted).max(), 1e-300)
            if self._spec.free_phases:
                point[variables.phases] = (np.angle(wanted) / (2 * np.pi) - turns) % 1
                turns = np.angle(wanted) / (2 * np.pi)
        point[variables.durations] = 0.05 + 0.8 * sizes
        if goals:
            order, wanted = goals[0].harmonic, _wanted_excitations(goals[0], array.positions)
            point[variables.durations] /= abs(order) if len(goals) == len(self._spec.beams) else 1
            signs = np.sin(np.pi * abs(order) * point[variables.durations]) < 0
            point[variables.delays] = (
                (turns - np.angle(wanted) / (2 * np.pi) + signs / 2) / order % 1
            )
        return point

    def guess(self, index: int, rng: np.random.Generator) -> Floats:
        point = self._closed_form(rng.uniform(0.2, 0.9))
        point[self.variables.durations] *= rng.uniform(0.5, 1.15)
        point += rng.normal(0, rng.choice([0.01, 0.05, 0.15]), len(point)) * (
            self.upper - self.lower
        )
        return np.where(self.periodic, point % 1, np.clip(point, self.lower, self.upper))

    def requirements(self, design: Design) -> list[Requirement]:
        return beam_requirements(design, self._spec)

    def notes(self, design: Design) -> list[str]:
        useful = analyze(design, ()).useful_power_percent
        share = (
            [] if useful is None else [f"The useful harmonics carry {useful:.1f}% of the power."]
        )
        return share + self._conflicts


def beam_requirements(design: Design, spec: BeamSpec) -> list[Requirement]:
    """Each limit of a specification, beside what the design achieves."""
    rows, reports = [], check_masks(design, spec)
    if not reports:
        return [Requirement("Radiated power", 0.0, None, "%", at_least=True)]
    for report in reports:
        goal, name = report.goal, f"h = {report.goal.harmonic}"
        rows.append(Requirement(f"{name} SLL", goal.sll_db, report.sll_db))
        if goal.shape in ("sum", "multi"):
            error = float(np.abs(np.subtract(report.directions_deg, goal.directions_deg)).max())
            # Beams widen towards the axis, and their peaks blur with them.
            widening = 1 / max(math.cos(math.radians(max(map(abs, goal.directions_deg)))), 0.1)
            allowed = round(_POINTING_SHARE * goal.half_width_deg * widening, 2)
            rows.append(Requirement(f"{name} pointing error", allowed, error, "°"))
        if report.ripple_db is not None:
            rows.append(Requirement(f"{name} ripple", goal.ripple_db, report.ripple_db))
        if report.null_db is not None:
            rows.append(Requirement(f"{name} null", goal.null_db, report.null_db))
        if goal.level_db is not None and goal.harmonic:
            rows.append(Requirement(f"{name} level", goal.level_db, report.level_db, at_least=True))
    if spec.other_sbl_db is not None:
        worst = sideband_level_db(design, _other_orders(spec, _CHECKED_ORDERS))
        rows.append(Requirement("Other harmonics", spec.other_sbl_db, worst))
    return rows


def optimize_beams(
    design: Design,
    spec: BeamSpec,
    *,
    method: str | Solver = "auto",
    seed: int = 0,
    progress: OnProgress | None = None,
    cancel: Cancel | None = None,
    executor: Executor | None = None,
) -> Result:
    """Give each element one pulse, so that the harmonics meet `spec` with the most useful power.

    The misses are summed as in eq. 4 of Poli et al., "Harmonic Beamforming in Time-Modulated Linear
    Arrays". The design supplies the positions, the static weights and the element pattern.
    """
    return run(
        _BeamsProblem(design, spec),
        solver_for(method, DEFAULT_PSO),
        "beams",
        {"spec": spec.to_dict()},
        seed=seed,
        progress=progress,
        cancel=cancel,
        executor=executor,
    )
