"""Receivers with the faults of real ones, from textbook formulas. They share no engine code."""

import numpy as np

SNAPSHOTS = 10_000


class Receiver:
    """A `measure` for a line. `jammers` are (degrees, dB); the signal is 0 dB, at broadside."""

    def __init__(
        self,
        jammers,
        seed=0,
        *,
        noise_db=-30,
        snapshots=SNAPSHOTS,
        drift_deg=0.0,
        isolation_db=np.inf,
        gain_drift_db=0.0,
        saturation_db=np.inf,
        step_db=0.0,
        element_error=0.0,
    ):
        self.__dict__.update(locals())
        self.readings, self._rng = 0, np.random.default_rng(seed)

    def parts(self, design):
        """The signal, the jamming and the noise that a design receives now."""
        angles, levels = np.array([(0, 0), *self.jammers], dtype=float).T
        angles[1:] += self.drift_deg * self.readings
        leak = 10 ** (-self.isolation_db / 20)
        errors = np.random.default_rng(self.seed).standard_normal((design.elements, 2)) @ [1, 1j]
        feeds = design.array.weights * (1 + self.element_error * errors)
        feeds = feeds * (leak + (1 - leak) * design.pulses.on_time)
        steering = np.exp(2j * np.pi * np.outer(np.sin(np.radians(angles)), design.array.x))
        powers = 10 ** (levels / 10) * np.abs(steering @ feeds) ** 2
        return powers[0], powers[1:].sum(), 10 ** (self.noise_db / 10)

    def jamming_db(self, design):
        signal, jamming, noise = self.parts(design)
        return 10 * np.log10(jamming / (signal + noise) + 1e-30)

    def sinr_db(self, design):
        signal, jamming, noise = self.parts(design)
        return 10 * np.log10(signal / (jamming + noise))

    def __call__(self, design):
        power = sum(self.parts(design)) * self._rng.gamma(self.snapshots, 1 / self.snapshots)
        power *= 10 ** (self.gain_drift_db * self.readings / 10)
        power /= 1 + power / 10 ** (self.saturation_db / 10)
        self.readings += 1
        if self.step_db:
            return 10 ** (np.round(10 * np.log10(power) / self.step_db) * self.step_db / 10)
        return power
