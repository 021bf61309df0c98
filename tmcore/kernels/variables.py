"""From an optimiser's variables to pulses and excitations, and gradients back again."""

from typing import NamedTuple

import numpy as np

from ..numpy_types import Complexes, Floats, Ints
from .jit import in_place, inlined, inner
from .ports import Network
from .trig import cos_sin

CENTRE, DURATION = 0, 1
WIDTH_VARIABLE, GAP_VARIABLE = 0, 1
DELAY_VARIABLE, AMPLITUDE_VARIABLE, PHASE_VARIABLE = 0, 1, 2


class VariableMap(NamedTuple):
    """A design's fixed values, and for each the index of the variable that frees it, or -1.

    Where an element's pulses have gap variables it is *split*: its on-time is fixed, and its
    width and gap variables are shares of whatever time the minimum widths leave over.
    """

    #: Element n owns the pulses from `first[n]` up to `first[n + 1]`.
    first: Ints
    #: Centres and durations, as (2, pulses).
    timing: Floats
    rise: Floats
    #: What the switches pass of each pulse, and the steady level that leaks through each
    #: element's. That is empty if nothing leaks.
    level: Complexes
    leakage: Complexes
    #: Amplitudes, and phases in turns, as (2, elements).
    feed: Floats
    pulse_variables: Ints
    element_variables: Ints
    min_width: float
    #: How far a pulse's centre moves as it grows: 0, or 0.5 to keep its start.
    anchor: float
    network: Network


@inner
def _split_scales(mapping: VariableMap, x: Floats, n: int) -> tuple[float, float, float, float]:
    """Spare on-time, the sum of its shares, spare off-time, and the sum of its shares."""
    on_time = widths = gaps = 0.0
    for p in range(mapping.first[n], mapping.first[n + 1]):
        on_time += mapping.timing[DURATION, p]
        widths += x[mapping.pulse_variables[WIDTH_VARIABLE, p]]
        gaps += x[mapping.pulse_variables[GAP_VARIABLE, p]]
    reserved = (mapping.first[n + 1] - mapping.first[n]) * mapping.min_width
    return on_time - reserved, widths, 1.0 - on_time - reserved, gaps


@in_place
def decode(mapping: VariableMap, x: Floats, timing: Floats, weights: Complexes) -> None:
    """Write the centres, durations and static weights that `x` stands for."""
    of_pulse, of_element = mapping.pulse_variables, mapping.element_variables
    for n in range(len(weights)):
        v = of_element[AMPLITUDE_VARIABLE, n]
        amplitude = x[v] if v >= 0 else mapping.feed[0, n]
        v = of_element[PHASE_VARIABLE, n]
        phase = mapping.feed[1, n] + (x[v] if v >= 0 else 0.0)
        cosine, sine = cos_sin(phase) if phase != 0.0 else (1.0, 0.0)
        weights[n] = complex(amplitude * cosine, amplitude * sine)
        v = of_element[DELAY_VARIABLE, n]
        delay = x[v] if v >= 0 else 0.0
        if of_pulse[GAP_VARIABLE, mapping.first[n]] < 0:
            for p in range(mapping.first[n], mapping.first[n + 1]):
                v = of_pulse[WIDTH_VARIABLE, p]
                timing[DURATION, p] = x[v] if v >= 0 else mapping.timing[DURATION, p]
                growth = timing[DURATION, p] - mapping.timing[DURATION, p]
                timing[CENTRE, p] = mapping.timing[CENTRE, p] + delay + mapping.anchor * growth
            continue
        spare_on, widths, spare_off, gaps = _split_scales(mapping, x, n)
        for p in range(mapping.first[n], mapping.first[n + 1]):
            width = mapping.min_width + spare_on * x[of_pulse[WIDTH_VARIABLE, p]] / widths
            timing[DURATION, p], timing[CENTRE, p] = width, delay + 0.5 * width
            delay += width + mapping.min_width + spare_off * x[of_pulse[GAP_VARIABLE, p]] / gaps


