"""A design's pulses as whole ticks and states, with the moves that a method allows in them."""

import math

import numpy as np

from ...analysis.port_waves import reflects, waves_with
from ...kernels import fourier, moves
from ...kernels.moves import ON, STATE, WIDTH, Freedom
from ...kernels.variables import VariableMap
from ...model.design import Design
from ...model.states import nearest_states, polar
from ...numpy_types import Bools, Complexes, Ints
from ..shaping.variables import Variables
from .rounding import USUAL_SLOTS


class TickTable:
    """Tables of pulses for one array, each as the rows `ON`, `WIDTH` and `STATE`."""

    def __init__(self, design: Design, variables: Variables) -> None:
        """`design` is on the clock, and `variables` says what may change in each element."""
        pulses, hardware = design.pulses, design.hardware
        if variables.split.any():
            pulses = pulses.take(np.lexsort((pulses.start, pulses.element)))
            design = design.replace(pulses=pulses)
        self.base, self.ticks = design, hardware.ticks or USUAL_SLOTS
        self.first = np.append(0, np.cumsum(pulses.counts))
        self._recodes = bool((variables.recoded | variables.reordered).any())
        self._states = np.array(
            hardware.states if self._recodes else np.unique(pulses.complex_levels)
        )
        if self._recodes:
            state = nearest_states(pulses.complex_levels, self._states)
        else:
            state = np.searchsorted(self._states, pulses.complex_levels)
        on, width = np.rint(np.array([pulses.start, pulses.duration]) * self.ticks)
        self.start = np.array([on % self.ticks, width, state], dtype=np.int64)
        self._mapping = Variables(design).mapping()
        self.freedom = self._freedom(variables)

    def rows_of(self, element: int) -> slice:
        return slice(self.first[element], self.first[element + 1])

    @property
    def keeps_ties(self) -> bool:
        """Whether the elements that must have equal durations begin so."""
        widths, partners = self.start[WIDTH, self.first[:-1]], self.freedom.partners
        return bool((widths == widths[partners])[partners >= 0].all())

    @property
    def most_sliding_together(self) -> int:
        """The most pulses of an element whose only move is a delay."""
        movable = self.freedom.movable
        sliding = movable[self.freedom.kinds[movable] == moves.FIXED]
        return int(self.base.pulses.counts[sliding].max(initial=1))

    def _steady(self) -> Bools:
        table, heads = self.start, self.first[:-1]
        if self._recodes:
            states = table[STATE]
            return np.maximum.reduceat(states, heads) == np.minimum.reduceat(states, heads)
        return np.maximum.reduceat(table[WIDTH] % self.ticks, heads) == 0

    def _freedom(self, variables: Variables) -> Freedom:
        design, owned, counts = self.base, variables.durations, self.base.pulses.counts
        is_resized = (owned >= 0) & ~variables.split & (counts == 1)
        kinds = np.select(
            [variables.recoded, variables.reordered, variables.split & (counts > 1), is_resized],
            [moves.RECODED, moves.REORDERED, moves.SPLIT, moves.RESIZED],
            moves.FIXED,
        )
        # A code's slots stay in their places.
        delayed = (variables.delays >= 0) & (not self._recodes)
        steady = self._steady()
        is_movable = (kinds != moves.FIXED) | (delayed & ~steady)
        is_movable &= design.array.amplitudes != 0
        if design.goals.max_switches is not None:
            is_movable &= ~steady
        # The last entries stand in for the durations that are not free.
        lower, upper = np.append(variables.lower, 0)[owned], np.append(variables.upper, 1)[owned]
        widths = self.start[WIDTH, self.first[:-1]]
        return Freedom(
            ticks=self.ticks,
            least=max(
                design.hardware.min_ticks, math.ceil(variables.min_width * self.ticks - 1e-9)
            ),
            levels=(1 - design.hardware.leak) * self._states,
            kinds=kinds,
            delayed=delayed.astype(np.int64),
            narrowest=np.minimum(np.ceil(lower * self.ticks - 1e-9).astype(np.int64), widths),
            widest=np.maximum(np.floor(upper * self.ticks + 1e-9).astype(np.int64), widths),
            partners=_partners(np.where(is_resized, owned, -1)),
            movable=np.flatnonzero(is_movable),
        )

    def mapping(self, table: Ints) -> VariableMap:
        """For the kernels of the cost, with nothing free."""
        centres = table[ON] + table[WIDTH] / 2
        timing = np.array([centres, table[WIDTH]]) / self.ticks
        return self._mapping._replace(timing=timing, level=self.freedom.levels[table[STATE]])

    def design(self, table: Ints) -> Design:
        timed = self.base.with_pulses(
            start=table[ON] / self.ticks, duration=table[WIDTH] / self.ticks
        )
        if not self._recodes:
            return timed
        sizes, phases = np.array(polar(self._states))[table[STATE]].T
        return timed.with_pulses(level=sizes, level_phase_deg=phases)

    def excitations(
        self, table: Ints, element: int, tables: Ints, orders: Ints
    ) -> tuple[slice, Complexes]:
        """For several `tables` of one element's pulses, the ports whose excitations differ.

        With them come those, but for what is steady, as (orders, tables, ports).
        """
        if reflects(self.base):
            changed = np.tile(table, (len(tables), 1, 1))
            changed[:, :, self.rows_of(element)] = tables
            periods = (
                waves_with(self.base, on / self.ticks, width / self.ticks, self._states[state])
                for on, width, state in changed
            )
            return slice(None), np.stack([each.coefficients(orders) for each in periods], axis=1)
        count, (on, width, state) = len(tables), np.concatenate(tables, axis=1)
        owner = np.repeat(np.arange(count), tables.shape[2])
        rise = np.tile(self._mapping.rise[self.rows_of(element)], count)
        times = (on / self.ticks, width / self.ticks)
        rows = fourier.coefficients(owner, *times, rise, self.freedom.levels[state], orders)
        return slice(element, element + 1), rows[..., None] * self.base.array.weights[element]

    def neighbours(self, table: Ints, element: int, count: int, seed: int) -> Ints:
        """An element's pulses as they are, and then after a few random moves."""
        tables = np.tile(table[:, self.rows_of(element)], (count + 1, 1, 1))
        moves.neighbours(self.freedom, element, tables[1:], np.array([seed]))
        return tables


def _partners(variables: Ints) -> Ints:
    """For each element, the other one that has the same variable, or -1."""
    partners, order = np.full(len(variables), -1), np.argsort(variables, kind="stable")
    is_pair = (np.diff(variables[order]) == 0) & (variables[order][1:] >= 0)
    first, second = order[:-1][is_pair], order[1:][is_pair]
    partners[first], partners[second] = second, first
    return partners
