"""A second judge, on a dense grid and textbook formulas. It shares no code with the engine.

It takes rectangular pulses of any level.
"""

import re
from functools import cache

import numpy as np
import oracle
import planar_oracle

ANGLES = np.linspace(-90, 90, 18001)
STEP = ANGLES[1] - ANGLES[0]


def db(power):
    return 10 * np.log10(np.maximum(power, 1e-300))


class Measured:
    def __init__(self, design):
        self.design, self._steering = design, self._grid_steering(design)
        p = design.pulses
        self._heights = p.level * np.exp(1j * np.radians(p.level_phase_deg))
        self._weights = design.array.amplitudes * np.exp(1j * np.radians(design.array.phases_deg))
        self._leak, self._leakage = oracle.leak_of(design)
        self.power = cache(self._power)
        # Multi-level switching leaves a little of the carrier, which is then not the reference.
        useful = design.useful_harmonics or (0,)
        rivals = useful if 0 not in useful and (self._heights != 1).any() else ()
        strongest = max([0, *rivals], key=lambda order: self.power(order).max())
        self.main = strongest if self.power(strongest).max() > 1e-6 * self.power(1).max() else 1
        self.peak = self.power(self.main).max()

        # The period in stretches over which no switch moves.
        edges = np.unique(np.concatenate([[0, 1], p.start, (p.start + p.duration) % 1]))
        middles, self._lengths = (edges[1:] + edges[:-1]) / 2, np.diff(edges)
        self._waves = np.zeros((design.elements, len(middles)), dtype=complex)
        on = (middles - p.start[:, None]) % 1 < p.duration[:, None]
        np.add.at(self._waves, p.element, self._heights[:, None] * on)
        self._waves = (1 - self._leak) * self._waves + self._leakage[:, None]
        feeds = self._weights[:, None] * self._waves
        self._pairs = self._cross_power()
        self.total = np.sum((feeds.conj() * (self._pairs @ feeds)).real * self._lengths)
        self.passed = np.sum(np.abs(feeds) ** 2 * self._lengths) / np.sum(
            np.abs(self._weights) ** 2
        )

    def _grid_steering(self, design):
        return oracle.steering(design, ANGLES)

    def _cross_power(self):
        sphere = np.cos(np.radians(ANGLES)) * np.radians(STEP) / 2
        return (self._steering.conj().T * sphere) @ self._steering

    def towards(self, order, source):
        return self.at(order, [source.angle_deg])[0]

    def _feeds(self, order):
        p, turn = self.design.pulses, -2j * np.pi * order
        rows = (
            (np.exp(turn * p.duration) - 1) * np.exp(turn * p.start) / turn if order else p.duration
        )
        feeds = np.zeros(self.design.elements, dtype=complex)
        np.add.at(feeds, p.element, rows * self._heights)
        return ((1 - self._leak) * feeds + (0 if order else self._leakage)) * self._weights

    def _power(self, order):
        return np.abs(self._steering @ self._feeds(order)) ** 2

    def at(self, order, angles):
        return (
            np.abs(oracle.steering(self.design, np.array(angles, float)) @ self._feeds(order)) ** 2
        )

    def gain_dbi(self, power):
        return db(power / self.total * min(self.passed, 1))

    def level_db(self, orders):
        return db(max(self.power(order).max() for order in orders) / self.peak)

    def _top(self, order, near=None):
        """The grid point of the peak, or of the lobe that a direction lies on."""
        power = self.power(order)
        if near is None:
            highest = np.flatnonzero(power >= power.max() * (1 - 3e-4))
            near = ANGLES[highest[np.abs(ANGLES[highest] - 1e-3).argmin()]]
        index = round((near + 90) / STEP)
        for step in (1, -1):
            while 0 <= index + step < len(power) and power[index + step] > power[index]:
                index += step
        return index

    def direction(self, order, near=None):
        return ANGLES[self._top(order, near)]

    def _ends(self, order, top):
        """On each side, the last point over half power and the first minimum beyond it."""
        power, ends = self.power(order), []
        for step in (-1, 1):
            side = power[top::step] if step > 0 else power[top::-1]
            half = int(np.argmax(np.append(side, 0) < side[0] / 2)) - 1
            foot = half + int(np.argmax(np.append(np.diff(side[half:]), 1) > 0))
            ends.append((top + step * half, top + step * foot))
        return ends

    def sll_db(self, order, directions=(None,)):
        power, outside = self.power(order), np.ones(len(ANGLES), dtype=bool)
        tops = [self._top(order, near) for near in directions]
        for top in tops:
            (_, left), (_, right) = self._ends(order, top)
            outside[left : right + 1] = False
        return db(power[outside].max(initial=0) / power[tops].max())

    def hpbw_deg(self, order, near=None):
        (left, _), (right, _) = self._ends(order, self._top(order, near))
        if left == 0 or right == len(ANGLES) - 1:
            # The beam goes on past the axis.
            return 2 * STEP * (right - left)
        return STEP * (right - left)

    @property
    def useful(self):
        design = self.design
        beams = [goal.harmonic for goal in design.goals.beams]
        return {*(design.useful_harmonics or [*beams, *(-h for h in beams)]), *beams} or {self.main}

    @property
    def loss_percent(self):
        kept = sum(
            (feeds.conj() @ self._pairs @ feeds).real for feeds in map(self._feeds, self.useful)
        )
        return 100 * (1 - kept / self.total)

    @property
    def switches(self):
        mean = (self._waves * self._lengths).sum(axis=1, keepdims=True)
        spread = (np.abs(self._waves - mean) ** 2 * self._lengths).sum(axis=1)
        return int(np.count_nonzero((spread > 1e-9) & (self._weights != 0)))

    @property
    def received(self):
        tuned = self.design.scenario.harmonic
        return self.main if tuned is None else tuned

    @property
    def sinr_db(self):
        scenario = self.design.scenario
        received = [
            10 ** (source.power_db / 10) * self.towards(self.received, source)
            for source in (scenario.signal, *scenario.jammers)
        ]
        return db(received[0] / (sum(received[1:]) + 10 ** (scenario.noise_db / 10)))

    def _beam_value(self, order, what, assumed):
        goal = self.design.goals.beam_on(order)
        power = self.power(order)
        directions = [None] if goal is None else list(goal.directions_deg)
        if goal is not None and goal.shape == "difference":
            directions = [directions[0] - 1, directions[0] + 1]
        if what == "SLL":
            outside = (
                0
                if goal is None or assumed
                else np.abs(ANGLES[:, None] - goal.directions_deg).min(axis=1)
                >= goal.half_width_deg
            )
            beyond = db((power * outside).max() / power.max())
            return max(
                beyond, -300 if goal and goal.shape == "flat" else self.sll_db(order, directions)
            )
        if what == "beamwidth":
            return self.hpbw_deg(order, directions[0])
        if what == "level":
            return self.level_db([order])
        if what == "gain":
            pointed = goal is not None and goal.shape != "difference"
            return self.gain_dbi(self.at(order, directions).min() if pointed else power.max())
        if goal is None:
            return None
        if what == "pointing error":
            return max(abs(self.direction(order, near) - near) for near in directions)
        if what == "null":
            return db(self.at(order, goal.directions_deg)[0] / power.max())
        if what == "ripple" and goal.shape == "flat":
            flat = np.abs(ANGLES - directions[0]) <= goal.flat_half_width_deg
            near = np.abs(ANGLES - directions[0]) <= goal.half_width_deg
            return db(power[near].max() / power[flat].min())
        if what == "ripple":
            return np.ptp(db(power[[self._top(order, near) for near in directions]]))
        sign, mask = {
            "over its upper mask": (1, goal.upper),
            "under its lower mask": (-1, goal.lower),
        }[what]
        angles, levels = np.array(mask).T
        inside = (angles[0] <= ANGLES) & (angles[-1] >= ANGLES)
        excess = db(power / self.at(order, directions)[0]) - np.interp(ANGLES, angles, levels)
        return (sign * excess)[inside].max()

    def value(self, row):
        """This judge's figure for a requirement; None for the shape of an assumed beam."""
        if found := re.fullmatch(r"(?:h = (\S+) null|Null) at (.*)", row.name):
            order, scenario = int(found[1] or 0), self.design.scenario
            placed = (*scenario.jammers, *self.design.goals.nulls)
            null = next(each for each in placed if f"{each.direction}" == found[2])
            return db(self.towards(order, null) / self.power(order).max())
        if found := re.fullmatch(r"h = (\S+) (.*)", row.name):
            return self._beam_value(int(found[1]), found[2], row.assumed)
        if found := re.fullmatch(r"SBL(\d+)", row.name):
            return self.level_db({int(found[1]), -int(found[1])} - {self.main})
        if row.name in ("Other harmonics", "Worst SBL"):
            return self.level_db(set(range(-24, 25)) - self.useful - {self.main})
        if row.name.startswith("Gain"):
            orders = [goal.harmonic for goal in self.design.goals.beams] or [self.main]
            return min(self._beam_value(order, "gain", False) for order in orders)
        if row.name.endswith("against rounding's") or row.name.startswith("Jamming"):
            return None
        return {
            "SLL": lambda: self._beam_value(self.main, "SLL", True),
            "Beamwidth": lambda: self.hpbw_deg(self.main),
            "Loss": lambda: self.loss_percent,
            "Switches": lambda: self.switches,
            "SINR": lambda: self.sinr_db,
            "Level towards the signal": lambda: db(
                self.towards(self.received, self.design.scenario.signal)
                / self.power(self.received).max()
            ),
        }[row.name]()

    def disputed(self, rows):
        """The requirements that are called met and are not, each with this judge's figure."""
        wrong = []
        # Twin beams that a method set out to keep are no sidelobes, but their places are not known.
        has_twins = any(row.assumed and row.name.endswith("ripple") for row in rows)
        # Nor is the place of an assumed beam, once the highest lobe is no longer there.
        strayed = [row.name.split(" pointing")[0] for row in rows if row.assumed and not row.met]
        for row in (row for row in rows if not (has_twins and row.name.endswith("SLL"))):
            if row.assumed and row.name.removesuffix(" beamwidth") in strayed:
                continue
            if row.met and (value := self.value(row)) is not None:
                excess = row.limit - value if row.at_least else value - row.limit
                if excess > {"dB": 0.07, "dBi": 0.07, "°": 0.03, "%": 0.01, "": 0}[row.unit]:
                    wrong.append((str(row), float(value)))
        return wrong