@inner
def pull_back(
    mapping: VariableMap, x: Floats, by_timing: Floats, by_weight: Complexes, gradient: Floats
) -> None:
    """Turn gradients in the timing and the weights into the gradient in `x`."""
    of_pulse, of_element = mapping.pulse_variables, mapping.element_variables
    gradient[:] = 0.0
    for n in range(len(by_weight)):
        first, stop = mapping.first[n], mapping.first[n + 1]
        size, turn = of_element[AMPLITUDE_VARIABLE, n], of_element[PHASE_VARIABLE, n]
        if size >= 0 or turn >= 0:
            cosine, sine = cos_sin(mapping.feed[1, n] + (x[turn] if turn >= 0 else 0.0))
            local = by_weight[n] * complex(cosine, -sine)
            if size >= 0:
                gradient[size] += local.real
            if turn >= 0:
                gradient[turn] += (
                    2 * np.pi * local.imag * (x[size] if size >= 0 else mapping.feed[0, n])
                )
        later = 0.0
        if of_pulse[GAP_VARIABLE, first] < 0:
            for p in range(first, stop):
                later += by_timing[CENTRE, p]
                if of_pulse[WIDTH_VARIABLE, p] >= 0:
                    by_width = by_timing[DURATION, p] + mapping.anchor * by_timing[CENTRE, p]
                    gradient[of_pulse[WIDTH_VARIABLE, p]] += by_width
        else:
            spare_on, widths, spare_off, gaps = _split_scales(mapping, x, n)
            mean_width = mean_gap = 0.0
            for p in range(stop - 1, first - 1, -1):
                w, g = of_pulse[WIDTH_VARIABLE, p], of_pulse[GAP_VARIABLE, p]
                by_width = by_timing[DURATION, p] + 0.5 * by_timing[CENTRE, p] + later
                gradient[w], gradient[g] = by_width * spare_on / widths, later * spare_off / gaps
                mean_width += gradient[w] * x[w] / widths
                mean_gap += gradient[g] * x[g] / gaps
                later += by_timing[CENTRE, p]
            for p in range(first, stop):
                gradient[of_pulse[WIDTH_VARIABLE, p]] -= mean_width
                gradient[of_pulse[GAP_VARIABLE, p]] -= mean_gap
        if of_element[DELAY_VARIABLE, n] >= 0:
            gradient[of_element[DELAY_VARIABLE, n]] += later


@inlined
def excite(
    mapping: VariableMap,
    order: int,
    timing: Floats,
    weights: Complexes,
    parts: Floats,
    excitations: Floats,
) -> None:
    """Write one harmonic's excitations, and keep in `parts` what `excite_adjoint` needs."""
    centre, duration = timing[CENTRE], timing[DURATION]
    cosine, sine, size, growth = parts[0], parts[1], parts[2], parts[3]
    inverse, is_leaking = 1.0 / (np.pi * order), order == 0 and len(mapping.leakage) > 0
    for p in range(len(centre)):
        cosine[p], sine[p] = cos_sin(-order * centre[p])
    for p in range(len(centre)):
        growth[p], half_sine = cos_sin(0.5 * order * duration[p])
        size[p] = half_sine * inverse if order else duration[p]
    for n in range(len(weights)):
        total = mapping.leakage[n] if is_leaking else 0j
        for p in range(mapping.first[n], mapping.first[n + 1]):
            if order and mapping.rise[p] > 1e-100:
                ramp = cos_sin(0.5 * order * mapping.rise[p])[1] / (np.pi * order * mapping.rise[p])
                size[p] *= ramp
                growth[p] *= ramp
            total += mapping.level[p] * complex(size[p] * cosine[p], size[p] * sine[p])
        total *= weights[n]
        excitations[0, n], excitations[1, n] = total.real, total.imag


@inner
def excite_adjoint(
    mapping: VariableMap,
    order: int,
    weights: Complexes,
    parts: Floats,
    by_excitation: Floats,
    by_timing: Floats,
    by_weight: Complexes,
) -> None:
    """Add what a gradient in one harmonic's excitations means for the timing and the weights."""
    for n in range(len(weights)):
        pull = complex(by_excitation[0, n], -by_excitation[1, n])
        if order == 0 and len(mapping.leakage):
            by_weight[n] += (pull * mapping.leakage[n]).conjugate()
        for p in range(mapping.first[n], mapping.first[n + 1]):
            turned = pull * mapping.level[p] * complex(parts[0, p], parts[1, p])
            by_weight[n] += turned.conjugate() * parts[2, p]
            turned *= weights[n]
            by_timing[CENTRE, p] += 2 * np.pi * order * parts[2, p] * turned.imag
            by_timing[DURATION, p] += parts[3, p] * turned.real
