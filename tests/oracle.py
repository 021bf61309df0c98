"""Slow, plain references that share no code with the engine, and seeded random designs."""

import pickle
from pathlib import Path

import numpy as np

import tmcore as tm

ROOT = Path(__file__).parents[1]


def random_design(seed, elements=None):
    """Irregular positions, complex weights, and wrapped, multiple, trapezoidal pulses."""
    rng = np.random.default_rng(seed)
    count = elements or int(rng.integers(2, 9))
    owners = np.repeat(np.arange(count), rng.integers(1, 4, count))
    rows = len(owners)
    return tm.Design(
        tm.LinearArray(
            np.cumsum(rng.uniform(0.2, 0.9, count)),
            rng.uniform(0.2, 1, count),
            rng.uniform(-180, 180, count),
        ),
        tm.Pulses(
            element=owners,
            start=rng.random(rows),
            duration=rng.random(rows),
            level=rng.uniform(0.3, 1, rows),
            level_phase_deg=rng.uniform(-180, 180, rows),
            rise=rng.uniform(0, 0.4, rows) * rng.integers(0, 2, rows),
        ),
        element=tm.ElementPattern(["isotropic", "dipole", "cosine"][seed % 3], q=1.7),
    )


def sampled_feeds(design, samples=2**14):
    """Each element's weighted waveform, averaged over equal time slots, as (elements, samples)."""
    edges = np.arange(samples + 1) / samples
    feeds = np.zeros((design.elements, samples), dtype=complex)
    p = design.pulses
    for row in range(len(p)):
        # Smoothing by a box is averaging over delays.
        delays = p.rise[row] * ((np.arange(256) + 0.5) / 256 - 0.5) if p.rise[row] else np.zeros(1)
        on_time = np.zeros(samples + 1)
        for delay in delays:
            since = edges - p.start[row] - delay
            on_time += np.floor(since) * p.duration[row] + np.minimum(since % 1, p.duration[row])
        level = p.level[row] * np.exp(1j * np.radians(p.level_phase_deg[row]))
        feeds[p.element[row]] += level * np.diff(on_time) * samples / len(delays)
    weights = design.array.amplitudes * np.exp(1j * np.radians(design.array.phases_deg))
    leak, leakage = leak_of(design)
    return weights[:, None] * ((1 - leak) * feeds + leakage[:, None])


def leak_of(design):
    """The share that an open path passes, and what each element passes with all its paths open."""
    hardware, p = design.hardware, design.pulses
    leak = 0 if hardware.isolation_db is None else 10 ** (-hardware.isolation_db / 20)
    levels = p.level * np.exp(1j * np.radians(p.level_phase_deg))
    paths = []
    for element in range(design.elements):
        paths.append(sum(hardware.states or set(np.round(levels[p.element == element], 12))))
    return leak, leak * np.array(paths, dtype=complex)


def can_run(design):
    """Whether the controller's outputs, looked at within each tick, keep to the hardware."""
    hardware, p = design.hardware, design.pulses
    ticks = hardware.ticks or 997
    times = (np.arange(ticks)[:, None] + [0.002, 0.3, 0.5, 0.7, 0.998]) / ticks
    is_on = (times - p.start[:, None, None]) % 1 < p.duration[:, None, None]
    waves = np.zeros((design.elements, *times.shape), dtype=complex)
    levels = p.level * np.exp(1j * np.radians(p.level_phase_deg))
    np.add.at(waves, p.element, levels[:, None, None] * is_on)
    if hardware.states and np.abs(waves[..., None] - hardware.states).min(axis=-1).max() > 1e-6:
        return False
    if hardware.ticks is None:
        return True
    for wave in waves[..., 0]:
        edges = np.flatnonzero(np.abs(wave - np.roll(wave, 1)) > 1e-9)
        if len(edges) and np.diff(edges, append=edges[0] + ticks).min() < hardware.min_ticks:
            return False
    return np.allclose(waves, waves[..., :1])


def steering(design, angles_deg):
    """Each element's field at each angle, as (angles, elements)."""
    angles, element = np.radians(angles_deg), design.element
    if element.kind == "table":
        size = np.interp(angles_deg, element.angles_deg, 10 ** (element.levels_db / 20))
        size = size / 10 ** (element.levels_db.max() / 20)
    else:
        size = np.cos(angles) ** {"isotropic": 0, "dipole": 1, "cosine": element.q}[element.kind]
    return size[:, None] * np.exp(2j * np.pi * np.outer(np.sin(angles), design.array.positions))


def simulated_field(design, harmonics, angles_deg):
    """Harmonic fields from a Fourier sum over the sampled feeds, as (harmonics, angles)."""
    feeds = sampled_feeds(design)
    times = (np.arange(feeds.shape[1]) + 0.5) / feeds.shape[1]
    spectrum = np.exp(-2j * np.pi * np.outer(harmonics, times)) @ feeds.T / len(times)
    return spectrum @ steering(design, np.asarray(angles_deg, dtype=float)).T


def simulated_total_power(design):
    """The instantaneous pattern, averaged over time and integrated over the sphere."""
    feeds = sampled_feeds(design)
    angles = (np.arange(4000) + 0.5) * 180 / 4000 - 90
    vectors = steering(design, angles)
    covariance = feeds @ feeds.conj().T / feeds.shape[1]
    pattern = np.sum((vectors @ covariance) * vectors.conj(), axis=1).real
    return np.sum(pattern * np.cos(np.radians(angles))) * np.pi / 4000 / 2


def uniform(elements, spacing=0.5, **parts):
    return tm.Design(tm.LinearArray.uniform(elements, spacing), **parts)


def chebyshev(elements=16, sll_db=-30, spacing=0.5, **parts):
    return tm.apply_taper(uniform(elements, spacing, **parts), sll_db=sll_db)


def jammed(*jammers):
    return tm.Scenario(jammers=[tm.Source(*jammer) for jammer in jammers])


FINE_ANGLES = np.linspace(-90, 90, 36001)


def plain_power(design, harmonic, angles_deg=FINE_ANGLES):
    """A harmonic's power pattern from the textbook integral of rectangular on/off pulses."""
    p, turn = design.pulses, -2j * np.pi * harmonic
    rows = (
        (np.exp(turn * (p.start + p.duration)) - np.exp(turn * p.start)) / turn
        if harmonic
        else p.duration
    )
    feeds = np.zeros(design.elements, dtype=complex)
    np.add.at(feeds, p.element, rows)
    return (
        np.abs(steering(design, np.asarray(angles_deg, float)) @ (feeds * design.array.weights))
        ** 2
    )


def plain_level_db(design, harmonic):
    return 10 * np.log10(plain_power(design, harmonic).max() / plain_power(design, 0).max())


def pickled(value):
    """As a worker process gets it."""
    return pickle.loads(pickle.dumps(value))
