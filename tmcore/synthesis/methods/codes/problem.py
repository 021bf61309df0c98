"""The search for a code with the lowest peaks, with or without a beam to keep."""

import math
from typing import NamedTuple

import numpy as np

from ....cancel import Halt
from ....geometry.of_design import domain_of, manifold_of
from ....kernels.annealing import Coding, anneal
from ....model.code import Code
from ....model.design import Design
from ....model.direction import Direction
from ....numpy_types import Complexes, Floats, Ints
from ....solvers.problem import SmoothProblem
from ...goals.aiming import overshot
from ...running import DesignProblem
from ...shaping.variables import rise_times

_PHASES_TRIED = 64
# In lobes: how far a beam reaches, and how far off its direction it may peak.
_BEAM_REACH, _POINTING = 1.15, 0.1
# How many terms of the p-norm a restart adds up, and the most tries that a slot needs.
_TERMS_OF_A_RESTART, _MOST_SWEEPS = 1.2e10, 8000
_RESTARTS, _HEATS = 4, 200


class _Phase(NamedTuple):
    """A part of the annealing. Heats are over the number of slots in the whole code."""

    density: int
    is_sharp: bool
    heats: tuple[float, float]
    share: float


_PHASES = (_Phase(3, False, (2.5, 0.5), 0.8), _Phase(6, True, (1.5, 0.2), 0.2))
_JUDGING_DENSITY, _MOST_JUDGING_TERMS = 16, 3e8


class Aim(NamedTuple):
    order: int
    direction: Direction


def slot_factors(orders: Ints, slots: int) -> Complexes:
    """What a state of 1 in each slot adds to each harmonic."""
    centres = (np.arange(slots) + 0.5) / slots
    return (
        np.sinc(orders / slots)[:, None] / slots * np.exp(-2j * np.pi * np.outer(orders, centres))
    )


