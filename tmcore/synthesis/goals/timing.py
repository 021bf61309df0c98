"""The search over every element's start and duration, with a limit on the switches."""

from collections.abc import Iterable

import numpy as np

from ...analysis.comparison import wanted_sidebands
from ...cancel import Halt
from ...model.design import Design
from ...numpy_types import Bools, Floats
from ...solvers.problem import Entrant
from ..hardware.rounding import is_coded
from ..shaping.problem import COARSE, FRESH_LIFT, Evaluator, Stage
from ..shaping.variables import Variables, outwardness, switched, unlocked, with_single_pulses
from .closed_form import closed_form
from .smooth import GoalProblem, Scope
from .specification import Specification

_SUPPRESSING = (Stage(COARSE, 3, 3e3, 40), Stage(COARSE, 4, 1e4, 40), Stage(COARSE, 5, 3e4, 60))
_FORMING = (Stage(COARSE, 3, 300, 60), Stage(COARSE, 4, 2e3, 80), Stage(COARSE, 5, 1e4, 100))
# A duration this near always on or always off is rounded without a descent of its own.
_AS_GOOD_AS_STEADY = 0.004
_PLAIN_STEEPNESS = (0.0, 0.3, 0.6, 0.9)


class TimingProblem(GoalProblem):
    """One pulse an element, and the static weights too if the goals free them."""

    def __init__(
        self,
        specification: Specification,
        scope: Scope,
        locked: Iterable[int] = (),
        symmetric: bool = False,
        mirrored: bool = False,
        keep_starts: bool = False,
        weights: bool = False,
        bounds: tuple[Floats, Floats] | None = None,
    ) -> None:
        design = specification.design
        goals, pulses = design.goals, design.pulses
        free, as_code = unlocked(design, locked), is_coded(design)
        resized = free & (pulses.on_off | (pulses.counts == 1)) & (not as_code)
        frees_amplitudes = weights and goals.free_amplitudes and not as_code
        if frees_amplitudes and design.array.amplitudes.min() < 0:
            # Free amplitudes are sizes, so their signs go into the phases.
            design = design.replace(array=design.array.with_weights(design.array.weights))
        variables = Variables(with_single_pulses(design, resized), keep_starts)
        variables.free_delays(free & (not keep_starts), mirrored)
        variables.free_durations(resized, symmetric=symmetric or mirrored)
        variables.free_states(free & as_code)
        if bounds is not None:
            variables.bound_durations(*bounds)
        if frees_amplitudes:
            variables.free_amplitudes()
        if weights and goals.free_phases and not as_code:
            variables.free_phases()
        super().__init__(specification, variables, scope)
        self._beams = list(specification.assumed.updated(goals).beams)
        self._forms_beams = bool(goals.beams or wanted_sidebands(design))
        self.exploring = _FORMING if self._forms_beams else _SUPPRESSING
        self.most_tries, self.most_restarts = (80, 32) if self._forms_beams else (60, 16)
        self._count_switches(goals.max_switches)
        if as_code:
            return
        if goals.beams and scope.start is None:
            formed = self.inside(closed_form(variables, self._beams, 0.5, 0.7))
            self.start = min(self.start, formed, key=self.cost)
        if scope.relaxed:
            self.start = min([self.start, variables.start, *self._plain_tapers()], key=self.cost)

    def _plain_tapers(self) -> list[Floats]:
        """All on, and ever steeper parabolas: what anyone would try, so no result may be worse."""
        owned, outward = self.variables.durations, outwardness(self.variables.base)
        points = []
        for steepness in _PLAIN_STEEPNESS:
            point = self.start.copy()
            point[owned[owned >= 0]] = (1 - steepness * outward**2)[owned >= 0]
            points.append(self.inside(point))
        return points

    def _count_switches(self, most: int | None) -> None:
        design, owned = self.variables.base, self.variables.durations
        fed = design.array.amplitudes != 0
        #: How many switches each variable stands for, and how many the variables may have in all.
        self._switches = np.bincount(owned[(owned >= 0) & fed], minlength=len(self.start))
        fixed = int(np.count_nonzero(switched(design) & fed & (owned < 0)))
        self._spare = self._switches.sum() if most is None else max(most - fixed, 0)

    def _steady(self, points: Floats, spare: int) -> Bools:
        """In each point, the durations nearest 0 or 1 that leave at most `spare` switches."""
        order = np.argsort(np.where(self._switches > 0, np.abs(points - 0.5), 1.0), axis=-1)
        beyond = np.zeros(points.shape, dtype=bool)
        np.put_along_axis(beyond, order, np.cumsum(self._switches[order], axis=-1) > spare, axis=-1)
        return beyond & (self._switches > 0)

    def _rounded(self, points: Floats) -> Floats:
        if self._spare >= self._switches.sum():
            return points
        return np.where(self._steady(points, self._spare), self.inside(np.round(points)), points)

    def costs(self, points: Floats) -> Floats:
        return super().costs(self._rounded(points))

    def cost(self, point: Floats) -> float:
        return super().cost(self._rounded(point))

    def terms(self, point: Floats) -> dict[str, float]:
        return super().terms(self._rounded(point))

    def design(self, point: Floats) -> Design:
        return super().design(self._rounded(point))

    def held(self, point: Floats) -> Bools:
        return self._steady(point, self._spare)

    def improve(
        self, entrant: Entrant, tries: int, rng: np.random.Generator, halt: Halt
    ) -> Entrant:
        """Try by try, since its kicks and its rounding are not the kernel's."""
        coarse, stages = self.evaluator(COARSE), self._rows(self.exploring)
        for _ in range(tries):
            is_first = entrant.multipliers is None
            moved = entrant.point.copy() if is_first else self._kick(entrant.point, rng)
            multipliers = np.zeros(len(self.term_list))
            skipped = 1 if not is_first and rng.random() < 0.5 else 0
            merit = self._attempt(coarse, stages[skipped:], moved, multipliers, halt)
            if is_first or merit < entrant.merit:
                entrant = Entrant(merit, moved, multipliers)
            if halt.is_set():
                break
        return entrant

    def _attempt(
        self, coarse: Evaluator, stages: Floats, point: Floats, multipliers: Floats, halt: Halt
    ) -> float:
        """Descend freely, then round and hold the durations nearest 0 and 1, a few at a time."""
        coarse.hold(np.zeros(len(point), dtype=bool), point)
        merit = coarse.descend(stages, FRESH_LIFT, point, multipliers, halt)
        count = int(self._switches.sum())
        while count > self._spare:
            is_switching = np.abs(point - 0.5) < 0.5 - _AS_GOOD_AS_STEADY
            count = min(count, int(self._switches[is_switching].sum()))
            count = max(self._spare, count - max(2, (count - self._spare) // 3))
            steady = self._steady(point, count)
            point[steady] = self.inside(np.round(point))[steady]
            coarse.hold(steady, point)
            merit = coarse.descend(stages[-1:], FRESH_LIFT, point, multipliers, halt)
        return merit

    def fresh_guess(self, index: int, rng: np.random.Generator) -> Floats:
        owned = self.variables.durations
        if self._forms_beams:
            if index % 4 == 0:
                return self.near_start(0.01 if index else 0.0, rng)
            point = closed_form(
                self.variables, self._beams, rng.uniform(0.2, 0.9), rng.uniform(-1, 1)
            )
            point[owned[owned >= 0]] *= rng.uniform(0.5, 1.15)
            noise = rng.normal(0, rng.choice([0.01, 0.05, 0.15]), len(point))
            return self.inside(point + noise * (self.upper - self.lower))
        # Random delays, with the durations as they are, or thinned towards the array's ends.
        point, design = self.start.copy(), self.variables.base
        delays = self.variables.delays[self.variables.delays >= 0]
        point[delays] = rng.random(len(delays))
        if index % 4:
            thinned = 1 - 1.5 * outwardness(design) ** 2 * rng.random(design.elements)
            point[owned[owned >= 0]] = np.clip(thinned, 0.02, 0.98)[owned >= 0]
        return self.inside(point)

    def _kick(self, point: Floats, rng: np.random.Generator) -> Floats:
        """Moves between on/off patterns, which no small step connects."""
        free = self.variables.durations >= 0
        widths, delays = self.variables.durations[free], self.variables.delays[free]
        gapped, move = np.flatnonzero(point[widths] < 0.99), rng.random()
        if self._forms_beams or move > 0.7 or len(gapped) == 0:
            return self.evaluator(COARSE).kick(point, rng)
        # The last entry stands in for the delays that are not free.
        kicked, one = np.append(point, 0.0), rng.choice(gapped)
        if move < 0.4:
            near_or_opposite = [one - 2, one - 1, one + 1, one + 2, -1 - one, -1 - one]
            other = rng.choice(near_or_opposite) % len(widths)
            kicked[widths[[one, other]]] = point[widths[[other, one]]]
            kicked[delays[[one, other]]] = rng.random(2)
        else:
            kicked[widths[one]] = rng.choice([1 - point[widths[one]], round(point[widths[one]])])
            kicked[delays[gapped]] = rng.random(len(gapped))
        return self.inside(kicked[:-1])