class MeasuredPlane(Measured):
    """The same for a planar array, whose beams are all sum beams."""

    _SIDE = np.linspace(-np.pi / 2, np.pi / 2, 241)
    _GRID = (_SIDE + 1j * _SIDE[:, None]).ravel()

    def _grid_steering(self, design):
        theta = np.minimum(np.abs(self._GRID), np.pi / 2)
        return planar_oracle.steering(design, theta, np.angle(self._GRID))

    def _cross_power(self):
        theta, phi = ((np.arange(count) + 0.5) * np.pi / 120 for count in (120, 240))
        fields = planar_oracle.steering(self.design, theta[:, None], phi)
        fields = (fields * np.sqrt(np.sin(theta))[:, None, None]).reshape(-1, self.design.elements)
        return fields.conj().T @ fields * np.pi / (4 * 120**2)

    def _along(self, order, units):
        theta, phi = (
            np.arccos(np.abs(units[..., 2]).clip(0, 1)),
            np.arctan2(units[..., 1], units[..., 0]),
        )
        return planar_oracle.power(self.design, self._feeds(order), theta, phi)

    def towards(self, order, source):
        return self._along(order, source.direction.vector)

    def _lobes(self, order):
        """(power, unit vector) of each lobe, the highest first."""
        return [
            (power, np.array([np.sin(t) * np.cos(p), np.sin(t) * np.sin(p), abs(np.cos(t))]))
            for power, t, p in planar_oracle.lobes(self.design, order, self._feeds(order))
        ]

    def widest_deg(self, order, top):
        """Along 90 great circles, each in steps of 0.02°."""
        across = np.linalg.svd(top[None])[2][1:]
        steps, turns = np.radians(np.arange(1, 4500) * 0.02), np.radians(np.arange(0, 360, 4))
        reaches = []
        for tangent in np.column_stack([np.cos(turns), np.sin(turns)]) @ across:
            units = np.outer(np.cos(steps), top) + np.outer(np.sin(steps), tangent)
            is_low = self._along(order, units) < self._along(order, top) / 2
            reaches.append(0.02 * is_low.argmax() if is_low.any() else np.nan)
        return np.reshape(reaches, (2, -1)).sum(axis=0).max()

    def hpbw_deg(self, order, near=None):
        return self._beam_value(order, "beamwidth", True)

    def _beam_value(self, order, what, assumed):
        goal, lobes = self.design.goals.beam_on(order), self._lobes(order)
        if what == "level":
            return self.level_db([order])
        if goal is None:
            equals = [lobe for lobe in lobes if lobe[0] > 0.999 * lobes[0][0]]
            power, top = max(equals, key=lambda lobe: lobe[1][2])
        else:
            power, top = max(lobes, key=lambda lobe: lobe[1] @ goal.directions[0].vector)
        if what == "SLL":
            # A lobe that is joined to the beam above half power is a part of it.
            def is_joined(unit):
                between = np.linspace(top, unit, 40)
                between /= np.linalg.norm(between, axis=1)[:, None] + 1e-12
                return self._along(order, between).min() > power / 2

            others = (height for height, unit in lobes if not is_joined(unit))
            return db(next(others, 0) / power)
        if what == "beamwidth":
            return self.widest_deg(order, top)
        if what == "gain":
            return self.gain_dbi(
                power if goal is None else self._along(order, goal.directions[0].vector)
            )
        if what == "pointing error" and goal is not None:
            return np.degrees(np.arccos(min(top @ goal.directions[0].vector, 1)))
        return None


def measured(design):
    return (MeasuredPlane if hasattr(design.array, "rows") else Measured)(design)
