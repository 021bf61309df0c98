"""One radio's samples behind on/off switches, worked out sample by sample without the engine."""

import numpy as np

import tmcore as tm

LINE, RING = tm.preset("finder-line"), tm.preset("finder-ring")
FP = LINE.modulation_hz
#: 4,096 samples over 64 periods.
TIMES = np.arange(4096) / (64 * FP)
#: A Bluetooth packet: three samples in each of 37 slots of 4 µs.
PACKET = 1e-6 * (4 * np.arange(37)[:, None] + [2, 2.5, 3]).ravel()


def in_turn(array, **parts):
    count = len(array)
    pulses = tm.Pulses(start=np.arange(count) / count, duration=np.full(count, 1 / count))
    return tm.Design(array, pulses, modulation_hz=FP, **parts)


def source(rng, design, times, angle, phi=0, offset=0.0, width=0.0, start=0.0, ppm=0.0, gains=1):
    """Of unit power. Its offset and width are over fp."""
    periods, pulses, array = times * design.modulation_hz, design.pulses, design.array
    place = np.sin(np.radians(angle)) * np.exp(1j * np.radians(phi))
    terms = (
        gains * array.weights * np.exp(2j * np.pi * (array.x * place.real + array.y * place.imag))
    )
    phases = periods * (1 + 1e-6 * ppm) - start + 1e-9
    is_on = (phases[:, None] - pulses.start) % 1 < pulses.duration
    frequencies = offset + width * rng.uniform(-0.5, 0.5, 60 if width else 1)
    turns = np.outer(periods, frequencies) + rng.random(len(frequencies))
    signal = np.exp(2j * np.pi * turns).sum(axis=1) / np.sqrt(len(frequencies))
    return is_on @ terms[pulses.element] * signal


def noise(rng, times, snr_db):
    return rng.standard_normal(2 * len(times)).view(complex) * np.sqrt(10 ** (-snr_db / 10) / 2)


def apart_deg(bearing, angle, phi=0):
    def vector(theta, phi):
        theta, phi = np.radians([theta, phi])
        return np.array([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)])

    chord = np.linalg.norm(vector(bearing.angle_deg, bearing.phi_deg) - vector(angle, phi))
    return float(np.degrees(2 * np.arcsin(chord / 2)))
