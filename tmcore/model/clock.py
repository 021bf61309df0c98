"""Pulses on a controller's clock."""

import numpy as np

from .. import checks
from ..errors import InputError
from ..numpy_types import Floats
from .pulses import Pulses

MAX_TICKS = 2**24


def check_clock(ticks: int, min_ticks: int) -> None:
    checks.integer("ticks per period", ticks, 2, MAX_TICKS)
    checks.integer("the minimum pulse width (ticks)", min_ticks, 1, ticks // 2)


def _nearest(values: Floats) -> Floats:
    # Halves go up, so that edges half a period apart stay so; the nudge absorbs rounding error.
    return np.floor(values + 0.5 + 1e-7)


def whole_widths(widths: Floats, ticks: int, min_ticks: int) -> Floats:
    """The nearest widths, in ticks, that an element's only pulse can have."""
    whole = np.clip(_nearest(widths), min_ticks, ticks - min_ticks)
    whole[widths < min_ticks / 2] = 0
    whole[widths > ticks - min_ticks / 2] = ticks
    return whole


def on_clock(pulses: Pulses, ticks: int, min_ticks: int = 1) -> Pulses:
    """Round every edge to one of `ticks` instants, with no pulse or gap under `min_ticks`.

    A lone pulse keeps its duration and its centre as nearly as it can. Where an element has
    several, each edge goes to its nearest tick, so that pulses that touch still do.
    """
    check_clock(ticks, min_ticks)
    start, width = pulses.start * ticks, pulses.duration * ticks
    lone = pulses.counts[pulses.element] == 1
    lone_width = whole_widths(width, ticks, min_ticks)
    on = np.where(lone, _nearest(start + (width - lone_width) / 2), _nearest(start))
    off = np.where(lone, on + lone_width, _nearest(start + width))

    first = pulses.first_rows
    for element in np.flatnonzero(pulses.on_off & (pulses.counts > 1)):
        rows = slice(first[element], first[element] + pulses.counts[element])
        on[rows], off[rows] = _without_slivers(on[rows], off[rows], ticks, min_ticks)
    shortest = np.minimum(off - on, ticks - (off - on))
    too_short = np.flatnonzero((shortest > 0) & (shortest < min_ticks))
    if len(too_short):
        raise InputError(
            f"element {pulses.element[too_short[0]] + 1}'s multi-level waveform has a step of "
            f"{shortest[too_short[0]]:.0f} ticks, under the minimum of {min_ticks}: use more ticks"
        )
    rounded = pulses.replace(start=on % ticks / ticks, duration=(off - on) / ticks)
    keep = (off != on) | (width == 0)
    survivors = np.bincount(pulses.element, weights=keep)
    keep[first[survivors == 0]] = True
    return rounded.take(keep)


def _without_slivers(on: Floats, off: Floats, ticks: int, least: int) -> tuple[Floats, Floats]:
    """Close gaps and drop pulses that are too short, the shortest first."""
    on, off = on.copy(), off.copy()
    live = sorted(np.flatnonzero(off > on).tolist(), key=lambda row: on[row])
    while live:
        widths = off[live] - on[live]
        gaps = np.append(on[live[1:]], on[live[0]] + ticks) - off[live]
        if min(widths.min(), gaps.min()) >= least:
            break
        if gaps.min() <= widths.min():
            index = int(gaps.argmin())
            row, dropped = live[index], live[(index + 1) % len(live)]
            off[row] += gaps[index]
            if dropped == row:
                break
            off[row] += off[dropped] - on[dropped]
        else:
            dropped = live[int(widths.argmin())]
        off[dropped] = on[dropped]
        live.remove(dropped)
    return on, off
