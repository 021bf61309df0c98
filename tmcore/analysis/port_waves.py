"""The waves into the antennas' ports, where open switches reflect what the neighbours couple."""

from dataclasses import dataclass

import numpy as np

from ..geometry.cross_power import CrossPower
from ..geometry.of_design import manifold_of
from ..geometry.products import product
from ..kernels import overlap, ports
from ..limits import TIME_TOLERANCE
from ..model.design import Design
from ..model.memo import per_design
from ..model.waveform import stretches
from ..numpy_types import Complexes, Floats, Ints

_NONE_PULLED, _EMPTY = np.zeros((0, 2, 0)), np.zeros(0, dtype=np.complex128)


@dataclass(frozen=True)
class PortWaves:
    """The waves through one period. Each change takes the rise time of the edge that causes it."""

    times: Floats
    rises: Floats
    #: Before the first edge and after each, as (edges + 1, ports).
    waves: Complexes

    @property
    def lengths(self) -> Floats:
        return np.diff(self.times, prepend=0.0, append=1.0)

    @property
    def jumps(self) -> Complexes:
        return np.diff(self.waves, axis=0)

    def coefficients(self, orders: Ints) -> Complexes:
        """As (orders, ports)."""
        turns = np.exp(-2j * np.pi * np.outer(orders, self.times))
        divisors = 2j * np.pi * np.where(orders == 0, 1, orders)[:, None]
        rows = product(turns * np.sinc(np.outer(orders, self.rises)) / divisors, self.jumps)
        rows[orders == 0] = np.sum(self.lengths[:, None] * self.waves, axis=0)
        return rows

    def samples(self, times: Floats) -> Complexes:
        """As (times, ports)."""
        sharp = self.waves[np.searchsorted(self.times, times % 1, side="right")]
        if not self.rises.any():
            return sharp
        since = (times[:, None] - self.times + 0.5) % 1 - 0.5
        ramps = np.clip(0.5 + since / np.maximum(self.rises, 1e-300), 0, 1) - (since >= 0)
        return sharp + product((ramps * (self.rises > 0)).astype(np.complex128), self.jumps)

    def total_power(self, pairs: CrossPower) -> float:
        matrix = pairs.matrix()
        powers = np.sum(product(self.waves.conj(), matrix) * self.waves, axis=1).real
        power = float(np.sum(self.lengths * powers))
        if not self.rises.any():
            return power
        # Each edge stands for an element of its own, whose term is the field of its jump.
        of_edges = CrossPower.of_matrix(product(product(self.jumps.conj(), matrix), self.jumps.T))
        count = len(self.times)
        edges = (np.arange(count), self.times, np.ones(count, dtype=np.complex128))
        return power + overlap.rise_correction(*of_edges, *edges, self.rises)


@per_design
def network_of(design: Design) -> ports.Network:
    """It is empty unless some switch can be open, and the antennas then feel that."""
    hardware, pulses = design.hardware, design.pulses
    if design.antennas is None or not hardware.reflection:
        return ports.NO_NETWORK
    has_off_state = pulses.on_off.any() or 0 in (hardware.states or ())
    if not has_off_state and np.abs(stretches(pulses).level).min() > TIME_TOLERANCE:
        return ports.NO_NETWORK
    return _network(design)


def _network(design: Design) -> ports.Network:
    scattering = manifold_of(design).scattering
    assert scattering is not None
    return ports.network(scattering, design.hardware.reflection)


def reflects(design: Design) -> bool:
    """Whether an element's switch changes what the others radiate."""
    return len(network_of(design).scattering) > 0


def waves_with(
    design: Design,
    start: Floats,
    duration: Floats,
    levels: Complexes | None = None,
    weights: Complexes | None = None,
) -> PortWaves:
    """For a design whose S matrix is known, with other columns in its table of pulses."""
    pulses, hardware = design.pulses, design.hardware
    levels = pulses.complex_levels if levels is None else levels
    sweep = ports.sweep_for(pulses.counts)
    ports.sweep_period(
        network_of(design) if reflects(design) else _network(design),
        sweep,
        np.array([start + duration / 2, duration]),
        (1 - hardware.leak) * levels,
        hardware.leakage(pulses) if hardware.leak else _EMPTY,
        np.array(design.array.weights if weights is None else weights),
        _NONE_PULLED,
        _EMPTY,
    )
    # Edges at one instant count as one.
    lasts = np.flatnonzero(np.diff(sweep.times, append=2.0) > 1e-14)
    rises = np.maximum.reduceat(pulses.rise[sweep.edges // 2], np.append(0, lasts[:-1] + 1))
    waves = sweep.waves[np.append(0, lasts + 1)]
    return PortWaves(sweep.times[lasts], rises, waves[:, 0] + 1j * waves[:, 1])


@per_design
def port_waves(design: Design) -> PortWaves:
    return waves_with(design, design.pulses.start, design.pulses.duration)