class CodeProblem(SmoothProblem, DesignProblem):
    """A point is a code's matrix. It has no gradients: a descent is an annealing."""

    def __init__(self, design: Design, aim: Aim | None = None, spare_gain_db: float = 1.0) -> None:
        """The design's hardware has the slots and the states."""
        hardware, self._spare_gain_db = design.hardware, spare_gain_db
        told, slots = np.array(hardware.states), hardware.slots or 0
        states = (1 - hardware.leak) * told + hardware.leak * told.sum()
        self._base, self._slots, self._states, self._aim = design, slots, states, aim
        self._orders = self._distinct_orders()
        # Scaled so that single precision suits any weights and states.
        self._scale = float(np.abs(design.array.weights).max() * np.abs(states).max())
        self._gains = design.array.weights * np.sinc(np.outer(self._orders, rise_times(design)))
        self._gains /= self._scale
        first = np.zeros((design.elements, slots), dtype=np.int64)
        self._aims, self._least_power = np.zeros((design.elements, 0), dtype=np.complex128), 1.0
        if aim:
            first = self._strongest(aim)
            self._aims, self._least_power = self._beam_limits(aim, first)
        self.start = first.ravel().astype(np.float64)
        self._codings = [self._coding(phase.density) for phase in _PHASES]
        terms = self._codings[-1].weights.size * design.elements
        finest = _PHASES[-1].density * max(1, int(math.sqrt(_MOST_JUDGING_TERMS / terms)))
        self._judging = self._coding(min(finest, _JUDGING_DENSITY))

    def _distinct_orders(self) -> Ints:
        """Harmonic h + L is a weaker copy of h, and -h may be a mirror image of +h."""
        base, half, aim = self._base, self._slots // 2, self._aim
        is_mirrored = not (self._states.imag.any() or base.array.weights.imag.any())
        is_mirrored &= manifold_of(base).is_mirrored
        orders = range(0 if is_mirrored else half + 1 - self._slots, half + 1)
        if aim is None:
            return np.array(orders)
        copies = {aim.order, -aim.order if base.hardware.ties_mirror_orders else aim.order}
        others = (h for h in orders if all((h - copy) % self._slots for copy in copies))
        return np.array([aim.order, *others])

    def _strongest(self, aim: Aim) -> Ints:
        """Each slot's state is the one that adds most to the beam, at the best phase for that."""
        design = self._base
        target = overshot(design, np.abs(design.array.weights), aim.direction)
        factors = self._gains[0, :, None] * slot_factors(self._orders[:1], self._slots)
        towards = factors * np.exp(2j * np.pi * manifold_of(design).lead(target))[:, None]
        terms = towards[..., None] * self._states
        largest, best = 0.0, np.zeros(factors.shape, dtype=np.int64)
        # The odd offset breaks ties between states alike in every element.
        for turn in np.exp(2j * np.pi * (np.arange(_PHASES_TRIED) + 0.123) / _PHASES_TRIED):
            code = (terms * turn).real.argmax(axis=-1)
            size = abs(np.take_along_axis(terms, code[..., None], -1).sum())
            if size > largest * (1 + 1e-9):
                largest, best = size, code
        return best

    def _beam_limits(self, aim: Aim, strongest: Ints) -> tuple[Complexes, float]:
        """The `aims` and `least_power` of a `Coding`. The strongest code satisfies both."""
        domain, uv = domain_of(self._base), aim.direction.uv
        beside = domain.neighbours(uv, _POINTING * domain.resolution)
        aims = domain.manifold.steering(np.array([uv, *beside], dtype=np.complex128)).T.copy()
        slots = slot_factors(self._orders[:1], self._slots)[0]
        sizes = np.maximum(np.abs(self._gains[0] * (self._states[strongest] @ slots) @ aims), 1e-15)
        # Where an element's pattern falls steeply, no strong beam peaks at the direction itself.
        aims *= np.minimum(1.0, sizes[0] / sizes)
        return aims, sizes[0] ** 2 * 10 ** (-self._spare_gain_db / 10)

    def _coding(self, density: int) -> Coding:
        domain = domain_of(self._base)
        manifold, places = domain.manifold.centred, domain.samples(density)
        deviations = manifold.deviations(places)
        weights = np.tile(manifold.element_field(places) ** 2, (len(self._orders), 1))
        if self._aim:
            lobes = domain.lobes_across(places - self._aim.direction.uv)
            weights[0, lobes < _BEAM_REACH] = 0.0
        return Coding(
            self._states.copy(),
            slot_factors(self._orders, self._slots),
            self._gains,
            manifold.x + 1j * manifold.y,
            places,
            np.zeros((0, 0), dtype=np.complex128) if deviations is None else deviations.T.copy(),
            weights,
            self._aims,
            0,
            self._least_power,
        )

    def _matrix(self, point: Floats) -> Ints:
        return point.astype(np.int64).reshape(-1, self._slots)

    def costs(self, points: Floats) -> Floats:
        """In dB: the highest peak, or the highest other lobe against the beam."""
        idle = (np.zeros(0), 0, False, np.zeros(1, dtype=np.int64), Halt().flag)
        nepers = np.array([anneal(self._judging, self._matrix(point), *idle) for point in points])
        return 10 * nepers / math.log(10) + (0 if self._aim else 20 * math.log10(self._scale))

    def restarts(self) -> int:
        return _RESTARTS

    def guess(self, index: int, rng: np.random.Generator) -> Floats:
        anything = rng.integers(len(self._states), size=len(self.start)).astype(np.float64)
        return self.start if self._aim else anything

    def descend(self, point: Floats, rng: np.random.Generator, halt: Halt) -> Floats:
        code, state = self._matrix(point), rng.integers(2**62, size=1)
        for phase, coding in zip(_PHASES, self._codings, strict=True):
            moves = min(_TERMS_OF_A_RESTART / coding.weights.size, _MOST_SWEEPS * code.size)
            visits = math.ceil(
                phase.share * moves * (0.25 if self._aim else 1) / _HEATS / self._slots
            )
            heats = np.geomspace(*phase.heats, _HEATS) / code.size
            anneal(coding, code, heats, visits, phase.is_sharp, state, halt.flag)
        return code.ravel().astype(np.float64)

    def design(self, point: Floats) -> Design:
        code = Code(self._matrix(point), np.array(self._base.hardware.states))
        return self._base.replace(pulses=code.pulses(rise_times(self._base)))
