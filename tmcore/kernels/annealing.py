"""Simulated annealing of a space-time code, against the p-norm of its harmonics' patterns."""

import math
from typing import NamedTuple

import numpy as np

from ..numpy_types import Bools, Complexes, Floats, Ints
from .arithmetic import random_below
from .jit import inner, kernel
from .trig import cos_sin

# Single precision doubles the speed. Terms are summed as integers, which vectorise.
_LEAST, _MOST, _UNIT = np.float32(0.1), np.float32(2.0**12), np.float32(2.0**18)
_MISS_COST = 20.0


class Coding(NamedTuple):
    """Element n adds `gains[h, n]`·Σ `slots[h, l]`·state to harmonic h."""

    states: Complexes
    slots: Complexes
    gains: Complexes
    #: x + jy of each element, and u + jv of each direction.
    positions: Complexes
    places: Complexes
    #: What sets each element's term apart, as (elements, directions); empty if nothing does.
    deviations: Complexes
    #: How much the power of each harmonic counts in each direction.
    weights: Floats
    #: What each element's excitation adds in a beam's direction, and then just beside that. With
    #: no beam there are no such directions.
    aims: Complexes
    #: The beam's harmonic, and the least power that it may fall to.
    beam_row: int
    least_power: float


@inner
def _steer(coding: Coding, n: int, turns: Floats) -> None:
    x, y, places = coding.positions[n].real, coding.positions[n].imag, coding.places
    for i in range(len(places)):
        turns[0, i], turns[1, i] = cos_sin(x * places[i].real + y * places[i].imag)
    if len(coding.deviations):
        for i in range(len(places)):
            term = complex(turns[0, i], turns[1, i]) * coding.deviations[n, i]
            turns[0, i], turns[1, i] = term.real, term.imag


@inner
def _add(field: Floats, step: complex, turns: Floats) -> None:
    a, b, real, imag = np.float32(step.real), np.float32(step.imag), field[0], field[1]
    cosine, sine = turns[0], turns[1]
    for i in range(len(real)):
        real[i] += a * cosine[i] - b * sine[i]
        imag[i] += a * sine[i] + b * cosine[i]


@inner
def _terms(field: Floats, step: complex, turns: Floats, weights: Floats, is_sharp: bool) -> int:
    """Σ power^p after a step, with p = 32 if `is_sharp` and else 8."""
    a, b, real, imag = np.float32(step.real), np.float32(step.imag), field[0], field[1]
    cosine, sine, total = turns[0], turns[1], np.int64(0)
    for i in range(len(real)):
        x, y = real[i] + a * cosine[i] - b * sine[i], imag[i] + a * sine[i] + b * cosine[i]
        term = max(_LEAST, (x * x + y * y) * weights[i])
        term *= term
        term *= term
        term *= term
        sharp = term * term
        total += np.int32(min(sharp * sharp if is_sharp else term, _MOST) * _UNIT)
    return int(total)


@inner
def _beam_cost(coding: Coding, beam: Complexes, n: int, step: complex) -> float:
    """In nepers of power: less for a stronger beam, and much more for a weak or a squinting one."""
    cost = top = 0.0
    for k in range(len(beam)):
        field = beam[k] + step * coding.aims[n, k]
        level = math.log(field.real**2 + field.imag**2 + 1e-300)
        if k == 0:
            top = level
            cost = _MISS_COST * max(0.0, math.log(coding.least_power) - top) - top
        cost += _MISS_COST * max(0.0, level - top)
    return cost


@kernel
def anneal(
    coding: Coding, code: Ints, heats: Floats, visits: int, is_sharp: bool, state: Ints, halt: Bools
) -> float:
    """At each heat, visit so many elements and try a change in each of their slots, in place.

    Returns the logarithm of the highest power that counts, plus the beam's cost.
    """
    (elements, length), rows, states = code.shape, len(coding.slots), coding.states
    fields = np.zeros((rows, 2, len(coding.places)), dtype=np.float32)
    turns, weights = np.zeros_like(fields[0]), np.zeros_like(fields[:, 0])
    beam, steps = np.zeros(coding.aims.shape[1], np.complex128), np.zeros(rows, np.complex128)
    for n in range(elements):
        _steer(coding, n, turns)
        for h in range(rows):
            steps[h] = 0j
            for slot in range(length):
                steps[h] += coding.gains[h, n] * coding.slots[h, slot] * states[code[n, slot]]
            _add(fields[h], steps[h], turns)
        for k in range(len(beam)):
            beam[k] += steps[coding.beam_row] * coding.aims[n, k]

    exponent, top = 32.0 if is_sharp else 8.0, 0.0
    for stage in range(len(heats) + 1):
        top = 1e-20
        for h in range(rows):
            for i in range(len(coding.places)):
                top = max(top, (fields[h, 0, i] ** 2 + fields[h, 1, i] ** 2) * coding.weights[h, i])
        if stage == len(heats) or halt[0]:
            break
        total = 1
        for h in range(rows):
            for i in range(len(coding.places)):
                weights[h, i] = coding.weights[h, i] / top
            total += _terms(fields[h], 0j, turns, weights[h], is_sharp)
        beam_cost = _beam_cost(coding, beam, 0, 0j)
        for _ in range(visits):
            n = random_below(state, elements)
            _steer(coding, n, turns)
            for slot in range(length):
                # Another state, or a swap with another slot, which leaves the carrier alone.
                old, other = code[n, slot], random_below(state, 2 * length)
                new = (old + 1 + random_below(state, len(states) - 1)) % len(states)
                is_swap = other < length and code[n, other] != old
                new = code[n, other] if is_swap else new
                for h in range(rows):
                    factor = coding.slots[h, slot] - (coding.slots[h, other] if is_swap else 0j)
                    steps[h] = coding.gains[h, n] * factor * (states[new] - states[old])
                new_beam_cost = _beam_cost(coding, beam, n, steps[coding.beam_row])
                luck = -heats[stage] * math.log((random_below(state, 2**30) + 1) / 2**30)
                most = total * math.exp(min(exponent * (luck + beam_cost - new_beam_cost), 9.0))
                new_total = 1
                for h in range(rows):
                    if new_total < most:
                        new_total += _terms(fields[h], steps[h], turns, weights[h], is_sharp)
                if new_total >= most:
                    continue
                total, beam_cost, code[n, slot] = new_total, new_beam_cost, new
                if is_swap:
                    code[n, other] = old
                for h in range(rows):
                    _add(fields[h], steps[h], turns)
                for k in range(len(beam)):
                    beam[k] += steps[coding.beam_row] * coding.aims[n, k]
    return math.log(top) + _beam_cost(coding, beam, 0, 0j)
