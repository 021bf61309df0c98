"""The switches and the clock that run a design's pulses."""

import cmath
import math
from contextlib import suppress
from functools import cached_property
from numbers import Complex
from typing import Any, NamedTuple

import numpy as np
import param

from .. import checks
from ..errors import InputError
from ..limits import MAX_PULSES_PER_ELEMENT
from ..numpy_types import Complexes, Floats, Ints
from .clock import check_clock
from .frozen import FIXED, Frozen
from .pulses import Pulses
from .states import phase_bits, polar, states_for

#: A code has a pulse for each slot.
MAX_SLOTS = MAX_PULSES_PER_ELEMENT
#: What an open switch of each kind reflects.
REFLECTIONS = {"matched": 0.0, "open": 1.0, "short": -1.0}


class Radiated(NamedTuple):
    """The pulses that leave the switches, in the order that kernels take them."""

    element: Ints
    start: Floats
    duration: Floats
    rise: Floats
    level: Complexes


class Hardware(Frozen):
    r"""The switches and the clock that a design runs on. Without arguments, they are ideal.

    A design's pulses are what the controller is told, and every figure is of what these switches
    then radiate. Pulses that they cannot run are a missed requirement, and every method returns
    pulses that they can.

    Parameters
    ----------
    ticks : int, optional
        The clock's ticks in a period. Without it, an edge may come at any instant.
    min_ticks : int, default 1
        The shortest pulse or gap, in ticks.
    isolation_db : float, optional
        How far under a closed switch's field an open one's is, in dB. Without it, nothing leaks.
    off : str or complex, default "matched"
        What an open switch shows its antenna: ``matched``, ``open``, ``short`` or a reflection
        coefficient. It matters only where the antennas are coupled or mismatched.
    states : array_like, optional
        The only levels that a switch can take: complex levels, or (amplitude, degrees) pairs.
        Without it, any level.

    Raises
    ------
    InputError
        If there is a shortest pulse but no clock, or an argument is out of range.

    Notes
    -----
    Every path that is open leaks the share ℓ of its field, in phase. So a switch that is told the
    level U passes

    .. math::

        (1 - \ell)\,U + \ell \sum_k L_k

    where the paths L are the `states`. Without states, an on/off switch has one path of level 1,
    and a multi-level waveform has one for each level of its pulses.

    Examples
    --------
    >>> import tmcore as tm
    >>> leaky = tm.preset("shifted-16").replace(hardware=tm.Hardware(isolation_db=20))
    >>> round(tm.analyze(leaky).sll_db, 1)
    -26.1
    """

    ticks: int | None = param.Parameter(doc="The clock's ticks in a period, if any.", **FIXED)
    min_ticks: int = param.Parameter(doc="The shortest pulse or gap, in ticks.", **FIXED)
    isolation_db: float | None = param.Parameter(doc="Of an open switch; positive.", **FIXED)
    off: str | complex = param.Parameter(doc="What an open switch shows its antenna.", **FIXED)
    states: tuple[complex, ...] | None = param.Parameter(doc="A switch's levels.", **FIXED)

    def __init__(
        self,
        ticks: int | None = None,
        min_ticks: int = 1,
        isolation_db: float | None = None,
        off: str | complex = "matched",
        states: Any = None,
    ) -> None:
        if ticks is not None:
            check_clock(ticks, min_ticks)
        elif checks.integer("the minimum pulse width (ticks)", min_ticks) != 1:
            raise InputError("a shortest pulse is counted in ticks, so it needs a clock")
        if isolation_db is not None:
            isolation_db = -checks.level_below_peak("the isolation", isolation_db)
            if isolation_db == 0:
                raise InputError("a switch with 0 dB of isolation does not switch: give more")
        if states is not None:
            # Through the form that files hold, so that a saved design equals the one in memory.
            states = tuple(states_for(None, polar(states_for(None, states))).tolist())
        super().__init__(
            ticks=None if ticks is None else int(ticks),
            min_ticks=int(min_ticks),
            isolation_db=isolation_db,
            off=_checked_off(off),
            states=states,
        )

    @property
    def is_ideal(self) -> bool:
        """Whether it is `Hardware()`."""
        return self == IDEAL

    @property
    def leak(self) -> float:
        """The share of its field that an open path passes."""
        return 0.0 if self.isolation_db is None else 10 ** (-self.isolation_db / 20)

    @property
    def reflection(self) -> complex:
        """An open switch's reflection coefficient."""
        return complex(REFLECTIONS[self.off] if isinstance(self.off, str) else self.off)

    @property
    def slots(self) -> int | None:
        """The ticks, if there are states and so few ticks that they are a code's time slots."""
        is_code = self.states is not None and self.ticks is not None and self.ticks <= MAX_SLOTS
        return self.ticks if is_code else None

    @property
    def ties_mirror_orders(self) -> bool:
        """Whether harmonic -h is as strong as +h: with on/off pulses, or with states on a line."""
        if self.states is None:
            return True
        steps = np.array(self.states) - self.states[0]
        return bool(np.abs((steps / steps[1]).imag).max() < 1e-9)

    @cached_property
    def on_and_off(self) -> tuple[complex, complex]:
        """The two levels that stand for a closed and an open switch."""
        if self.states is None or {0, 1} <= set(self.states):
            return 1, 0
        on = max(self.states, key=lambda state: round(abs(state), 9))
        farthest = max(self.states, key=lambda state: round(abs(state - on), 9))
        return on, 0 if 0 in self.states else farthest

    @cached_property
    def passed_on_and_off(self) -> tuple[complex, complex]:
        """What the switches pass at those two levels."""
        leaked = self.leak * sum(self.states or (1,))
        on, off = ((1 - self.leak) * level + leaked for level in self.on_and_off)
        return on, off

    @property
    def off_level(self) -> float:
        """The field that an open switch passes in phase with a closed one's, over that."""
        on, off = self.passed_on_and_off
        return (off / on).real

    def clocked(self, ticks: int | None, min_ticks: int | None = None) -> "Hardware":
        """On another clock, if one is given. Unless it is too, the shortest pulse takes as long."""
        ticks = self.ticks if ticks is None else ticks
        if ticks is None:
            raise InputError("the design's hardware has no clock: give the ticks in a period")
        check_clock(ticks, 1)
        if min_ticks is None:
            scaled = self.min_ticks * ticks / (self.ticks or 1)
            min_ticks = min(math.ceil(scaled), ticks // 2) if self.min_ticks > 1 else 1
        return self.replace(ticks=ticks, min_ticks=min_ticks)

    def leakage(self, pulses: Pulses) -> Complexes:
        """The steady level that leaks through each element's switch."""
        if self.states is not None:
            return np.full(pulses.elements, self.leak * sum(self.states), dtype=np.complex128)
        return self.leak * paths_of(pulses)

    def radiated(self, pulses: Pulses) -> Radiated:
        """What leaves the switches. The leakage is one more pulse, that is always on."""
        told = Radiated(
            pulses.element, pulses.start, pulses.duration, pulses.rise, pulses.complex_levels
        )
        if not self.leak:
            return told
        count = pulses.elements
        steady = (np.arange(count), np.zeros(count), np.ones(count), np.zeros(count))
        lowered = told._replace(level=(1 - self.leak) * told.level)
        pairs = zip(lowered, (*steady, self.leakage(pulses)), strict=True)
        columns = [np.append(*pair) for pair in pairs]
        order = np.argsort(columns[0], kind="stable")
        table = [column[order] for column in columns]
        for column in table:
            # As those of `Pulses` are, or numba would compile every kernel a second time.
            column.flags.writeable = False
        return Radiated(*table)

    def describe(self) -> list[str]:
        """Each way in which it is not ideal, in a few words."""
        parts = []
        if self.ticks is not None:
            parts.append(f"{self.ticks:,} {'slots' if self.slots else 'ticks'}")
        if self.min_ticks > 1:
            parts.append(f"pulses of {self.min_ticks:,} ticks or more")
        if self.states is not None:
            bits = phase_bits(np.array(self.states))
            parts.append(f"{bits}-bit phase" if bits else f"{len(self.states)} states")
        if self.isolation_db is not None:
            parts.append(f"{self.isolation_db:g} dB isolation")
        if not isinstance(self.off, str):
            degrees = np.angle(self.off, deg=True)
            parts.append(f"reflects {abs(self.off):.3g} at {degrees:z.0f}° when off")
        elif self.off != "matched":
            parts.append(f"{self.off} when off")
        return parts


def paths_of(pulses: Pulses) -> Complexes:
    """The sum of each element's paths: one for each level that its pulses have."""
    levels, paths = pulses.complex_levels, np.zeros(pulses.elements, dtype=np.complex128)
    keys = np.column_stack([pulses.element, levels.real, levels.imag]).round(9) + 0.0
    distinct = np.unique(keys, axis=0, return_index=True)[1]
    np.add.at(paths, pulses.element[distinct], levels[distinct])
    paths[np.abs(paths) < 1e-12] = 0
    return np.where(pulses.on_off, 1.0, paths)


def off_in(text: str) -> str | complex:
    """What an open switch shows, written as its name, as size:degrees, or as 0.3-0.8j."""
    plain = text.strip().lower().replace("−", "-")
    if plain in REFLECTIONS:
        return plain
    with suppress(ValueError):
        if ":" not in plain:
            return complex(plain.replace(" ", ""))
        size, degrees = map(float, plain.split(":"))
        return cmath.rect(size, math.radians(degrees))
    raise InputError(
        f"an open switch is matched, open, short or a reflection such as 0.9:170 (its size and "
        f"degrees), not {checks.shown(text)}"
    )


def _checked_off(off: Any) -> str | complex:
    if isinstance(off, str):
        off = off_in(off)
    if isinstance(off, bool) or not isinstance(off, Complex):
        return checks.choice("an open switch, if not a reflection coefficient,", off, REFLECTIONS)
    if not cmath.isfinite(complex(off)) or abs(complex(off)) > 1 + 1e-9:
        raise InputError(
            f"an open switch cannot reflect more than reaches it, so its reflection coefficient "
            f"must be at most 1 in size, not {checks.shown(off)}"
        )
    return complex(off)


IDEAL = Hardware()
